using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Initialisation;
using PointMass.Moves;
using PointMass.Symbolic;

namespace PointMass.Sampling;

/// <summary>
/// Where floating point cuts a posterior short: a value that nears a bound too closely to be told from it, or a step too small to
/// be held beside its level. All chains would meet the same wall, and agree. Immutable.
/// </summary>
internal sealed class Walls
{
    // Each is some digits short of the wall itself, so that a chain which is heading for one is seen in good time.
    private const double NearestToBound = 1e-10, SmallestValue = 1e-100, SmallestRelativeStep = 1e-11;

    // The banded normal approximation loses the observations to rounding much sooner: at a step this small beside its level, if
    // it is also this small beside the differences between observations.
    private const double SmallRelativeStep = 1e-6, SmallStepInData = 1e-4;

    // An even sample of a long array stands for all of it.
    private const int MostElements = 256;

    private readonly FactorGraph graph;
    private readonly Lazy<double> dataStep;

    public Walls(ModelStructure structure)
    {
        (graph, dataStep) = (structure.Graph, new(() => DataScale.TypicalStep(structure.Graph.Nodes)));
        var (found, families) = (new List<(Variable, string)>(), new List<Family[]>());
        foreach (var array in structure.Arrays.Where(array => !array.IsInteger))
        {
            var sorter = new FamilySorter();
            int stride = 1 + (array.Unknowns.Length / MostElements);
            var touches = array.Unknowns.Where((_, i) => i % stride == 0).Select(unknown => (unknown.Node, Wall: WallOf(unknown)))
                .Where(element => element.Wall is not null).ToList();
            touches.ForEach(element => sorter.Add(element.Node, element.Wall!.Touches));
            if (touches.Count > 0)
            {
                found.Add((graph.Nodes.VariableOf(touches[^1].Node), touches[^1].Wall!.Cause));
                families.Add(sorter.ToFamilies());
            }
        }

        (Variables, Tests) = (found, families);
    }

    /// <summary>The variables that could meet a wall, each with how it would, as a clause.</summary>
    public IReadOnlyList<(Variable Variable, string Cause)> Variables { get; }

    /// <summary>For each of them, expressions that are 1 where an element is at its wall and 0 elsewhere.</summary>
    public IReadOnlyList<Family[]> Tests { get; }

    private Wall? WallOf(Unknown unknown)
    {
        var (law, inliner, held) = (graph.Nodes.Nodes[unknown.Node].Law!, graph.Rewriting.Inliner, Expr.Variable(unknown.Slot));
        var (own, level) = (inliner.Inline(Expr.Variable(unknown.Node)), inliner.LevelOf(unknown.Node));

        // How far the held value moves for a unit of the law's own.
        var carried = level is null ? 1 : Expr.Exp(-inliner.Inline(level.Inverse.LogJacobian));
        if (law is BetaLaw or GammaLaw)
        {
            var least = level is null ? SmallestValue : SmallestRelativeStep * Expr.Abs(held) / carried;
            var touches =
                law is BetaLaw ? Expr.Max(Expr.Less(own, least), Expr.Less(1 - own, NearestToBound)) : Expr.Less(own, least);
            return new Wall(touches, "comes closer to a bound than floating point can hold");
        }

        if (law is not (NormalLaw or StudentLaw or LogNormalLaw or LogisticLaw or LaplaceLaw)
            || LocationScale.Of(law, inliner.ArgumentsOf(unknown.Node))!.Scale * carried is not { IsConstant: false } step)
        {
            return null;
        }

        var size = law is LogNormalLaw && level is null ? 1 : Expr.Abs(held);
        var smallest =
            Expr.Max(SmallestRelativeStep * size, Expr.Min(SmallRelativeStep * size, SmallStepInData * dataStep.Value));
        return new Wall(
            Expr.Less(step, smallest + SmallestValue), "has a standard deviation too small for floating point to hold its steps");
    }

    private sealed record Wall(Expr Touches, string Cause);
}
