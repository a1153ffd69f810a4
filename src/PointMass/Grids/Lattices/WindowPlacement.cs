using System.Runtime.CompilerServices;
using PointMass.Numerics;

namespace PointMass.Grids;

/// <summary>
/// A window about each current state, which takes a uniformly random place in it. The spacing is random and does not depend
/// on the state, so windows reach tails and modes that warm-up never saw. The windows are tiles laid from each state's mean
/// with one random shift, so that states which stray together have room to move back together.
/// </summary>
/// <param name="slots">The slot of each site.</param>
/// <param name="isInteger">Whether spacings must be whole numbers.</param>
internal sealed class WindowPlacement(int[] slots, bool isInteger) : ILatticePlacement
{
    public double[] Means { get; } = new double[slots.Length];

    /// <summary>The least and greatest spacing of a window that is the same at all sites.</summary>
    public (double Least, double Greatest) CommonSpacings { get; set; } = (1, 1);

    /// <summary>Each state's posterior spread. If given, half of all windows are sized by it.</summary>
    public double[]? Sds { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(Lattice lattice, double[] values, double[]? offsets, double latticeScale, RandomStream random)
    {
        double[]? sds = random.Uniform() < 0.5 ? Sds : null;
        var (least, greatest) = sds is null ? CommonSpacings : (0.25, 1.5);
        double unit = least * Math.Pow(greatest / least, random.Uniform()), shift = lattice.CellCount * random.Uniform();
        for (int site = 0; site < slots.Length; site++)
        {
            double spacing = sds is null ? unit : unit * sds[site];
            spacing = isInteger ? Lattice.WholeSpacing(spacing) : spacing;
            lattice.PlaceInTiles(site, values[slots[site]], Means[site] - (shift * spacing), spacing);
        }
    }
}
