using PointMass.Moves;

namespace PointMass.Initialisation;

/// <summary>
/// Takes a chain from nothing to near the posterior. It starts near the priors' centres, differently for each chain. If a search
/// of the whole prior finds a far better place, it starts there too, and goes on from there if that is clearly better once
/// settled.
/// </summary>
internal sealed class ColdStart
{
    // Attempts to find feasible values: a few before the search, and the rest only if that fails too.
    private const int FirstAttempts = 2, AllAttempts = 6;

    private readonly ModelStructure structure;
    private readonly ChainState state;
    private readonly CancellationToken cancellation;
    private readonly FirstGuess guess;
    private readonly FeasibleSearch feasible;
    private readonly Settling settling;

    private ColdStart(MoveFactory factory, ChainState state, double[]? given, CancellationToken cancellation)
    {
        (structure, this.state, this.cancellation) = (factory.Structure, state, cancellation);
        guess = new FirstGuess(structure, given);
        feasible = new FeasibleSearch(structure, guess, state, cancellation);
        settling = new Settling(factory, state, guess, cancellation);
    }

    /// <summary>False if no values were found that make the data possible. The state then holds the last try.</summary>
    public static bool TryRun(MoveFactory factory, ChainState state, double[]? given, CancellationToken cancellation) =>
        new ColdStart(factory, state, given, cancellation).TryRun();

    private bool TryRun()
    {
        if (!TryNearCentres(0, FirstAttempts))
        {
            return (IsSearchPromising() && TrySearched()) || TryNearCentres(FirstAttempts, AllAttempts);
        }

        if (settling.ScansWereConclusive || !IsSearchPromising())
        {
            return true;
        }

        // A log mass is rough, and starts that differ between chains make R-hat more telling.
        double toBeat = settling.LogMass() + 4 + (0.5 * Math.Sqrt(structure.Graph.Unknowns.Count));
        var restore = settling.Remember();
        if (!TrySearched() || !(settling.LogMass() > toBeat))
        {
            restore();
        }

        return true;
    }

    private bool TryNearCentres(int firstAttempt, int attempts)
    {
        guess.Chosen.Clear();
        if (!feasible.TryRun(firstAttempt, attempts))
        {
            return false;
        }

        bool hasCoupledCounts = structure.Layers.Length > 1 && Array.Exists(structure.Layers, CountAnnealing.Applies);
        if (hasCoupledCounts && !structure.Layers.Any(layer => layer.Layer.Slots.Any(guess.IsGiven)))
        {
            CountAnnealing.Run(structure, state, 8 * guess.DataSize, cancellation);
        }

        settling.Run();
        return true;
    }

    private bool IsSearchPromising() => new SkeletonSearch(structure, guess).TryRun(state.Random, cancellation);

    /// <summary>Its skeleton already fits the data, so counts need no annealing.</summary>
    private bool TrySearched()
    {
        if (!feasible.TryRun(0, attempts: 1))
        {
            return false;
        }

        settling.Run();
        return true;
    }
}
