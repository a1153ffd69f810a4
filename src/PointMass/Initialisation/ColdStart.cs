using PointMass.Moves;

namespace PointMass.Initialisation;

/// <summary>
/// Takes a chain from nothing to near the posterior. It starts near the priors' centres, differently for each chain. If a search
/// of the whole prior finds a far better place, it starts there too, and goes on from whichever is clearly better once settled.
/// </summary>
internal static class ColdStart
{
    // The searched start is tried if its skeleton is this much better, in log density.
    private const double WorthTrying = 20;

    private const int Attempts = 6, AttemptsBesideAnother = 2;

    /// <summary>
    /// False if no values were found that make the data possible. The state then holds the last that were tried.
    /// </summary>
    public static bool TryRun(MoveFactory factory, ChainState state, double[]? given, CancellationToken cancellation)
    {
        var (structure, guess) = (factory.Structure, new FirstGuess(factory.Structure, given));
        var (feasible, settling) =
            (new FeasibleSearch(structure, guess, state, cancellation), new Settling(factory, state, guess, cancellation));
        (Action Restore, double LogMass)? searched = null;
        if (new SkeletonSearch(structure, guess).Run(state.Random, cancellation) > WorthTrying && feasible.TryRun(attempts: 1))
        {
            settling.Run();
            searched = (settling.Remember(), settling.LogMass());
        }

        guess.Chosen.Clear();
        bool isFeasible = feasible.TryRun(searched is null ? Attempts : AttemptsBesideAnother);
        if (isFeasible)
        {
            bool hasCoupledCounts = structure.Layers.Length > 1 && Array.Exists(structure.Layers, CountAnnealing.Applies);
            if (hasCoupledCounts && !structure.Layers.Any(layer => layer.Layer.Slots.Any(guess.IsGiven)))
            {
                CountAnnealing.Run(structure, state, 8 * guess.DataSize, cancellation);
            }

            settling.Run();
        }

        // The log mass of one draw is noisy, and starts that differ between chains make R-hat more telling.
        double margin = 5 + (2 * Math.Sqrt(structure.Graph.Unknowns.Count));
        if (searched is var (restore, logMass) && (!isFeasible || logMass > settling.LogMass() + margin))
        {
            restore();
        }

        return isFeasible || searched is not null;
    }
}
