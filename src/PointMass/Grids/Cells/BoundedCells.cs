using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Grids;

/// <summary>
/// Cells for counts and bounded reals: moved inside the support at each site, with whole-number edges for counts.
/// </summary>
internal sealed class BoundedCells : CellGrid
{
    private readonly CellDesign design;
    private readonly Unknown[] sites;
    private readonly double[] unitEdges, edges, tailScales;
    private readonly Ends[] openEnds;
    private readonly int cells;
    private readonly bool isInteger;

    public BoundedCells(CellDesign design, Unknown[] sites)
        : base(design)
    {
        (this.design, this.sites, cells, isInteger) = (design, sites, design.Cells, sites[0].IsInteger);
        (unitEdges, edges) = (design.UnitEdges(), new double[sites.Length * (cells + 1)]);
        (tailScales, openEnds) = (new double[sites.Length], new Ends[sites.Length]);
    }

    [Flags]
    private enum Ends : byte
    {
        Lower = 1,
        Upper = 2,
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Place(int site, double centre, double span)
    {
        var edge = EdgesOf(site);
        double lower = sites[site].Lower, upper = sites[site].Upper + (isInteger ? 1 : 0);
        span = Math.Min(span, (upper - lower) * (cells - 2) / cells);
        span = isInteger ? Math.Max(span, cells - 2) : span;
        double typical = span / (cells - 2), margin = (span / 2) + typical;
        centre = Math.Max(Math.Min(isInteger ? centre + 0.5 : centre, upper - margin), lower + margin);
        for (int i = 0; i < unitEdges.Length; i++)
        {
            double at = centre + (span * unitEdges[i]);
            edge[i + 1] = !isInteger ? at : i == 0 ? Math.Floor(at + 0.5) : Math.Max(Math.Floor(at + 0.5), edge[i] + 1);
        }

        // For its weight, an open cell counts as one of typical length.
        bool openBelow = !(edge[1] - lower <= span), openAbove = !(upper - edge[^2] <= span);
        typical = isInteger ? Math.Round(typical) : typical;
        edge[0] = openBelow ? edge[1] - typical : lower;
        edge[^1] = openAbove ? edge[^2] + typical : Math.Max(upper, edge[^2] + (isInteger ? 1 : 0));
        openEnds[site] = (openBelow ? Ends.Lower : 0) | (openAbove ? Ends.Upper : 0);
        tailScales[site] = design.TailScale ?? (isInteger ? Math.Max(2, typical) : span / 2);
    }

    public override int CellOf(int site, double state) => EdgesAtOrBelow(EdgesOf(site)[1..^1], state);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Draw(int site, int cell, RandomStream random)
    {
        var edge = EdgesOf(site);
        if (!IsOpen(site, cell))
        {
            double within = random.Uniform() * (edge[cell + 1] - edge[cell]);
            return edge[cell] + (isInteger ? Math.Floor(within) : within);
        }

        double beyond = isInteger ? random.Poisson(tailScales[site]) : Math.Abs(random.Normal()) * tailScales[site];
        return cell == 0 ? edge[1] - beyond - (isInteger ? 1 : 0) : edge[cell] + beyond;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double LogDensity(int site, int cell, double state)
    {
        var edge = EdgesOf(site);
        if (!IsOpen(site, cell))
        {
            return -Math.Log(edge[cell + 1] - edge[cell]);
        }

        double scale = tailScales[site], beyond = cell == 0 ? edge[1] - state - (isInteger ? 1 : 0) : state - edge[cell];
        return isInteger
            ? (beyond * Math.Log(scale)) - scale - Arithmetic.Apply(Op.LogFactorial, beyond, 0, 0)
            : LogHalfNormal(beyond, scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Lay(int firstSite, int node, Span<double> rows, int stride)
    {
        double share = (node + 0.5) / design.NodesPerCell;
        for (int site = firstSite; !rows.IsEmpty; site++, rows = rows[stride..])
        {
            var edge = EdgesOf(site);
            for (int cell = 0; cell < cells; cell++)
            {
                double within = share * (edge[cell + 1] - edge[cell]);
                rows[cell] = edge[cell] + (isInteger ? Math.Floor(within) : within);
            }

            rows[cells..stride].Fill(rows[0]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Weigh(int firstSite, Span<float> rows, int stride)
    {
        for (int site = firstSite; !rows.IsEmpty; site++, rows = rows[stride..])
        {
            var edge = EdgesOf(site);
            for (int cell = 0; cell < cells; cell++)
            {
                rows[cell] = design.LengthPower * RoughLog2(edge[cell + 1] - edge[cell]);
            }
        }
    }

    /// <summary>Good to 0.005, from the bits of the number: enough for a proposal, at a fraction of a logarithm's cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float RoughLog2(double length)
    {
        long bits = BitConverter.DoubleToInt64Bits(length);
        float fraction = (int)((bits >> 29) & 0x7FFFFF) * (1f / (1 << 23));
        return (int)(bits >> 52) - 1023 + (fraction * (1.3466f - (0.3466f * fraction)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> EdgesOf(int site) => edges.AsSpan(site * (cells + 1), cells + 1);

    private bool IsOpen(int site, int cell) =>
        (cell == 0 && (openEnds[site] & Ends.Lower) != 0) || (cell == cells - 1 && (openEnds[site] & Ends.Upper) != 0);
}
