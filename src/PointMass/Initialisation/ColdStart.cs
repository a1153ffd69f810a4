using PointMass.Moves;
using PointMass.Switches;

namespace PointMass.Initialisation;

/// <summary>
/// Takes a chain from nothing to near the posterior. It starts near the priors' centres, differently for each chain. If a search
/// of the whole prior finds a far better place, it starts there too, and a mixture gets further starts of its own. It goes on
/// from a later start if that is clearly better once settled.
/// </summary>
internal sealed class ColdStart
{
    // Attempts to find feasible values: a few before the search, and the rest only if that fails too.
    private const int FirstAttempts = 2, AllAttempts = 6;

    // A mixture that has lost a component may need several parameters to jump at once, so it starts again. The data may
    // truly have no use for the component, so restarts after the first may take only this many processor cycles between them.
    private const double MostRestarts = 5, WorkOfRestarts = 2e9;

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

        if (!settling.ScansWereConclusive && IsSearchPromising())
        {
            KeepIfClearlyBetter(TrySearched);
        }

        foreach (var regimes in RegimeSplits.Of(structure).Where(_ => Uses(Mechanism.RegimeSplits)))
        {
            KeepIfClearlyBetter(() => TryFrom(regimes));
        }

        double affordable = Math.Min(MostRestarts, WorkOfRestarts / settling.WorkOfComparison);
        for (int restarts = 0; restarts < affordable && settling.HasIdleComponent() && Uses(Mechanism.IdleRestarts); restarts++)
        {
            KeepIfClearlyBetter(() => TryNearCentres(0, attempts: 1));
        }

        return true;
    }

    private void KeepIfClearlyBetter(Func<bool> tryStart)
    {
        // A log mass is rough, and starts that differ between chains make R-hat more telling.
        double toBeat = settling.LogMass() + 4 + (0.5 * Math.Sqrt(structure.Graph.Unknowns.Count));
        var restore = settling.Remember();
        if (!tryStart() || !(settling.LogMass() > toBeat))
        {
            restore();
        }
    }

    private bool TryNearCentres(int firstAttempt, int attempts)
    {
        guess.Chosen.Clear();
        if (!feasible.TryRun(firstAttempt, attempts))
        {
            return false;
        }

        bool hasCoupledCounts = structure.Layers.Length > 1 && Array.Exists(structure.Layers, CountAnnealing.Applies);
        if (hasCoupledCounts && !structure.Layers.Any(layer => layer.Layer.Slots.Any(guess.IsGiven))
            && Uses(Mechanism.CountAnnealing))
        {
            CountAnnealing.Run(structure, state, 8 * guess.DataSize, cancellation);
        }

        settling.Run();
        return true;
    }

    /// <summary>Fits the parameters to these states first. False if the model forbids them.</summary>
    private bool TryFrom(Dictionary<int, double> states)
    {
        guess.Chosen.Clear();
        foreach (var (slot, value) in states)
        {
            guess.Chosen[slot] = value;
        }

        if (!feasible.TryGuess())
        {
            return false;
        }

        settling.RunFromStates();
        return true;
    }

    private bool Uses(Mechanism mechanism) => structure.Switches.Uses(mechanism);

    private bool IsSearchPromising()
    {
        var search = new SkeletonSearch(structure, guess);
        bool isPromising = structure.Switches.IsOn(Mechanism.SkeletonSearch) && search.TryRun(state.Random, cancellation);
        state.Work += search.Work;
        return isPromising && Uses(Mechanism.SkeletonSearch);
    }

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
