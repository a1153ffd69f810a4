using PointMass.Draws;
using PointMass.Moves;
using static System.FormattableString;

namespace PointMass.Diagnostics;

/// <summary>A reason not to trust a fit that more draws would not remove.</summary>
/// <param name="Cause">A clause for the headline.</param>
/// <param name="Finding">A sentence that names the variable.</param>
/// <param name="Advice">What to do about it.</param>
internal sealed record Doubt(string Cause, string Finding, string Advice);

/// <summary>Looks for what R-hat and the effective sample size do not show, or do not explain.</summary>
internal static class Doubts
{
    // Chains whose median log densities lie this many of their own standard deviations apart are in different regions.
    private const double DensityGap = 2;

    // Labels are looked for in short arrays with a high R-hat.
    private const int MostLabels = 12;
    private const double SuspectRHat = 1.05;

    private const int FewestDraws = 100;

    /// <summary>
    /// Adds the doubts to a verdict. Any of them makes it unreliable, and takes the place of the advice to go on.
    /// </summary>
    public static Verdict Weigh(Verdict verdict, IReadOnlyList<Doubt> doubts) => doubts.Count == 0 ? verdict : new Verdict(
        Trust.Unreliable,
        $"Do not rely on these results: {doubts[0].Cause}.",
        [.. doubts.Select(doubt => doubt.Finding), .. verdict.Findings],
        string.Join(' ', doubts.Select(doubt => doubt.Advice).Distinct()));

    /// <summary>What the chains saw of themselves: one doubt for each kind and variable.</summary>
    public static IEnumerable<Doubt> From(IEnumerable<Concern> concerns) =>
        concerns.DistinctBy(concern => (concern.Kind, concern.Variable)).Select(concern => concern.Kind switch
        {
            Concern.Wall => new Doubt(
                "a chain met the limits of floating point",
                concern.Finding,
                "Use a prior that keeps clear of that extreme, or write the variable on the log or logit scale. With the default "
                + "sampler, a longer warm-up may also be enough."),
            Concern.CutOff => new Doubt(
                "a sum over counts was cut short",
                concern.Finding,
                "Use priors that rule such counts out. Or use a longer warm-up: a chain that meets them there samples the counts "
                + "instead."),
            Concern.UnvisitedMode => new Doubt(
                "the posterior has separate modes",
                concern.Finding,
                "Fit again with starting values in each mode and compare, or use priors that rule one out."),
            Concern.NotANumber => new Doubt(
                "a monitored value is not a number",
                concern.Finding,
                "Look in its definition for a log, a root or a division that can fail, or stop monitoring it."),
            _ => new Doubt(
                "a chain is stuck", concern.Finding, "Check whether the data fix it exactly, and try other starting values."),
        });

    /// <summary>
    /// Whether the chains differ in density. Only those that hold the same variables on the same scales are compared.
    /// </summary>
    public static IEnumerable<Doubt> InDensity(IDraws draws, Func<int, string> scalesOf)
    {
        var chains = ByChain(draws, column: 0).Select((own, i) => (Number: i + 1, Median: Median(own), Sd: Sd(own)));
        foreach (var alike in chains.GroupBy(chain => scalesOf(chain.Number)).Where(_ => draws.DrawsPerChain >= FewestDraws))
        {
            var (low, high) = (alike.MinBy(chain => chain.Median), alike.MaxBy(chain => chain.Median));
            if (high.Median - low.Median > DensityGap * Math.Max(1, Math.Max(low.Sd, high.Sd)))
            {
                yield return new Doubt(
                    "the chains are in different regions of the posterior",
                    Invariant($"The log density of chain {low.Number} is about {high.Median - low.Median:N0} ")
                    + Invariant($"below that of chain {high.Number}."),
                    "More draws are unlikely to help. "
                    + "Try a longer warm-up, firmer priors, or starting values near the better chain.");
            }
        }
    }

    /// <summary>An array on which the chains disagree, though they agree on its elements in sorted order.</summary>
    public static IEnumerable<Doubt> InLabels(IDraws draws, IReadOnlyList<NodeSummary> summaries)
    {
        var suspects = summaries.GroupBy(node => node.Variable)
            .Where(array => array.Count() is > 1 and <= MostLabels && array.Count(node => node.RHat > SuspectRHat) > 1);
        foreach (var array in suspects.Where(_ => draws.DrawsPerChain >= FewestDraws))
        {
            double[][][] elements = [.. array.Select(node => ByChain(draws, draws.Columns.ColumnOf(node.Name)))];
            double[][] medians =
                [.. Enumerable.Range(0, draws.Chains).Select(chain => Array.ConvertAll(elements, own => Median(own[chain])))];
            double noise = elements.Average(own => own.Min(Sd));
            double Disagreement(IEnumerable<double[]> rows) =>
                Enumerable.Range(0, elements.Length).Max(i => rows.Max(row => row[i]) - rows.Min(row => row[i]));
            if (Disagreement(medians) > 3 * noise && Disagreement([.. medians.Select(row => row.Order().ToArray())]) < noise)
            {
                return [new Doubt(
                    "the chains have swapped labels",
                    $"The chains agree on the values of {array.Key} but not on their order, so its labels are switched.",
                    $"More draws will not help. Give {array.Key} an order in its prior, "
                    + "or report only what does not depend on the labels.")];
            }
        }

        return [];
    }

    private static double[][] ByChain(IDraws draws, int column)
    {
        var all = new double[draws.Chains * draws.DrawsPerChain];
        draws.Read(column, 1, all);
        return [.. all.Chunk(Math.Max(1, draws.DrawsPerChain))];
    }

    private static double Median(double[] draws)
    {
        double[] sorted = [.. draws];
        Array.Sort(sorted);
        return sorted[sorted.Length / 2];
    }

    private static double Sd(double[] draws) =>
        Math.Sqrt(Moments.Centre(draws, Moments.Mean(draws), new double[draws.Length]) / draws.Length);
}
