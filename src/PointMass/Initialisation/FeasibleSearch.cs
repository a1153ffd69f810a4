using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Initialisation;

/// <summary>
/// Finds values under which the data are possible, as count models need: no more cases than infections, no more survivors
/// than animals. It runs the ordinary moves on a relaxed model, in which a broken constraint costs a finite amount that
/// grows with how badly it is broken.
/// </summary>
internal sealed class FeasibleSearch(ModelStructure structure, FirstGuess guess, ChainState state, CancellationToken cancellation)
{
    private const int Attempts = 6, RoundsPerAttempt = 250;
    private const double Penalty = 1e4;

    /// <summary>Leaves feasible values in the state, or returns false.</summary>
    public bool TryRun()
    {
        var exact = new LogFullConditional(structure.Model, [.. structure.Graph.Unknowns.Select(unknown => unknown.Slot)]);
        Func<bool>? search = null;
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            guess.Fill(state.Values, state.Random, scatter: attempt == 1 ? 0 : 1 + attempt);
            if (double.IsFinite(exact.Total(state.Values)) || (search ??= Searcher(exact))())
            {
                return true;
            }
        }

        return false;
    }

    private static Family Relax(Family family)
    {
        var slacks = new List<Expr>();
        var seen = new HashSet<Expr>();
        for (var open = new Stack<Expr>([family.Template]); open.TryPop(out var part);)
        {
            if (part.Op == Op.Require)
            {
                slacks.Add(Expr.Max(0, -part.Arguments[0]));
            }

            // A constraint inside a mixture may be broken without harm.
            foreach (var argument in part.Arguments.Where(argument => part.Op != Op.LogAddExp && seen.Add(argument)))
            {
                open.Push(argument);
            }
        }

        // The root makes tiny distances count, and a very low density is flattened so that it stays above any broken constraint.
        var distance = Expr.Sum([.. slacks]);
        var broken = Expr.Max(Expr.Possible(-Penalty * (1 + distance + Expr.Sqrt(Expr.Sqrt(distance)))), -1e25);
        var logDensity = Expr.Possible(family.Template);
        var flattened = Expr.Max(logDensity, -100 - (10 * Expr.Log(Expr.Max(1, -logDensity / 100))));
        return family.With(Expr.Select(Expr.Less(double.NegativeInfinity, logDensity), flattened, broken));
    }

    private Func<bool> Searcher(LogFullConditional exact)
    {
        var relaxed = new CompiledGraph(structure.Graph.With(Relax), structure.Model.Routines);
        var singleSites = new SweepPlan(structure.Graph, structure.Graph.Unknowns.Select(unknown => new SweepSite(unknown)));
        SweepPlan[] plans = [singleSites, structure.Sweep(SweepKind.Ties)];
        var sweeps = plans.Where(sweep => sweep.Sites.Length > 0).Select(sweep => new SweepMove(relaxed, sweep)).ToList();
        var paths = structure.Layers.Select(layer => new PathSearch(relaxed, layer, cells: 16, Precision.Double)).ToList();
        return () =>
        {
            for (int round = 0; round < RoundsPerAttempt; round++)
            {
                cancellation.ThrowIfCancellationRequested();
                double reach = Math.Pow(8 * guess.DataSize, state.Random.Uniform());
                paths.ForEach(path => path.Step(state, width: 4 * reach));
                foreach (var sweep in sweeps)
                {
                    for (int i = 0; i < sweep.StepSizes.Length; i++)
                    {
                        double step = sweep.LeastStep(i) > 1 || round % 2 == 0 ? reach : Math.Pow(1e-3, state.Random.Uniform());
                        double greatest = sweep.GreatestStep(i) > 100 ? double.MaxValue : 2;
                        sweep.StepSizes[i] = Math.Clamp(step, sweep.LeastStep(i), greatest);
                    }

                    sweep.Step(state);
                }

                if (double.IsFinite(exact.Total(state.Values)))
                {
                    return true;
                }
            }

            return false;
        };
    }
}
