using System.Runtime.CompilerServices;
using PointMass.Numerics;

namespace PointMass.Grids;

/// <summary>
/// Cells over the range in which warm-up saw each state. Beyond that range the line is tiled with copies of it, and a state
/// gets the tile that it lies in; since the tiles do not depend on the state, every path on a lattice would lay the same one.
/// </summary>
/// <param name="slots">The slot of each site.</param>
/// <param name="isInteger">Whether spacings must be whole numbers.</param>
internal sealed class LearnedPlacement(int[] slots, bool isInteger) : ILatticePlacement
{
    public double[] Centres { get; } = new double[slots.Length];

    public double[] Widths { get; } = new double[slots.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(Lattice lattice, double[] values, double[]? offsets, RandomStream random)
    {
        // Jitter keeps any one lattice, with its own blind spots, from being used twice.
        int cells = lattice.CellCount;
        double perCell = (0.85 + (0.35 * random.Uniform())) / cells, middle = (cells / 2.0) + random.Uniform() - 0.5;
        for (int site = 0; site < slots.Length; site++)
        {
            double spacing = isInteger ? WholeSpacing(Widths[site] * perCell) : Widths[site] * perCell;
            double state = values[slots[site]], start = Centres[site] - (middle * spacing);
            double index = Math.Floor((state - (offsets?[site] ?? 0) - start) / spacing);
            if (!(index >= 0 && index < cells))
            {
                index = double.IsFinite(index) ? Math.Clamp(index - (cells * Math.Floor(index / cells)), 0, cells - 1) : 0;
            }

            lattice.Place(site, state, double.ConvertToIntegerNative<int>(index), spacing);
        }
    }

    /// <summary>A power of two, because counts that can only move together need the same spacing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double WholeSpacing(double spacing) =>
        Math.Max(1, BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(spacing * 1.5) & (0x7FFL << 52)));
}
