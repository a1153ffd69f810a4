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
    public void Place(Lattice lattice, double[] values, double[]? offsets, double latticeScale, RandomStream random)
    {
        // Jitter keeps any one lattice, with its own blind spots, from being used twice. Now and then the cells are much
        // wider, to bring back a state that has strayed into the next tile.
        int cells = lattice.CellCount;
        double jitter = 0.88 + (0.2 * random.Uniform()) + (0.55 * Math.Pow(random.Uniform(), 4));
        double perCell = latticeScale * jitter / cells, middle = cells * (0.45 + (0.1 * random.Uniform()));
        for (int site = 0; site < slots.Length; site++)
        {
            double spacing = isInteger ? Lattice.WholeSpacing(Widths[site] * perCell) : Widths[site] * perCell;
            lattice.Pivots[site] = Centres[site] + (offsets?[site] ?? 0);
            lattice.PlaceInTiles(site, values[slots[site]], lattice.Pivots[site] - (middle * spacing), spacing);
        }
    }
}
