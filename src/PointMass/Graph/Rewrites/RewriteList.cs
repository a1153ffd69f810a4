using PointMass.Switches;

namespace PointMass.Graph;

/// <summary>The rewritings that a sampler can use, in the order in which they are applied. Thread-safe.</summary>
internal sealed class RewriteList(params IRewrite[] rewrites)
{
    /// <summary>For particle Gibbs, which needs every unknown to keep a law of its own.</summary>
    public static RewriteList KeepingLaws { get; } = new(new Levels.Rewrite());

    /// <summary>For the paper's sampler, which is there to move the states.</summary>
    public static RewriteList KeepingStates { get; } = new(new Levels.Rewrite(), new Indicators.Rewrite());

    public static RewriteList All { get; } = new(
        new PrecisionRows(),
        new RoundedUnknowns(),
        new Aliases(),
        new FirstSteps(),
        new MergedCounts(),
        new ResidualCentring.Rewrite(),
        new Reexpression(),
        new Untying.Rewrite(),
        new StateSummation.Rewrite(),
        new GaussianSummation(),
        new Levels.Rewrite(),
        new Indicators.Rewrite(),
        new SharedTotals.Rewrite());

    /// <exception cref="InputException">An observation is impossible whatever the unknowns are.</exception>
    public FactorGraph Factorise(Draft draft) => From(0, draft);

    /// <inheritdoc cref="Factorise(Draft)"/>
    public FactorGraph Factorise(NodeGraph graph) => Factorise(new Draft(graph, new Switchboard()));

    private FactorGraph From(int first, Draft draft) =>
        first == rewrites.Length ? Factoriser.Factorise(draft) : rewrites[first].Apply(draft, next => From(first + 1, next));
}
