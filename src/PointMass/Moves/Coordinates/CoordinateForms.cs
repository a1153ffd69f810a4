using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Inference;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>How one coordinate gives an unknown its value. Expressions are over the chain's slots.</summary>
/// <param name="Value">The unknown, from the coordinate and earlier unknowns.</param>
/// <param name="LogJacobian">Of the unknown by the coordinate. It may also read the unknown itself.</param>
/// <param name="Inverse">The coordinate, from the unknowns.</param>
internal sealed record CoordinateForm(Expr Value, Expr LogJacobian, Expr Inverse);

/// <summary>A log likelihood on the unconstrained scale, by its gradient and its curvature at some point.</summary>
internal readonly record struct Parabola(double Point, double Gradient, double Curvature);

/// <summary>
/// The forms that each unknown's coordinate can take. Each reads only earlier unknowns, so any choice of them is a valid change
/// of variables. Unknowns are named by their positions in <see cref="Order"/>. Thread-safe.
/// </summary>
internal sealed class CoordinateForms
{
    private readonly FactorGraph graph;
    private readonly LocalLikelihood likelihood;
    private readonly Lazy<Rate[]> rates;

    public CoordinateForms(FactorGraph graph)
    {
        (this.graph, Order) = (graph, new TriangularOrder(graph));
        (likelihood, rates) = (new LocalLikelihood(graph, Order), new(() => RateFinder.Find(graph)));
    }

    public FactorGraph Graph => graph;

    public TriangularOrder Order { get; }

    public Unknown[] Unknowns => Order.Unknowns;

    /// <summary>What <see cref="Ridge"/>s may be made of.</summary>
    public Rate[] Rates => rates.Value;

    public Variable VariableAt(int position) => graph.Nodes.VariableOf(Unknowns[position].Slot);

    /// <summary>The forms that differ by more than a metric could make up for.</summary>
    public Centring[] ChoicesFor(int position)
    {
        var standard = StandardOf(position);
        bool isLevel = LevelAt(position) is not null && StepOf(position) is not null;
        bool varies = standard is not null && (isLevel || !standard.Location.IsConstant || !standard.Scale.IsConstant);
        return
        [
            Centring.Centred,
            .. isLevel ? [Centring.Innovation] : Array.Empty<Centring>(),
            .. varies ? [Centring.Partial, Centring.NonCentred] : Array.Empty<Centring>(),
            .. varies && likelihood.FactorsOf(position).Count > 0 ? [Centring.Filtered] : Array.Empty<Centring>(),
        ];
    }

    /// <summary>
    /// The bounds of an unknown whose density does not fall away towards them: those of a fixed uniform law, or half a step
    /// beyond the values of a count whose law is a fixed table. Null for any other.
    /// </summary>
    public (double Lower, double Upper)? WallsOf(int position) => graph.Nodes.Nodes[Unknowns[position].Node] switch
    {
        var node when LevelAt(position) is not null || !node.HasFixedLaw => null,
        { Law: UniformLaw, Arguments: [var lower, var upper] } => (lower.Value, upper.Value),
        { Law: CategoricalLaw, Arguments: var weights } => (
            Array.FindIndex(weights, weight => weight.Value > 0) + 0.5,
            Array.FindLastIndex(weights, weight => weight.Value > 0) + 1.5),
        _ => null,
    };

    /// <summary>What an unknown's law is the law of: the unknown itself, or the innovation of a level.</summary>
    public Expr SubjectOf(int position) => graph.Rewriting.Inliner.Inline(Expr.Variable(Unknowns[position].Node));

    /// <summary>The same on its unconstrained scale.</summary>
    public Expr FreeSubjectOf(int position) => SupportOf(position).ToFree(SubjectOf(position));

    /// <summary>Whether it is a real level that the bounds of its innovation would hem in, if it were centred.</summary>
    public bool IsConfinedLevel(int position) => LevelAt(position) is not null && StepOf(position) is not null
        && SupportOf(position) is not { Lower: null, Upper: null };

    /// <param name="position">Which unknown.</param>
    /// <param name="coordinate">What stands for its coordinate.</param>
    /// <param name="centring">The form.</param>
    /// <param name="centre">A typical value of its <see cref="SubjectOf">subject</see>.</param>
    /// <param name="fitted">The likelihood for the partly centred form.</param>
    public CoordinateForm Of(int position, Expr coordinate, Centring centring, double centre, Parabola fitted)
    {
        var (own, support, level) = (Expr.Variable(Unknowns[position].Slot), SupportOf(position), LevelAt(position));
        var step = level is null || centring == Centring.Centred ? null : StepOf(position);
        if (centring is Centring.Reflected or Centring.Ridge || (level is not null && step is null))
        {
            return new CoordinateForm(coordinate, 0, own);
        }

        var standard = centring is Centring.Centred or Centring.Innovation ? null : StandardOf(position);
        if (standard is not null && centring == Centring.Filtered)
        {
            return step is null
                ? Standardised(own, coordinate, support, Filtered(standard, position, support, centre))
                : Standardised(
                    own, coordinate, Interval.WholeLine, Filtered(Carried(standard), position, Interval.WholeLine, step(centre)));
        }

        if (standard is not null && centring == Centring.Partial)
        {
            standard = Times(standard, fitted.Point, fitted.Gradient, fitted.Curvature);
        }

        var form = Standardised(SubjectOf(position), coordinate, support, standard);
        return step is null ? form : new CoordinateForm(
            step(form.Value), form.LogJacobian - graph.Rewriting.Inliner.Inline(level!.Inverse.LogJacobian), form.Inverse);

        LocationScale Carried(LocationScale ofInnovation) => ofInnovation.Through(free => step(support.FromFree(free).Value));
    }

