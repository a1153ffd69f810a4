using PointMass.Switches;

namespace PointMass.Graph;

/// <summary>A change to a model that keeps its posterior and eases its sampling.</summary>
internal interface IRewrite
{
    /// <summary>Hands the draft on to the rest of the list, changed if this applies to it and is switched on.</summary>
    /// <param name="draft">The model as the rewritings before this one have left it.</param>
    /// <param name="rest">
    /// Applies those after it, and gives the factors. A rewriting that dislikes them may call it again.
    /// </param>
    FactorGraph Apply(Draft draft, Func<Draft, FactorGraph> rest);
}

/// <summary>A model on its way from nodes to factors.</summary>
/// <param name="Nodes">They keep their numbers. A rewriting may add hidden ones after them.</param>
/// <param name="Switches">Which rewritings are on.</param>
internal sealed record Draft(NodeGraph Nodes, Switchboard Switches)
{
    /// <summary>The variables that a chain has asked to hold on another scale, or not to sum out.</summary>
    public string[] Reexpressed { get; init; } = [];

    public IReadOnlyList<StandIn> StandIns { get; init; } = [];

    public SummedStates? States { get; init; }

    /// <summary>Null if there are <see cref="States"/>.</summary>
    public GaussianStates? Gaussian { get; init; }

    public IReadOnlyCollection<Level> Levels { get; init; } = [];

    public bool SumsIndicators { get; init; }

    /// <summary>If it is set, arithmetic that reads more slots is stored, whatever that costs.</summary>
    public int? MostInputsInlined { get; init; }

    /// <summary>By node: whether the factors that are left, or the sums over states, need it.</summary>
    public bool[] Remaining => Gaussian?.Remaining() ?? States?.Remaining(Nodes, Nodes.Informed) ?? Nodes.Informed;
}
