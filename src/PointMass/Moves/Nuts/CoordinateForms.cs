using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>How one coordinate gives an unknown its value. Expressions are over the chain's slots.</summary>
/// <param name="Value">The unknown, from the coordinate and earlier unknowns.</param>
/// <param name="LogJacobian">Of the unknown by the coordinate. It may also read the unknown itself.</param>
/// <param name="Inverse">The coordinate, from the unknowns.</param>
internal sealed record CoordinateForm(Expr Value, Expr LogJacobian, Expr Inverse);

/// <summary>
/// The forms that each unknown's coordinate can take, from centred at a weight of 0 to non-centred at a weight of 1. Between
/// them, a value with location m and scale s is <c>w m + (1 - w) centre + s^w z</c>. For a level, non-centred means its
/// standardised innovation. Each form reads only earlier unknowns, so the whole change of variables is triangular. Thread-safe.
/// </summary>
internal sealed class CoordinateForms
{
    private readonly FactorGraph graph;

    // By slot: the position of an unknown, or of the last unknown that a stored operation depends on.
    private readonly int[] latest;

    public CoordinateForms(FactorGraph graph)
    {
        (this.graph, latest) = (graph, new int[graph.SlotCount]);
        Array.Fill(latest, -1);
        foreach (var (position, unknown) in graph.Unknowns.Index())
        {
            latest[unknown.Slot] = position;
        }

        Span<int> room = stackalloc int[3];
        foreach (int slot in graph.Stored.All)
        {
            foreach (int operand in graph.Stored.OperandsOf(slot, room))
            {
                latest[slot] = Math.Max(latest[slot], latest[operand]);
            }
        }
    }

    public FactorGraph Graph => graph;

    /// <summary>The place among the graph's unknowns of the one in a slot.</summary>
    public int PositionOf(int slot) => latest[slot];

    /// <summary>Whether the weight makes any difference to an unknown.</summary>
    public bool CanBeNonCentred(int position) => LevelAt(position) is not null
        ? StepOf(position) is not null
        : StandardOf(position) is { } standard && (!standard.Location.IsConstant || !standard.Scale.IsConstant);

    /// <summary>Whether the scale of an unknown's law is itself unknown, which makes a funnel of the centred form.</summary>
    public bool HasUnknownScale(int position) => StandardOf(position) is { Scale.IsConstant: false };

    /// <param name="position">Which unknown.</param>
    /// <param name="coordinate">What stands for its coordinate.</param>
    /// <param name="weight">From 0 to 1.</param>
    /// <param name="centre">A typical value of the unknown.</param>
    public CoordinateForm Of(int position, Expr coordinate, double weight, double centre)
    {
        var own = Expr.Variable(graph.Unknowns[position].Slot);
        var standard = weight > 0 ? StandardOf(position) : null;
        if (LevelAt(position) is not { } level)
        {
            return Standardised(own, coordinate, SupportOf(position), standard, weight, centre);
        }

        if (weight == 0 || StepOf(position) is not { } step)
        {
            return new CoordinateForm(coordinate, 0, own);
        }

        var (inliner, support) = (graph.Rewriting.Inliner, SupportOf(position));
        if (weight < 1)
        {
            // The level's own location and scale are those of the innovation, carried through the step.
            Expr At(double scales) => step(support.FromFree(standard!.Location + (scales * standard.Scale)).Value);
            var carried = standard is null ? null : new LocationScale(At(0), Expr.Abs(At(0.5) - At(-0.5)));
            return Standardised(own, coordinate, Interval.WholeLine, carried, weight, centre);
        }

        var innovation = Standardised(inliner.Inline(Expr.Variable(level.Innovation)), coordinate, support, standard, 1, 0);
        return new CoordinateForm(
            step(innovation.Value), innovation.LogJacobian - inliner.Inline(level.Inverse.LogJacobian), innovation.Inverse);
    }

    private static CoordinateForm Standardised(
        Expr own, Expr coordinate, Interval support, LocationScale? standard, double weight, double centre)
    {
        Expr location = 0, scale = 1;
        if (standard is not null)
        {
            var typical =
                weight < 1 && support.ToFree(centre) is { IsConstant: true } free && double.IsFinite(free.Value) ? free : 0;
            (location, scale) = ((weight * standard.Location) + ((1 - weight) * typical), Expr.Power(standard.Scale, weight));
        }

        var (value, logJacobian) = support.FromFree(standard is null ? coordinate : location + (scale * coordinate));
        return standard is null
            ? new CoordinateForm(value, logJacobian, support.ToFree(own))
            : new CoordinateForm(value, logJacobian + Expr.Log(scale), (support.ToFree(own) - location) / scale);
    }

    private Level? LevelAt(int position) => graph.Rewriting.Inliner.LevelOf(graph.Unknowns[position].Node);

    private bool ReadsOnlyEarlier(Expr expr, int position) => expr.Variables().TrueForAll(slot => latest[slot] < position);

    /// <summary>A level as a function of its innovation; null if that would read a later unknown.</summary>
    private Func<Expr, Expr>? StepOf(int position)
    {
        var (level, inliner) = (LevelAt(position)!, graph.Rewriting.Inliner);
        Expr Step(Expr innovation) =>
            level.Definition.Substitute(node => node == level.Innovation ? innovation : inliner.Inline(Expr.Variable(node)));
        var others = level.Definition.Variables().Where(node => node != level.Innovation).Select(Expr.Variable);
        return others.All(other => ReadsOnlyEarlier(inliner.Inline(other), position)) ? Step : null;
    }

    private LocationScale? StandardOf(int position)
    {
        int node = graph.Unknowns[position].Node;
        return LocationScale.Of(graph.Nodes.Nodes[node].Law!, graph.Rewriting.Inliner.ArgumentsOf(node)) is { } standard
            && ReadsOnlyEarlier(standard.Location + standard.Scale, position) ? standard : null;
    }

    /// <summary>Of the law's own value. A count is taken as a real number, whose density falls away at its bounds.</summary>
    private Interval SupportOf(int position)
    {
        var unknown = graph.Unknowns[position];
        if (unknown.IsInteger)
        {
            return Interval.WholeLine;
        }

        var (lower, upper) = graph.Nodes.Nodes[unknown.Node].Law!.Support(graph.Rewriting.Inliner.ArgumentsOf(unknown.Node));
        return (lower.IsConstant && upper.IsConstant) || ReadsOnlyEarlier(lower + upper, position)
            ? Interval.Between(lower, upper)
            : Interval.Between(unknown.Lower, unknown.Upper);
    }
}
