using PointMass.Numerics;

namespace PointMass.Bench.Sbc;

/// <summary>One data set simulated from the prior, and where its true values fall among the draws of a short fit.</summary>
/// <param name="Ranks">For each quantity, the number of thinned draws below its true value, with ties broken at random.</param>
/// <param name="Moves">The names of the moves that the chain chose.</param>
/// <param name="DefaultVerdict">That of a second fit with all the defaults, if one was made.</param>
internal sealed record Replicate((string Name, int Rank)[] Ranks, string[] Moves, Verdict? DefaultVerdict)
{
    public const int Warmup = 500, Thin = 10, Draws = 19;

    // Keeps the generators of a fit apart from those that simulated its data.
    private const int FitSeeds = 1_000_000_000;

    /// <exception cref="InputException">A fit could not start.</exception>
    public static Replicate Run(SbcCase subject, Model model, int seed, bool isJudged)
    {
        // System.Random will not do for the ties: from consecutive seeds, its draws are far from independent.
        var (truth, ties) = (subject.Simulate(model, seed), new RandomStream(-seed));
        var defaults = new FitOptions { Seed = FitSeeds + seed, Threads = 1 };
        FitResult fit = model.Fit(
            truth.Data, defaults with { Chains = 1, Warmup = Warmup, Draws = Draws, Thin = Thin, Monitor = subject.Ranked });
        var ranks = subject.Ranked.SelectMany(variable =>
        {
            var (nodes, values) = (fit.GetSummaries(variable), truth.GetValues(variable));
            return new[] { (nodes[0].Name, Value: values[0]), (nodes[^1].Name, Value: values[^1]) }.DistinctBy(end => end.Name);
        }).Select(end => (end.Name, RankOf(end.Value, fit.GetDraws(end.Name)[0], ties)));
        return new Replicate(
            [.. ranks],
            [.. fit.Statuses[0]!.Moves.Select(move => move.Name).Distinct()],
            isJudged ? model.Fit(truth.Data, defaults).Verdict : null);
    }

    private static int RankOf(double value, double[] draws, RandomStream ties) =>
        draws.Count(draw => draw < value) + ties.Below(1 + draws.Count(draw => draw == value));
}
