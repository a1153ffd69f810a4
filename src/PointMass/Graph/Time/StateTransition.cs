using PointMass.Distributions;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>How a particle gets the value of one slot from earlier ones. Expressions are over slots.</summary>
/// <param name="Slot">A state, or a stored node that depends on one.</param>
/// <param name="Law">What to draw from; null for a stored node.</param>
/// <param name="Arguments">The law's.</param>
/// <param name="Value">The value, with the slot itself standing for the draw: for a level, the draw is its innovation.</param>
/// <param name="Parents">The slots that these use and that particles carry.</param>
internal sealed record StateTransition(int Slot, Law? Law, Expr[] Arguments, Expr Value, int[] Parents)
{
    /// <summary>The transitions of some states and of the stored nodes that follow from them, each after its parents.</summary>
    /// <exception cref="InputException">The states cannot be simulated forward.</exception>
    public static StateTransition[] InOrder(FactorGraph graph, IReadOnlyList<Unknown> states)
    {
        int[] following = graph.Stored.Downstream(states.Select(state => state.Slot));
        if (Array.FindIndex(following, slot => graph.Stored.FunctionAt(slot)?.Matrix is not null) is >= 0 and int matrix)
        {
            var sources = graph.Stored.SourcesOf(following[matrix]).ToHashSet();
            throw Refusal(
                graph,
                states.First(state => sources.Contains(state.Slot)),
                $"a matrix of more than {ModelSyntax.LargestForParticles} rows depends on it",
                "Write that law with scalar ones");
        }

        var (ordered, stuck) = Order(graph, states);
        return stuck is null ? ordered : throw Refusal(
            graph,
            stuck,
            "several running totals share its innovations, so that each is defined through the others",
            "Give each total a law of its own");
    }

    /// <summary>As <see cref="InOrder"/>, but null if the states cannot be simulated forward.</summary>
    public static StateTransition[]? TryInOrder(FactorGraph graph, IReadOnlyList<Unknown> states) =>
        graph.Stored.Downstream(states.Select(state => state.Slot)).All(graph.Stored.IsScalar)
            && Order(graph, states) is (var ordered, null) ? ordered : null;

    /// <summary>Says why particles cannot draw a state, and what to do.</summary>
    public static InputException Refusal(FactorGraph graph, Unknown state, string cause, string remedy) => new(
        $"{graph.Nodes.Nodes[state.Node].Origin!.Place}: particle Gibbs must simulate {graph.Nodes.NameOf(state.Slot)} "
        + $"forward, and cannot: {cause}. {remedy}, or use the default sampler.");

    public static StateTransition OfState(FactorGraph graph, Unknown state, HashSet<int> carried)
    {
        var (inliner, node, draw) = (graph.Rewriting.Inliner, graph.Nodes.Nodes[state.Node], Expr.Variable(state.Slot));
        if (!node.Law!.CanBeDrawn)
        {
            throw Refusal(graph, state, $"its law {node.Law.Name} has no distribution function to draw by", "Give the law a Cdf");
        }

        var arguments = inliner.ArgumentsOf(state.Node);
        var definition = inliner.LevelOf(state.Node)?.Definition ?? Expr.Variable(state.Node);
        var value = definition.Substitute(other => other == state.Node ? draw : inliner.Inline(Expr.Variable(other)));
        var others = definition.Variables().Where(other => other != state.Node).Select(Expr.Variable).Select(inliner.Inline);
        var parents = arguments.Concat(others).SelectMany(input => input.Variables()).Where(carried.Contains).Distinct();
        return new StateTransition(state.Slot, node.Law, arguments, value, [.. parents]);
    }

    /// <summary>With a state that waits for itself, if there is one.</summary>
    private static (StateTransition[] Ordered, Unknown? Stuck) Order(FactorGraph graph, IReadOnlyList<Unknown> states)
    {
        int[] stored = graph.Stored.Downstream(states.Select(state => state.Slot));
        HashSet<int> carried = [.. states.Select(state => state.Slot), .. stored];
        StateTransition[] transitions =
            [.. states.Select(state => OfState(graph, state, carried)), .. stored.Select(slot => OfStored(graph, slot, carried))];

        var children =
            transitions.SelectMany(transition => transition.Parents, (transition, parent) => new { transition, parent })
            .ToLookup(link => link.parent, link => link.transition);
        var waitingFor = transitions.ToDictionary(transition => transition.Slot, transition => transition.Parents.Length);
        var ordered = transitions.Where(transition => transition.Parents.Length == 0).ToList();
        for (int i = 0; i < ordered.Count; i++)
        {
            ordered.AddRange(children[ordered[i].Slot].Where(child => --waitingFor[child.Slot] == 0));
        }

        return ([.. ordered], states.FirstOrDefault(state => waitingFor[state.Slot] > 0));
    }

    private static StateTransition OfStored(FactorGraph graph, int slot, HashSet<int> carried)
    {
        var definition = graph.Stored.DefinitionOf(slot);
        return new StateTransition(slot, null, [], definition, [.. definition.Variables().Where(carried.Contains)]);
    }
}