    /// <summary>
    /// How a count that is not moved can follow the counts before it: a level keeps its innovation, and a binomial count its
    /// number of failures. The coordinate is what it keeps. Null for any other count.
    /// </summary>
    public CoordinateForm? Following(int position, Expr kept)
    {
        var unknown = Unknowns[position];
        if (LevelAt(position) is not null)
        {
            return StepOf(position) is { } step ? new CoordinateForm(step(kept), 0, SubjectOf(position)) : null;
        }

        return graph.Nodes.Nodes[unknown.Node].Law is BinomialLaw
            && graph.Rewriting.Inliner.ArgumentsOf(unknown.Node) is [_, { IsConstant: false } size]
                && Order.ReadsOnlyEarlier(size, position)
            ? new CoordinateForm(size - kept, 0, size - Expr.Variable(unknown.Slot))
            : null;
    }

    /// <summary>The product of a normal law and a normal likelihood.</summary>
    private static LocationScale Times(LocationScale law, Expr point, Expr gradient, Expr curvature)
    {
        var variance = Expr.Square(law.Scale);
        var shrinkage = 1 / (1 + (variance * curvature));

        // In a series each location waits for the state before it, so as little as can be is computed from it.
        var pull = variance * shrinkage * (gradient + (curvature * point));
        return new LocationScale((shrinkage * law.Location) + pull, law.Scale * Expr.Sqrt(shrinkage));
    }

    private static CoordinateForm Standardised(Expr own, Expr coordinate, Interval support, LocationScale? standard)
    {
        var (value, logJacobian) = support.FromFree(standard switch
        {
            null => coordinate,
            { Location: { Op: Op.Add, Arguments: [var first, var second] } } => first + (second + (standard.Scale * coordinate)),
            _ => standard.Location + (standard.Scale * coordinate),
        });
        return standard is null
            ? new CoordinateForm(value, logJacobian, support.ToFree(own))
            : new CoordinateForm(
                value, logJacobian + Expr.Log(standard.Scale), (support.ToFree(own) - standard.Location) / standard.Scale);
    }

    private LocationScale Filtered(LocationScale standard, int position, Interval support, Expr centre)
    {
        if (likelihood.At(position, centre) is not var (gradient, curvature))
        {
            return standard;
        }

        // The observations' parabola is carried to the unconstrained scale.
        var free = support.ToFree(centre);
        var jacobian = Expr.Exp(support.FromFree(free).LogJacobian);
        return Times(standard, free, gradient * jacobian, curvature * Expr.Square(jacobian));
    }

    /// <summary>A level that only copies its innovation counts as none, so that it keeps the innovation's bounds.</summary>
    private Level? LevelAt(int position) =>
        graph.Rewriting.Inliner.LevelOf(Unknowns[position].Node) is { Definition.Op: not Op.Variable } level ? level : null;

    /// <summary>A level as a function of its innovation; null if that would read a later unknown.</summary>
    private Func<Expr, Expr>? StepOf(int position)
    {
        var (level, inliner) = (LevelAt(position)!, graph.Rewriting.Inliner);
        Expr Step(Expr innovation) =>
            level.Definition.Substitute(node => node == level.Innovation ? innovation : inliner.Inline(Expr.Variable(node)));
        var others = level.Definition.Variables().Where(node => node != level.Innovation).Select(Expr.Variable);
        return others.All(other => Order.ReadsOnlyEarlier(inliner.Inline(other), position)) ? Step : null;
    }

    /// <summary>The location and scale of an unknown's law, if it has them in terms of earlier unknowns.</summary>
    public LocationScale? StandardOf(int position)
    {
        int node = Unknowns[position].Node;
        return LocationScale.Of(graph.Nodes.Nodes[node].Law!, graph.Rewriting.Inliner.ArgumentsOf(node)) is { } standard
            && Order.ReadsOnlyEarlier(standard.Location + standard.Scale, position) ? standard : null;
    }

    /// <summary>
    /// The slots on which the size of an unknown's standardised step depends: through the scale of its law, or in a level through
    /// what multiplies the innovation.
    /// </summary>
    public IEnumerable<int> ScaleSlotsOf(int position)
    {
        var ofLaw = StandardOf(position)?.Scale.Variables() ?? [];
        return LevelAt(position) is { } level && StepOf(position) is not null
            ? ofLaw.Union(graph.Rewriting.Inliner.Inline(level.Inverse.LogJacobian).Variables())
            : ofLaw;
    }

    /// <summary>Of the law's own value. A count is taken as a real number, whose density falls away at its bounds.</summary>
    private Interval SupportOf(int position)
    {
        var unknown = Unknowns[position];
        if (unknown.IsInteger)
        {
            return Interval.WholeLine;
        }

        var (lower, upper) = graph.Nodes.Nodes[unknown.Node].Law!.Support(graph.Rewriting.Inliner.ArgumentsOf(unknown.Node));
        return (lower.IsConstant && upper.IsConstant) || Order.ReadsOnlyEarlier(lower + upper, position)
            ? Interval.Between(lower, upper)
            : Interval.Between(unknown.Lower, unknown.Upper);
    }
}
