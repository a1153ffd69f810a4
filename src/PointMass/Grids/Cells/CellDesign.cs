using MathNet.Numerics.Distributions;

namespace PointMass.Grids;

/// <summary>The shape of the paper's cells, whatever their centre and span.</summary>
/// <param name="Cells">The number of cells, the two outer ones included; at least 3.</param>
/// <param name="OuterQuantile">The normal probability in each outer cell, or null for equal cells.</param>
internal sealed record CellDesign(int Cells, double? OuterQuantile)
{
    public int NodesPerCell { get; init; } = 1;

    /// <summary>The least weight of a cell, as a share of the heaviest that it competes with.</summary>
    public double Floor { get; init; } = 1e-4;

    /// <summary>The sd of the half-normal in an outer cell, or for counts the Poisson mean. Null to follow the span.</summary>
    public double? TailScale { get; init; }

    /// <summary>Whether a cell's length weighs the observation as well as the transition, as in the paper.</summary>
    public bool CountLengthTwice { get; init; } = true;

    public float LengthPower => CountLengthTwice ? 2 : 1;

    /// <summary>The edges between cells for a centre of 0 and a span of 1.</summary>
    public double[] UnitEdges() => [.. Enumerable.Range(0, Cells - 1).Select(edge => edge / (Cells - 2.0)).Select(share =>
        OuterQuantile is { } q ? Normal.InvCDF(0, 1, q + (share * (1 - (2 * q)))) / (-2 * Normal.InvCDF(0, 1, q)) : share - 0.5)];
}
