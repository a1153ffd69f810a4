using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Switches;

namespace PointMass.Initialisation;

/// <summary>
/// Finds values under which the data are possible, as count models need: no more cases than infections, no more survivors
/// than animals. It runs the ordinary moves on the <see cref="Penalised"/> model.
/// </summary>
internal sealed class FeasibleSearch(ModelStructure structure, FirstGuess guess, ChainState state, CancellationToken cancellation)
{
    private const int RoundsPerAttempt = 250;

    private readonly LogFullConditional exact =
        new(structure.Model, [.. structure.Graph.Unknowns.Select(unknown => unknown.Slot)]);

    private Func<bool>? search;

    /// <summary>Whether the state is, once its stored operations are up to date.</summary>
    public bool IsFeasible() => double.IsFinite(exact.Total(state.Values));

    /// <summary>Leaves a first guess in the state, and says whether it is feasible as it stands.</summary>
    public bool TryGuess() => double.IsFinite(new Scatter(structure, guess, exact, state).Fill(reach: 1));

    /// <summary>Leaves feasible values in the state, or returns false. Later attempts scatter the parameters further.</summary>
    public bool TryRun(int firstAttempt, int attempts)
    {
        var scatter = new Scatter(structure, guess, exact, state);
        for (int attempt = firstAttempt; attempt < attempts; attempt++)
        {
            if (double.IsFinite(scatter.Fill(reach: attempt == 1 ? 0 : 1 + attempt))
                || (structure.Switches.Uses(Mechanism.FeasibleSearch) && (search ??= Searcher())()))
            {
                return true;
            }
        }

        return false;
    }

    private Func<bool> Searcher()
    {
        var relaxed = new CompiledGraph(structure.Graph.With(Penalised.Of), structure.Model.Routines);
        SweepPlan[] plans =
        [
            new(structure.Graph, structure.Parameters.Select(parameter => new SweepSite(parameter))),
            structure.Sweep(SweepKind.Reals), structure.Sweep(SweepKind.Integers), structure.Sweep(SweepKind.Ties),
        ];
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
                    state.Work += sweep.Work;
                }

                if (IsFeasible())
                {
                    return true;
                }
            }

            return false;
        };
    }
}
