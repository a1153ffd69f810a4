using System.Runtime.Intrinsics;

namespace PointMass.Graph;

/// <summary>The passing of a period, or a visit, in each lane of a block.</summary>
/// <param name="Counts">Null for the passing of a period.</param>
/// <param name="Probabilities">The slots of survival, or of detection.</param>
/// <param name="Means">The slots of the mean gains; unused at a visit.</param>
/// <param name="Top">The largest total of the counts so far, in any lane.</param>
internal sealed record CountStage(int[]? Counts, int[] Probabilities, int[] Means, int Top)
{
    public int LargestCount { get; } = Counts?.Max() ?? 0;
}

/// <summary>
/// The marginal log-likelihood of up to eight distinct rows of counts, one in each vector lane. A lane with fewer periods or
/// visits than another has some in which nothing changes or is seen.
/// </summary>
/// <param name="Lanes">The equal rows that each lane stands for.</param>
/// <param name="Stages">What happens, in order.</param>
internal sealed record CountBlock(CountRow[][] Lanes, CountStage[] Stages) : IRowBlock
{
    public static int Width => Vector512<double>.Count;

    public IReadOnlyList<BlockRow[]> Distinct => Lanes;

    public int[] Inputs { get; } = [.. Stages.SelectMany(stage => stage.Probabilities.Concat(stage.Means)).Distinct()];

    /// <summary>Room for the weights of any stage.</summary>
    public int MostWeights => Stages[^1].Top + 1 + Stages.Max(stage => stage.LargestCount);

    public double Work { get; } = WorkOf(Stages);

    /// <summary>Merges equal rows, and puts rows of like cost together.</summary>
    public static List<CountBlock> Of(List<CountRow> rows, WeightGraph weights, int rowsPerBlock)
    {
        var numbering = new Numbering();
        return [.. rows.GroupBy(row => numbering.Of([.. row.Periods.SelectMany(Signature)]), (_, equal) => equal.ToArray())
            .OrderBy(equal => (equal[0].Periods.Length, equal[0].TotalCount))
            .Chunk(rowsPerBlock).Select(lanes => new CountBlock(lanes, [.. StagesOf(lanes, weights)]))];
    }

    public IRowBlock At(int[] newSlots) => new CountBlock(Lanes, Array.ConvertAll(Stages, stage => stage with
    {
        Probabilities = Array.ConvertAll(stage.Probabilities, slot => newSlots[slot]),
        Means = Array.ConvertAll(stage.Means, slot => newSlots[slot]),
    }));

    private static double WorkOf(CountStage[] stages)
    {
        // More counted individuals than this are seldom likely enough to matter.
        int likely = 15 + (3 * stages.Max(stage => stage.LargestCount));
        return stages.Sum(stage =>
        {
            int top = Math.Min(likely, stage.Top);
            return 250 + (top * (stage.Counts is null ? 8 + (0.7 * top) : 8 + (2.0 * stage.LargestCount)));
        });
    }

    private static IEnumerable<int> Signature(Period period) =>
        [-1, period.Survival, period.MeanGains, .. period.Visits.SelectMany(visit => new[] { visit.Count, visit.Detection })];

    private static IEnumerable<CountStage> StagesOf(CountRow[][] lanes, WeightGraph weights)
    {
        var (idle, totals) = (new Period(-1, -1, weights.One, weights.Zero, []), new int[Width]);
        for (int time = 0; time < lanes.Max(equal => equal[0].Periods.Length); time++)
        {
            Period[] periods = [.. Enumerable.Range(0, Width).Select(lane =>
                lane < lanes.Length && time < lanes[lane][0].Periods.Length ? lanes[lane][0].Periods[time] : idle)];
            int[] survivals = Array.ConvertAll(periods, period => period.Survival);
            yield return new CountStage(null, survivals, Array.ConvertAll(periods, period => period.MeanGains), totals.Max());
            for (int k = 0; k < periods.Max(period => period.Visits.Count); k++)
            {
                var visits =
                    Array.ConvertAll(periods, period => k < period.Visits.Count ? period.Visits[k] : new(0, weights.Zero));
                totals = [.. totals.Zip(visits, (total, visit) => total + visit.Count)];
                yield return new CountStage(
                    [.. visits.Select(visit => visit.Count)], [.. visits.Select(visit => visit.Detection)], [], totals.Max());
            }
        }
    }
}
