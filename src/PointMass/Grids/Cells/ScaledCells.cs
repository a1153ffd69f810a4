using System.Runtime.CompilerServices;
using PointMass.Numerics;

namespace PointMass.Grids;

/// <summary>Cells for states on the whole line: one pattern, worked out once, and moved and stretched for each site.</summary>
internal sealed class ScaledCells : CellGrid
{
    private readonly double? tailScale;
    private readonly int last;
    private readonly double[] edges, logLengths, centres, spans, logSpans;
    private readonly double[][] nodes;
    private readonly float[] weights;

    public ScaledCells(CellDesign design, int sites)
        : base(design)
    {
        // For its weight, an outer cell counts as one of typical length.
        double[] inner = design.UnitEdges();
        double typical = 1.0 / (design.Cells - 2);
        edges = [inner[0] - typical, .. inner, inner[^1] + typical];
        (tailScale, last) = (design.TailScale, design.Cells - 1);
        (centres, spans, logSpans) = (new double[sites], new double[sites], new double[sites]);
        int stride = Hardware.PadToLanes(design.Cells);
        (logLengths, weights, nodes) = (new double[design.Cells], new float[stride], new double[design.NodesPerCell][]);
        for (int cell = 0; cell <= last; cell++)
        {
            double length = edges[cell + 1] - edges[cell];
            (logLengths[cell], weights[cell]) = (Math.Log(length), (float)(design.LengthPower * Math.Log2(length)));
            for (int node = 0; node < nodes.Length; node++)
            {
                (nodes[node] ??= new double[stride])[cell] = edges[cell] + (length * (node + 0.5) / nodes.Length);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Place(int site, double centre, double span) =>
        (centres[site], logSpans[site], spans[site]) = (centre, span == spans[site] ? logSpans[site] : Math.Log(span), span);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int CellOf(int site, double state) =>
        EdgesAtOrBelow(edges.AsSpan(1, last), (state - centres[site]) / spans[site]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Draw(int site, int cell, RandomStream random) => cell > 0 && cell < last
        ? At(site, edges[cell] + (random.Uniform() * (edges[cell + 1] - edges[cell])))
        : TailStart(site, cell) + Math.CopySign(random.Normal() * TailScale(site), cell - 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double LogDensity(int site, int cell, double state) =>
        cell > 0 && cell < last
            ? -logSpans[site] - logLengths[cell]
            : LogHalfNormal(state - TailStart(site, cell), TailScale(site));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Lay(int firstSite, int node, Span<double> rows, int stride) =>
        Spans.FillScaled(rows, nodes[node], centres.AsSpan(firstSite), spans.AsSpan(firstSite));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Weigh(int firstSite, Span<float> rows, int stride)
    {
        for (; !rows.IsEmpty; rows = rows[stride..])
        {
            weights.CopyTo(rows);
        }
    }

    private double At(int site, double unit) => centres[site] + (spans[site] * unit);

    private double TailStart(int site, int cell) => At(site, edges[Math.Max(1, cell)]);

    private double TailScale(int site) => tailScale ?? (spans[site] / 2);
}
