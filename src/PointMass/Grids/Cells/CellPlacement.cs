using System.Runtime.CompilerServices;

namespace PointMass.Grids;

/// <summary>Where the paper's cells lie for each slot: about fixed centres or the current state, over some span.</summary>
/// <param name="Centres">By slot; null to centre the cells on the state.</param>
/// <param name="Spans">By slot.</param>
internal sealed record CellPlacement(double[]? Centres, double[] Spans)
{
    public SpanGrowth Growth { get; init; }

    /// <summary>A factor on every span, from the current parameters. It must not depend on the states being moved.</summary>
    public Func<double[], double>? Multiplier { get; init; }

    /// <summary>Whether all slots have one centre and one span.</summary>
    public bool IsSameForAll { get; init; }

    /// <summary>Whether the way back from a proposal needs a grid of its own.</summary>
    public bool FollowsState => Centres is null;

    /// <summary>The factor by which the span grows with the size of the grid's centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double GrowthAt(double centre) => Growth switch
    {
        SpanGrowth.None => 1,
        SpanGrowth.SquareRoot => Math.Sqrt(Math.Max(Math.Abs(centre), 1)),
        _ => Math.Max(Math.Abs(centre), 1),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(CellGrid grid, int[] slots, double[] values)
    {
        double multiplier = Multiplier?.Invoke(values) ?? 1;
        grid.IsSameAtAllSites = IsSameForAll;
        for (int site = 0; site < slots.Length; site++)
        {
            double centre = (Centres ?? values)[slots[site]];
            grid.Place(site, centre, multiplier * Spans[slots[site]] * GrowthAt(centre));
        }
    }
}
