using PointMass.Compilation;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>A state that particles carry, and the place that it has in the guide for as long as they do.</summary>
internal readonly record struct Carried(int Slot, int Register);

/// <summary>An expression of a guided filter, and the register of each of its form's lane leaves.</summary>
internal readonly record struct GuidedUse(int Form, int Position, int[] Registers);

/// <summary>What a guided filter does at one time.</summary>
/// <param name="Live">The states that it inherits, and then those that it draws, in order.</param>
/// <param name="Draws">How it draws each of the latter.</param>
/// <param name="Weights">The factors that are complete once it has, other than those that it drew from.</param>
/// <param name="GuideStart">Where its numbers start among those of a <see cref="LinearGuide"/>.</param>
internal sealed record GuidedStage(Carried[] Live, GuidedUse[] Draws, GuidedUse[] Weights, int GuideStart)
{
    public int Inherited => Live.Length - Draws.Length;

    /// <summary>A symmetric matrix and a vector for the inherited states, and a row and a number for each draw.</summary>
    public int GuideLength => (Live.Length * (Live.Length + 3)) / 2;
}

/// <summary>The guided particle filters of some states. Shared by all chains, and not changed once built.</summary>
internal sealed class GuidedPlan
{
    private static readonly ScalarFunction Observation = new("observation", _ => double.NaN);

    private readonly FactorGraph graph;
    private readonly FormList drawForms = new(), weightForms = new();

    /// <param name="graph">The posterior.</param>
    /// <param name="orders">Of states that feed no stored operation, and that each have a <see cref="GuidedDraw"/>.</param>
    public GuidedPlan(FactorGraph graph, TimeOrder[] orders)
    {
        (this.graph, Rows) = (graph, new ParticleRows(graph, orders));
        var transitions = orders.SelectMany(order => order.Times.SelectMany(time => time));
        var draws = Sort(drawForms, transitions.Select(state => (state.Slot, GuidedDraw.Of(graph, state)!.ToCall())));
        var links = orders.SelectMany(order => order.Links).Where(link => link.Weighs);
        var weights = Sort(weightForms, links.Select(link => (link.Factor, ObservationOf(link))));
        Filters = Array.ConvertAll(orders, order => StagesOf(order, draws, weights));
        StatesOf =
            Array.ConvertAll(orders, order => order.Times.SelectMany(time => time, (_, state) => state.Slot).ToArray());
    }

    public ParticleRows Rows { get; }

    /// <summary>Filters that are independent of each other, each as its stages in time.</summary>
    public GuidedStage[][] Filters { get; }

    /// <summary>The slots of each filter.</summary>
    public int[][] StatesOf { get; }

    /// <summary>The slots of them all.</summary>
    public int[] States => Rows.States;

    /// <summary>Each template is a <see cref="GuidedDraw"/> as a call.</summary>
    public IReadOnlyList<LaneForm> DrawForms => drawForms.All;

    /// <summary>
    /// Each template is a call on a log density. If that is of an observation whose mean follows the states, its residual and its
    /// variance come next.
    /// </summary>
    public IReadOnlyList<LaneForm> WeightForms => weightForms.All;

    public int Registers { get; private set; }

    /// <summary>The numbers that a guide of all filters holds.</summary>
    public int GuideLength { get; private set; }

    /// <summary>A step for a state, cut short so that it goes most of the way to a bound but not beyond it.</summary>
    public double Within(int slot, double from, double to)
    {
        var state = graph.UnknownAt(slot)!;
        return to > state.Upper ? double.Lerp(from, state.Upper, 0.8)
            : to < state.Lower ? double.Lerp(from, state.Lower, 0.8)
            : to;
    }

    /// <summary>
    /// An observation and its moments, on the log scale if its mean is linear in the states there. A sharp observation would
    /// otherwise make the guide sure of a wrong place.
    /// </summary>
    private static (double Value, LawMoments? Moments) AsNormal(Law law, Expr[] arguments, double value, Link link) =>
        law is LogNormalLaw && arguments is [{ IsConstant: false } centre, var precision]
            && !Derivative.Gradient(centre).Any(slope =>
                link.Slots.Contains(slope.Key) && slope.Value.Variables().Intersect(link.Slots).Any())
            ? (Math.Log(value), new LawMoments(centre, 1 / precision))
            : (value, LawMoments.Of(law, arguments));

    private Dictionary<int, Use> Sort(FormList forms, IEnumerable<(int Key, Expr Call)> calls)
    {
        var sorter = new FamilySorter();
        var places = calls.ToDictionary(call => call.Key, call => sorter.Add(call.Key, call.Call));
        var families = sorter.ToFamilies();
        return places.ToDictionary(
            place => place.Key, place => forms.Add(families[place.Value.Family], place.Value.Instance, Rows.TimeOf));
    }

    private Expr ObservationOf(Link link)
    {
        var (density, index) = (graph.ExpressionOf(link.Factor), graph.NodeOf(link.Factor));
        if (graph.Nodes.Nodes[index] is { Kind: NodeKind.Observed, Law: { } law } node && graph.Rewriting.Remaining[index]
            && AsNormal(law, graph.Rewriting.Inliner.ArgumentsOf(index), node.Value, link) is (var value, var (mean, variance))
            && mean.Variables().Intersect(link.Slots).Any() && !(mean + variance).Variables().Except(density.Variables()).Any())
        {
            return Expr.Call(Observation, density, value - mean, law.IsDiscrete ? LinearGuide.OfCount(variance) : variance);
        }

        return Expr.Call(Observation, density);
    }

    private GuidedStage[] StagesOf(TimeOrder order, Dictionary<int, Use> draws, Dictionary<int, Use> weights)
    {
        var linksByTime = order.LinksByTime();
        var (live, stages) = (new List<Carried>(), new GuidedStage[order.Times.Length]);
        foreach (var (time, transitions) in order.Times.Index())
        {
            live.RemoveAll(state => Rows.LastNeeded[state.Slot] < time);
            foreach (var transition in transitions)
            {
                live.Add(new(transition.Slot,
                    Enumerable.Range(0, live.Count + 1).Except(live.Select(state => state.Register)).First()));
            }

            stages[time] = new GuidedStage(
                [.. live],
                Array.ConvertAll(transitions, transition => WithRegisters(draws[transition.Slot], drawForms)),
                [.. linksByTime[time].Where(link => link.Weighs)
                    .Select(link => WithRegisters(weights[link.Factor], weightForms))],
                GuideLength);
            (Registers, GuideLength) = (Math.Max(Registers, live.Count), GuideLength + stages[time].GuideLength);
        }

        return stages;

        GuidedUse WithRegisters(Use use, FormList forms)
        {
            var form = forms.All[use.Form];
            int SlotOf(int leaf) => form.Family.Leaves[leaf].SlotAt(form.Instances[use.Position]);
            return new(use.Form, use.Position,
                Array.ConvertAll(form.LaneLeaves, leaf => live.Find(state => state.Slot == SlotOf(leaf)).Register));
        }
    }
}
