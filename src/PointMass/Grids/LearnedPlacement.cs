using System.Runtime.CompilerServices;
using PointMass.Numerics;

namespace PointMass.Grids;

/// <summary>
/// Cells over the range in which warm-up saw each state. A state beyond that range gets the next tile along.
/// </summary>
/// <param name="slots">The slot of each site.</param>
/// <param name="isInteger">Whether spacings must be whole numbers.</param>
internal sealed class LearnedPlacement(int[] slots, bool isInteger) : ILatticePlacement
{
    public double[] Centres { get; } = new double[slots.Length];

    public double[] Widths { get; } = new double[slots.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(Lattice lattice, double[] values, double[]? offsets, double swell, RandomStream random)
    {
        // Jitter keeps any one lattice, with its own blind spots, from being used twice.
        int cells = lattice.CellCount;
        double perCell = swell * (0.85 + (0.35 * random.Uniform())) / cells, middle = (cells / 2.0) + random.Uniform() - 0.5;
        for (int site = 0; site < slots.Length; site++)
        {
            double spacing = isInteger ? Lattice.WholeSpacing(Widths[site] * perCell) : Widths[site] * perCell;
            lattice.Pivots[site] = Centres[site] + (offsets?[site] ?? 0);
            lattice.PlaceInTiles(site, values[slots[site]], lattice.Pivots[site] - (middle * spacing), spacing);
        }
    }
}
