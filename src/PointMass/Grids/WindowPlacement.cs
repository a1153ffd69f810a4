using System.Runtime.CompilerServices;
using PointMass.Numerics;

namespace PointMass.Grids;

/// <summary>
/// A window about each current state, which takes a uniformly random place in it. The spacing is random and does not
/// depend on the state, so windows reach tails and modes that warm-up never saw.
/// </summary>
/// <param name="slots">The slot of each site.</param>
/// <param name="isInteger">Whether spacings must be whole numbers.</param>
internal sealed class WindowPlacement(int[] slots, bool isInteger) : ILatticePlacement
{
    /// <summary>The least and greatest width of a window that is the same at all sites.</summary>
    public (double Least, double Greatest) CommonWidths { get; set; } = (1, 1);

    /// <summary>Each state's posterior spread. If given, half of all windows are sized by it.</summary>
    public double[]? Spreads { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(Lattice lattice, double[] values, double[]? offsets, RandomStream random)
    {
        double[]? spreads = random.Uniform() < 0.5 ? Spreads : null;
        var (least, greatest) = spreads is null ? CommonWidths : (3, 24);
        double perCell = least * Math.Pow(greatest / least, random.Uniform()) / lattice.CellCount;
        for (int site = 0; site < slots.Length; site++)
        {
            double spacing = spreads is null ? perCell : perCell * spreads[site];
            lattice.Place(site, values[slots[site]], random.Below(lattice.CellCount), isInteger ? LearnedPlacement.WholeSpacing(spacing) : spacing);
        }
    }
}
