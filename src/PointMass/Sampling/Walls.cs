using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Inference;
using PointMass.Initialisation;
using PointMass.Moves;
using PointMass.Symbolic;

namespace PointMass.Sampling;

/// <summary>Gives 1 where a chain's values are near a wall, 2 where they are at it, and 0 elsewhere. Not thread-safe.</summary>
internal delegate double WallTest(double[] values);

/// <summary>A wall that a variable could meet.</summary>
/// <param name="Variable">The variable.</param>
/// <param name="Kind">That of the <see cref="Concern"/> if a chain leans on it.</param>
/// <param name="Cause">How it would, as a clause.</param>
/// <param name="CreateTest">Makes a test for one chain.</param>
internal sealed record Wall(Variable Variable, string Kind, string Cause, Func<WallTest> CreateTest);

/// <summary>
/// Finds where floating point cuts a posterior short: a value that nears a bound too closely to be told from it, or a step too
/// small to be held beside its level. All chains would meet the same wall, and agree.
/// </summary>
internal static class Walls
{
    // A chain is at a wall a few digits short of it. It is near one much sooner, so that warm-up sees any wall that a whole run
    // would lean on.
    private static readonly (double Near, double At) GapToBound = (1e-8, 1e-12), SmallestValue = (1e-40, 1e-200),
        RelativeStep = (1e-10, 1e-12);

    // The banded normal approximation loses the observations to rounding much sooner: at a step this small beside its level, if
    // it is also this small beside the differences between observations.
    private static readonly (double Near, double At) BandedStep = (1e-5, 1e-6), BandedStepInData = (3e-4, 1e-4);

    // An even sample of a long array stands for all of it.
    private const int MostElements = 256;

    private const string NearBound = "comes closer to a bound than floating point can hold",
        TinySd = "has a standard deviation too small for floating point to hold its steps";

    public static Wall[] Of(ModelStructure structure)
    {
        var graph = structure.Graph;
        var dataStep = new Lazy<double>(() => DataScale.TypicalStep(graph.Nodes));
        var ofUnknowns = structure.Arrays.Where(array => !array.IsInteger).Select(array =>
            Gather(graph, Sample(array.Unknowns).Select(unknown => (unknown.Node, OfUnknown(graph, unknown, dataStep)))));
        var ofData = graph.Nodes.Variables.Select(variable =>
            Gather(graph, Sample([.. variable.Nodes]).Select(node => (node, OfObservation(graph, node)))));
        return [.. ofUnknowns.Concat(ofData).OfType<Wall>()];
    }

    private static IEnumerable<T> Sample<T>(T[] elements) =>
        elements.Where((_, i) => i % (1 + (elements.Length / MostElements)) == 0);

    private static Wall? Gather(FactorGraph graph, IEnumerable<(int Node, Test? Test)> elements)
    {
        var (sorter, tested) = (new FamilySorter(), elements.Where(element => element.Test is not null).ToList());
        tested.ForEach(element => sorter.Add(element.Node, element.Test!.Closeness));
        var families = sorter.ToFamilies();
        return tested is [.., var last]
            ? new Wall(graph.Nodes.VariableOf(last.Node), Concern.Wall, last.Test!.Cause, () => TestOf(families)) : null;
    }

    /// <summary>The closest of any element.</summary>
    private static WallTest TestOf(Family[] families)
    {
        var tapes = Array.ConvertAll(families, family => new Tape(family.Template));
        double[] leafValues = new double[families.Max(family => family.Leaves.Length)];
        double[] registers = new double[tapes.Max(tape => tape.Length)];
        return values =>
        {
            double closest = 0;
            for (int i = 0; i < families.Length; i++)
            {
                for (int instance = 0; instance < families[i].Count; instance++)
                {
                    families[i].ReadLeaves(instance, values, leafValues);
                    closest = Math.Max(closest, tapes[i].Run(leafValues, registers));
                }
            }

            return closest;
        };
    }

    private static Test? OfUnknown(FactorGraph graph, Unknown unknown, Lazy<double> dataStep)
    {
        var (law, inliner, held) = (graph.Nodes.Nodes[unknown.Node].Law!, graph.Rewriting.Inliner, Expr.Variable(unknown.Slot));
        var (own, level) = (inliner.Inline(Expr.Variable(unknown.Node)), inliner.LevelOf(unknown.Node));

        // How far the held value moves for a unit of the law's own.
        var carried = level is null ? 1 : Expr.Exp(-inliner.Inline(level.Inverse.LogJacobian));
        if (law is BetaLaw or GammaLaw)
        {
            var toZero = level is null ? Below(own, SmallestValue) : Below(own * carried / Expr.Abs(held), RelativeStep);
            return new Test(law is BetaLaw ? Expr.Max(toZero, Below(1 - own, GapToBound)) : toZero, NearBound);
        }

        if (ScaleOf(graph, unknown.Node) is not { } scale || scale * carried is not { IsConstant: false } step)
        {
            return null;
        }

        var relative = law is LogNormalLaw && level is null ? step : step / Expr.Abs(held);
        var banded = Expr.Min(Below(relative, BandedStep), Below(step / dataStep.Value, BandedStepInData));
        return new Test(Expr.Max(Expr.Max(Below(relative, RelativeStep), Below(step, SmallestValue)), banded), TinySd);
    }

    /// <summary>States that an observation pins to the last digit.</summary>
    private static Test? OfObservation(FactorGraph graph, int index)
    {
        var node = graph.Nodes.Nodes[index];
        if (node.Kind != NodeKind.Observed || !graph.Rewriting.Remaining[index]
            || ScaleOf(graph, index) is not { IsConstant: false } scale
            || scale.Variables().Exists(slot => slot < graph.Stored.FirstSlot && graph.UnknownAt(slot) is null))
        {
            return null;
        }

        return new Test(2 * Expr.Less(scale, RelativeStep.At * (node.Law is LogNormalLaw ? 1 : Math.Abs(node.Value))), TinySd);
    }

    private static Expr? ScaleOf(FactorGraph graph, int node) =>
        graph.Nodes.Nodes[node].Law is (NormalLaw or StudentLaw or LogNormalLaw or LogisticLaw or LaplaceLaw) and var law
            ? LocationScale.Of(law, graph.Rewriting.Inliner.ArgumentsOf(node))!.Scale
            : null;

    private static Expr Below(Expr value, (double Near, double At) limits) =>
        Expr.Less(value, limits.Near) + Expr.Less(value, limits.At);

    private sealed record Test(Expr Closeness, string Cause);
}
