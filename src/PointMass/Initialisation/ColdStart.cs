using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Initialisation;

/// <summary>
/// Takes a chain from nothing to near the posterior. The states are found first, with the parameters held near their priors'
/// centres: freed too soon, a variance would explain the poor states and hold them there.
/// </summary>
internal static class ColdStart
{
    private const int Cells = 16;

    /// <summary>
    /// False if no values were found that make the data possible. The state then holds the last that were tried.
    /// </summary>
    public static bool TryRun(MoveFactory factory, ChainState state, double[]? given, CancellationToken cancellation)
    {
        var structure = factory.Structure;
        var guess = new FirstGuess(structure, given);
        if (!new FeasibleSearch(structure, guess, state, cancellation).TryRun())
        {
            return false;
        }


        bool hasCoupledCounts = structure.Layers.Length > 1 && Array.Exists(structure.Layers, CountAnnealing.Applies);
        if (hasCoupledCounts && !structure.Layers.Any(layer => layer.Layer.Slots.Any(guess.IsGiven)))
        {
            CountAnnealing.Run(structure, state, 8 * guess.DataSize, cancellation);
        }

        var searches = structure.Layers.Where(layer => !Array.TrueForAll(layer.Layer.Slots, guess.IsGiven))
            .Select(layer => new PathSearch(structure.Model, layer, Cells, Precision.Single)).ToList();
        var sweeps = Schedule.OnceEach([.. factory.SingleSiteSweeps, .. factory.Sweep(SweepKind.Ties)]);
        var parameters = Schedule.OnceEach(factory.ParameterMoves);
        double widest =
            8 * Math.Max(guess.DataSize, structure.Graph.Unknowns.Max(unknown => Math.Abs(state.Values[unknown.Slot])));
        double narrowest = 0.1 * Math.Min(1, DataStep(structure.Graph.Nodes));
        foreach (bool freeParameters in new[] { false, false, true, true })
        {
            // Windows close in over many decades, so that the data's units do not matter.
            for (double width = widest; width > narrowest; width /= Math.Max(2.5, Math.Pow(widest / narrowest, 1.0 / 40)))
            {
                cancellation.ThrowIfCancellationRequested();
                searches.ForEach(search => search.Step(state, width));
                sweeps.Run(state, gain: 1.5);
                sweeps.Run(state, gain: 1.5);
                if (freeParameters)
                {
                    parameters.Run(state, gain: 1);
                }
            }
        }

        return true;
    }

    /// <summary>The typical distance between neighbouring observations; 1 if they never differ.</summary>
    private static double DataStep(NodeGraph graph)
    {
        double[] observed = [.. graph.Nodes.Where(node => node.Kind == NodeKind.Observed).Select(node => node.Value)];
        double[] steps = [.. observed.Skip(1).Zip(observed, (a, b) => Math.Abs(a - b)).Where(step => step > 0)];
        Array.Sort(steps);
        return steps.Length == 0 ? 1 : steps[steps.Length / 2];
    }
}
