using PointMass.Compilation;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>What a particle filter does at one time.</summary>
/// <param name="Slots">The slots that it fills.</param>
/// <param name="Draws">How it fills each.</param>
/// <param name="Weights">The factors that are complete once it has, other than those that it drew from.</param>
/// <param name="Bridges">The factors that span the start of this time; null if the reference keeps its ancestor.</param>
internal sealed record Stage(int[] Slots, Use[] Draws, List<Use> Weights, List<Use>? Bridges)
{
    /// <summary>The densities that it draws from.</summary>
    public List<Use> Densities { get; } = [];

    /// <summary>The slots of earlier times that those and its weights read.</summary>
    public List<int> Earlier { get; } = [];
}

/// <summary>
/// The particle filters that move some states with all else held still. Shared by all chains, and not changed once built.
/// </summary>
internal sealed class ParticlePlan
{
    // A factor needs a routine for each way of cutting it into past and future, so one that ties more times is not bridged.
    private const int MostBridgedTimes = 32;

    private readonly FactorGraph graph;
    private readonly int[] timeOf;
    private readonly FormList drawForms = new(), factorForms = new();
    private readonly Dictionary<ScalarFunction, Law> laws = [];

    /// <exception cref="InputException">The states cannot be simulated forward.</exception>
    public ParticlePlan(FactorGraph graph, IReadOnlyList<Unknown> states)
    {
        this.graph = graph;
        var transitions = StateTransition.InOrder(graph, states);
        var orders = TimeOrder.Split(graph, transitions);
        Rows = new ParticleRows(graph, orders);
        timeOf = Rows.TimeOf;
        var draws = SortDraws(transitions);
        Filters = Array.ConvertAll(orders, order => StagesOf(order, draws));
    }

    /// <summary>Filters that are independent of each other, each as its stages in time.</summary>
    public Stage[][] Filters { get; }

    /// <summary>
    /// Each template is a call on the slot, the <see cref="StateTransition.Value"/> and the arguments of <see cref="LawOf"/>.
    /// </summary>
    public IReadOnlyList<LaneForm> DrawForms => drawForms.All;

    public IReadOnlyList<LaneForm> FactorForms => factorForms.All;

    public ParticleRows Rows { get; }

    /// <summary>Whether the reference can draw a new ancestor at every time.</summary>
    public bool IsBridgedThroughout => Filters.All(stages => stages.All(stage => stage.Bridges is not null));

    /// <summary>Null if the states cannot be simulated forward.</summary>
    public static ParticlePlan? TryFor(FactorGraph graph, Unknown[] states) =>
        Array.TrueForAll(states, state => graph.Nodes.Nodes[state.Node].Law is { CanBeDrawn: true, IsImproper: false })
        && StateTransition.TryInOrder(graph, states) is not null
            ? new(graph, states)
            : null;

    /// <summary>Null for a stored node.</summary>
    public Law? LawOf(LaneForm draw) => laws.GetValueOrDefault(draw.Family.Template.Function!);

    /// <summary>
    /// By slot. Wrapping a transition in a call that names its law lets transitions be sorted into families as factors are.
    /// </summary>
    private Use[] SortDraws(StateTransition[] transitions)
    {
        var (sorter, wrappers, ofStored) =
            (new FamilySorter(), new Dictionary<Law, ScalarFunction>(), new ScalarFunction("stored", _ => double.NaN));
        foreach (var law in transitions.Select(transition => transition.Law).OfType<Law>().Distinct())
        {
            laws[wrappers[law] = new ScalarFunction(law.Name, _ => double.NaN)] = law;
        }

        var places = Array.ConvertAll(transitions, transition => sorter.Add(transition.Slot, Expr.Call(
            transition.Law is null ? ofStored : wrappers[transition.Law],
            [Expr.Variable(transition.Slot), transition.Value, .. transition.Arguments])));
        var (families, draws) = (sorter.ToFamilies(), new Use[graph.SlotCount]);
        for (int i = 0; i < transitions.Length; i++)
        {
            draws[transitions[i].Slot] = drawForms.Add(families[places[i].Family], places[i].Instance, timeOf);
        }

        return draws;
    }

    private Stage[] StagesOf(TimeOrder order, Use[] draws)
    {
        bool[] isBridged = BridgedTimes(order);
        Stage[] stages = [.. order.Times.Select((transitions, time) => new Stage(
            Array.ConvertAll(transitions, transition => transition.Slot),
            Array.ConvertAll(transitions, transition => draws[transition.Slot]),
            Weights: [],
            Bridges: isBridged[time] ? [] : null))];
        foreach (var (factor, slots, weighs) in order.Links)
        {
            var (family, instance, last) =
                (graph.Families[graph.FamilyOf(factor)], graph.InstanceOf(factor), slots.Max(slot => timeOf[slot]));
            (weighs ? stages[last].Weights : stages[last].Densities)
                .Add(factorForms.Add(family, instance, timeOf, before: last + 1));
            stages[last].Earlier.AddRange([.. slots.Where(slot => timeOf[slot] < last).Except(stages[last].Earlier)]);
            for (int time = slots.Min(slot => timeOf[slot]) + 1; time <= last; time++)
            {
                stages[time].Bridges?.Add(factorForms.Add(family, instance, timeOf, before: time));
            }
        }

        return stages;
    }

    /// <summary>
    /// Ancestor sampling is exact at any fixed subset of the times. It is left out where a new past would change a stored node of
    /// the future, for then every ancestor would have to run the recursion to its end.
    /// </summary>
    private bool[] BridgedTimes(TimeOrder order)
    {
        var isBridged = new bool[order.Times.Length];
        Array.Fill(isBridged, true);
        var wide = order.Links.Select(link => link.Slots)
            .Where(slots => slots.Length > MostBridgedTimes && slots.DistinctBy(slot => timeOf[slot]).Count() > MostBridgedTimes);
        var stored = order.Times.SelectMany(transitions => transitions).Where(transition => transition.Law is null)
            .Select(transition => (int[])[transition.Slot, .. transition.Parents]);
        foreach (int[] slots in wide.Concat(stored))
        {
            isBridged.AsSpan((slots.Min(slot => timeOf[slot]) + 1)..(slots.Max(slot => timeOf[slot]) + 1)).Clear();
        }

        return isBridged;
    }
}
