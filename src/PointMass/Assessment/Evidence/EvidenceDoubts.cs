using PointMass.Distributions;
using PointMass.Graph;

namespace PointMass.Assessment;

/// <summary>What leaves a model with no evidence, or with one that says more of its spelling than of the data.</summary>
internal static class EvidenceDoubts
{
    // A prior is vague if its quartiles lie this many times as far apart as the posterior's, unless its support is no wider than
    // that of a correlation.
    private const double VagueRatio = 300, NaturalWidth = 2;

    /// <exception cref="InputException">A prior is improper.</exception>
    public static void RequireProperPriors(NodeGraph graph)
    {
        foreach (int node in graph.Order.Where(node => graph.Informed[node]))
        {
            if (graph.Nodes[node].Law is { IsImproper: true } or PrecisionRowLaw { Written: null })
            {
                throw new InputException($"{graph.Nodes[node].Origin!.Place}: the prior {graph.Nodes[node].Law!.Name} of "
                    + $"{graph.NameOf(node)} is improper, so the model has no evidence. Give it a proper prior, or compare "
                    + "models by their hindcasts.");
            }
        }
    }

    public static IEnumerable<string> Warnings(Fitted fit)
    {
        var graph = fit.Graph;
        if (graph.Order.Where(node => IsVague(fit, node)).Select(graph.VariableOf).Distinct().ToList() is [_, ..] vague)
        {
            yield return $"The prior of {Fitted.Names(vague)} is vague. The evidence falls as a prior widens, so it is arbitrary "
                + "unless the models that you compare share that prior. Give it a range that you believe, or compare hindcasts.";
        }

        if (Tricks.In(graph) is { Count: > 0 } tricks)
        {
            yield return $"{Fitted.Names(tricks)} looks like the zeros or ones trick. The evidence includes every constant that "
                + "the trick adds or leaves out, so it is arbitrary unless the models that you compare share those.";
        }

        if (Array.Find(graph.Nodes, node => node is { Kind: NodeKind.Observed, Law: ConstraintLaw }).Origin is { } constraint)
        {
            yield return $"{constraint.Place}: dconstraint cuts the prior without scaling it up again, so the evidence includes "
                + "the prior probability of the constraint.";
        }
    }

    private static bool IsVague(Fitted fit, int index)
    {
        if (fit.Graph.Nodes[index] is not { Kind: NodeKind.Unknown, Law: { IsDiscrete: false } law } node
            || !fit.Graph.Informed[index] || !Array.TrueForAll(node.Arguments, argument => argument.IsConstant)
            || fit.SummaryOf(index) is not { Sd: > 0 } posterior)
        {
            return false;
        }

        var (lower, upper) = law.Support(node.Arguments);
        double[] arguments = Array.ConvertAll(node.Arguments, argument => argument.Value);
        var (low, high) = (law.Quantile(0.25, arguments), law.Quantile(0.75, arguments));
        bool isWideOnLogs =
            lower.Value == 0 && Math.Log(high / low) > VagueRatio * Math.Log(posterior.Upper50 / posterior.Lower50);
        return upper.Value - lower.Value > NaturalWidth
            && (isWideOnLogs || high - low > VagueRatio * (posterior.Upper50 - posterior.Lower50));
    }
}
