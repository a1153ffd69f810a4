using PointMass.Draws;
using PointMass.Moves;
using PointMass.Sampling;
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
    /// <summary>With fewer in a chain, chains are not compared.</summary>
    public const int FewestDraws = 100;

    // Labels are looked for in short arrays with a high R-hat.
    private const int MostLabels = 12;
    private const double SuspectRHat = 1.05;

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

    /// <summary>A search that kept finding new modes has probably left others unfound.</summary>
    public static IEnumerable<Doubt> InSearch(IEnumerable<SearchSummary> searches) =>
        searches.Where(search => search.MayLackModes).Take(1).Select(search => new Doubt(
            "the posterior has too many separate modes",
            Invariant($"The search found {search.Modes} separate modes, and there seem to be more."),
            "More draws will not help. If the modes differ only in labels, give those an order in the prior. Otherwise use "
            + "priors that rule most of them out."));

    /// <summary>Adds a finding on the search for modes, unless it found just one.</summary>
    public static Verdict Mention(Verdict verdict, IReadOnlyList<SearchSummary> searches) => searches switch
    {
        [] => verdict,
        _ when searches.Max(search => search.Modes) is > 1 and int modes && !searches.Any(search => search.MayLackModes) =>
            With(verdict, Invariant($"The posterior has {modes} separate modes, and each summary is over them all. ")
                + "If they differ only in labels or signs, a prior that fixes those gives more telling summaries."),
        _ when searches.All(search => search.Obstacle is not null) =>
            With(verdict, $"No search for other modes was made, since {searches[0].Obstacle}."),
        _ => verdict,
    };

    /// <summary>An array on which the chains disagree, though they agree on its elements in sorted order.</summary>
    public static IEnumerable<Doubt> InLabels(IDraws draws, IReadOnlyList<NodeSummary> summaries)
    {
        var suspects = summaries.GroupBy(node => node.Variable)
            .Where(array => array.Count() is > 1 and <= MostLabels && array.Count(node => node.RHat > SuspectRHat) > 1);
        foreach (var array in suspects.Where(_ => draws.DrawsPerChain >= FewestDraws))
        {
            double[][][] elements =
                [.. array.Select(node => ChainColumns.Read(draws, draws.Columns.ColumnOf(node.Name)))];
            double[][] medians = [.. Enumerable.Range(0, draws.Chains)
                .Select(chain => Array.ConvertAll(elements, own => ChainColumns.Median(own[chain])))];
            double noise = elements.Average(own => own.Min(ChainColumns.Sd));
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

    private static Verdict With(Verdict verdict, string finding) =>
        new(verdict.Trust, verdict.Headline, [.. verdict.Findings, finding], verdict.Advice, verdict.SuggestedDraws);
}
