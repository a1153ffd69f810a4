using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Grids;

/// <summary>
/// The paper's grid: cells that partition each state's support, and a proposal within each cell. A cell holds its lower
/// edge and not its upper. An outer cell that reaches far has a tail proposal.
/// </summary>
internal abstract class CellGrid(CellDesign design) : INodes
{
    public double Floor => design.Floor;

    public bool IsSameAtAllSites { get; set; }

    public static CellGrid For(CellDesign design, Unknown[] sites) =>
        Array.TrueForAll(sites, site => !site.IsInteger && double.IsInfinity(site.Lower) && double.IsInfinity(site.Upper))
            ? new ScaledCells(design, sites.Length)
            : new BoundedCells(design, sites);

    /// <summary>Lays the finite cells over a span about a centre.</summary>
    public abstract void Place(int site, double centre, double span);

    public abstract int CellOf(int site, double state);

    public abstract double Draw(int site, int cell, RandomStream random);

    /// <summary>The log density with which <see cref="Draw"/> gives a state in its cell.</summary>
    public abstract double LogDensity(int site, int cell, double state);

    public abstract void Lay(int firstSite, int node, Span<double> rows, int stride);

    public abstract void Weigh(int firstSite, Span<float> rows, int stride);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static int EdgesAtOrBelow(ReadOnlySpan<double> edges, double state)
    {
        int count = 0;
        foreach (double edge in edges)
        {
            count += Unsafe.BitCast<bool, byte>(state >= edge);
        }

        return count;
    }

    protected static double LogHalfNormal(double beyond, double scale) =>
        -Math.Log(scale * Math.Sqrt(Math.PI / 2)) - (beyond * beyond / (2 * scale * scale));
}
