namespace PointMass.Graph;

/// <summary>
/// A binomial count of the individuals present, and the slot of its probability in a <see cref="WeightGraph"/>.
/// </summary>
internal readonly record struct Visit(int Count, int Detection);

/// <summary>A population that is binomial survivors of the last period plus Poisson gains, and the counts of it.</summary>
/// <param name="Survivors">The node of the survivors, or -1.</param>
/// <param name="Gains">The node of the gains, or -1.</param>
/// <param name="Survival">The slot of the probability of surviving.</param>
/// <param name="MeanGains">The slot of the mean of the gains.</param>
/// <param name="Visits">The counts.</param>
internal sealed record Period(int Survivors, int Gains, int Survival, int MeanGains, List<Visit> Visits);

/// <summary>One site of an N-mixture model, open or closed.</summary>
/// <param name="Nodes">Its states and the nodes that read them.</param>
/// <param name="Periods">In order of time. The first has only gains.</param>
internal sealed record CountRow(ArraySegment<int> Nodes, Period[] Periods) : BlockRow(Nodes)
{
    public int TotalCount { get; } = Periods.Sum(period => period.Visits.Sum(visit => visit.Count));

    public override IEnumerable<int> States =>
        Periods.SelectMany(period => new[] { period.Survivors, period.Gains }).Where(node => node >= 0);
}
