using static System.FormattableString;

namespace PointMass.Diagnostics;

/// <summary>
/// Judges a fit by the limits of Vehtari et al. (2021). The diagnostics are themselves estimates, so among many elements
/// of an array a few are allowed to miss a limit narrowly.
/// </summary>
internal static class Convergence
{
    public const double GoodRHat = 1.01, GoodEss = 400;

    private const double ChanceRHat = 1.03, BadRHat = 1.05;
    private const double ChanceEss = 200, BadEss = 100;

    /// <summary>One element in this many may miss narrowly.</summary>
    private const int ChanceOneIn = 20;

    private const int FewestDraws = 20;

    /// <summary>Judges the draws by the usual limits, and then by the user's own target, if any.</summary>
    public static Verdict Judge(IReadOnlyList<NodeSummary> summaries, int chains, int drawsPerChain, int? targetEss)
    {
        Verdict usual = Judge(summaries, chains, drawsPerChain);
        return usual.Trust == Trust.Good && targetEss is { } target && DrawsNeeded(summaries, drawsPerChain, target) is { } draws
            ? new Verdict(
                Trust.Rough, Invariant($"The target of {target:N0} effective draws has not been reached."), usual.Findings,
                Longer(draws), draws)
            : usual;
    }

    public static Verdict Judge(IReadOnlyList<NodeSummary> summaries, int chains, int drawsPerChain)
    {
        List<NodeSummary> judged = [.. summaries.Where(node => node.Varies)];
        if (drawsPerChain < FewestDraws)
        {
            return new Verdict(
                Trust.Unreliable, "There are too few draws to tell whether the chains have converged.", [], Longer(1000), 1000);
        }

        List<string> findings = [];
        List<NodeSummary> broken = [.. summaries.Where(node => double.IsNaN(node.Mean))];
        if (broken.Count > 0)
        {
            findings.Add($"Some draws of {Name(broken, broken[0])} are infinite or not a number, so they have no summary.");
        }

        if (judged.Count == 0)
        {
            return summaries.Any(node => node.IsInteger) && broken.Count == 0
                ? new Verdict(
                    Trust.Good, "Every monitored value is almost always the same, so there is no mixing to judge.", findings)
                : new Verdict(
                    Trust.Unreliable, "No monitored value moved.", findings,
                    "Monitor an unknown, and check the starting values.");
        }

        List<NodeSummary> disagreeing = Misses(judged, node => node.RHat > GoodRHat, node => node.RHat > ChanceRHat);
        List<NodeSummary> scarce = Misses(judged, node => Ess(node) < GoodEss, node => Ess(node) < ChanceEss);
        NodeSummary highest = Worst(judged, node => node.RHat), lowest = Worst(judged, node => -Ess(node));
        findings.Add(disagreeing.Count > 0
            ? Invariant($"R-hat is above {GoodRHat} for {Name(disagreeing, highest)} ({highest.RHat:F3}).")
            : Invariant($"The largest R-hat is {highest.RHat:F3} ({highest.Name}){ByChance(highest.RHat > GoodRHat, judged)}."));
        findings.Add(scarce.Count > 0
            ? Invariant($"The effective sample size is below {GoodEss} for {Name(scarce, lowest)} ({Ess(lowest):N0}).")
            : Invariant($"The smallest effective sample size is {Ess(lowest):N0} ({lowest.Name})")
                + $"{ByChance(Ess(lowest) < GoodEss, judged)}.");
        if (chains == 1)
        {
            findings.Add("A single chain cannot show whether other starting values would lead elsewhere.");
        }

        if (disagreeing.Count == 0 && scarce.Count == 0)
        {
            string steady = chains == 1 ? "The chain is steady" : "The chains agree";
            return new Verdict(Trust.Good, $"{steady}, and there are enough effective draws.", findings);
        }

        int draws = RoundUp(drawsPerChain * Math.Clamp(1.5 * GoodEss / Ess(lowest), 2, 20));
        if (highest.RHat > BadRHat || Ess(lowest) < BadEss)
        {
            string cause = highest.RHat > BadRHat ? "the chains have not converged" : "the chains have explored too little";
            return new Verdict(Trust.Unreliable, $"Do not rely on these results yet: {cause}.", findings, Longer(draws)
                + " If that does not help, the posterior may have separate modes, or parameters that the data cannot tell apart:"
                + " look at the traces, and consider a longer warm-up or firmer priors.", draws);
        }

        return new Verdict(
            Trust.Rough, "These results are fit for a first look, but need more draws before they are reported.", findings,
            Longer(draws), draws);
    }

