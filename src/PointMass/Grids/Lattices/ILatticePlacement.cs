using PointMass.Numerics;

namespace PointMass.Grids;

/// <summary>
/// Lays a lattice through the current states. It must be as likely to lay the same lattice from any other path on it.
/// </summary>
internal interface ILatticePlacement
{
    /// <param name="lattice">What to lay.</param>
    /// <param name="values">The current states, by slot.</param>
    /// <param name="offsets">How far each site's cells have been dragged by the parameters; null for not at all.</param>
    /// <param name="latticeScale">The factor by which the parameters have widened them.</param>
    /// <param name="random">For whatever is random in the choice.</param>
    void Place(Lattice lattice, double[] values, double[]? offsets, double latticeScale, RandomStream random);
}
