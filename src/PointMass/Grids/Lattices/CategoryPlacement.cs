using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Grids;

/// <summary>
/// A node for every value of a state with few values, which makes the path move an exact forward-backward draw.
/// </summary>
internal sealed class CategoryPlacement(Unknown[] sites) : ILatticePlacement
{
    public void Place(Lattice lattice, double[] values, double[]? offsets, double latticeScale, RandomStream random)
    {
        for (int site = 0; site < sites.Length; site++)
        {
            double state = values[sites[site].Slot];
            lattice.Place(site, state, (int)Math.Clamp(state - sites[site].Lower, 0, lattice.CellCount - 1), 1);
        }
    }
}