    /// <summary>The draws a chain to try next for a target effective sample size; null if it and R-hat are met.</summary>
    public static int? DrawsNeeded(IReadOnlyList<NodeSummary> summaries, int drawsPerChain, int targetEss)
    {
        List<NodeSummary> judged = [.. summaries.Where(node => node.Varies)];
        double least = judged.Count == 0 ? targetEss : Ess(Worst(judged, node => -Ess(node)));
        bool agree = Misses(judged, node => node.RHat > GoodRHat, node => node.RHat > ChanceRHat).Count == 0;
        return agree && least >= targetEss && drawsPerChain >= FewestDraws
            ? null
            : RoundUp(drawsPerChain * Math.Clamp(1.15 * targetEss / least, agree ? 1.2 : 1.5, 8));
    }

    /// <summary>
    /// Whether the chains roughly agree, and would have enough effective draws if they ran this many times as long.
    /// </summary>
    public static bool MayMend(IReadOnlyList<NodeSummary> summaries, int factor) =>
        summaries.Any(node => node.Varies)
        && summaries.All(node => !node.Varies || (!(node.RHat > BadRHat) && factor * Ess(node) >= GoodEss));

    /// <summary>A count whose upper quantile is its greatest value has no tail ESS, and is judged by its bulk.</summary>
    private static double Ess(NodeSummary node) => double.IsNaN(node.BulkEss) ? 0 : double.MinNumber(node.BulkEss, node.TailEss);

    /// <summary>
    /// The nodes that miss a limit, except in variables where so few miss it so narrowly that chance explains it.
    /// </summary>
    private static List<NodeSummary> Misses(
        List<NodeSummary> judged, Func<NodeSummary, bool> misses, Func<NodeSummary, bool> missesWidely) =>
    [
        .. judged.GroupBy(node => node.Variable)
            .Where(variable => variable.Any(missesWidely) || variable.Count(misses) * ChanceOneIn > variable.Count())
            .SelectMany(variable => variable.Where(misses)),
    ];

    private static NodeSummary Worst(List<NodeSummary> nodes, Func<NodeSummary, double> badness) =>
        nodes.Aggregate((worst, node) => badness(node) > badness(worst) || double.IsNaN(badness(worst)) ? node : worst);

    private static string Name(List<NodeSummary> nodes, NodeSummary worst)
    {
        if (nodes.Count == 1 && nodes[0].Name == worst.Name)
        {
            return worst.Name;
        }

        List<string> parts = [.. nodes.GroupBy(node => node.Variable).Select(variable =>
            variable.Count() == 1 ? variable.First().Name : Invariant($"{variable.Count():N0} elements of {variable.Key}"))];
        string more = parts.Count > 5 ? $" and {parts.Count - 5} more" : "";
        return $"{string.Join(", ", parts.Take(5))}{more}; the worst is {worst.Name}";
    }

    private static string ByChance(bool missed, List<NodeSummary> judged) =>
        missed ? Invariant($", which chance explains among {judged.Count:N0} values") : "";

    private static string Longer(int draws) => Invariant($"Extend the run to about {draws:N0} draws a chain.");

    /// <summary>Up to two significant digits.</summary>
    private static int RoundUp(double draws)
    {
        long step = 1;
        while (draws > 100 * step)
        {
            step *= 10;
        }

        return (int)Math.Min(int.MaxValue, Math.Ceiling(draws / step) * step);
    }
}
