using PointMass.Inference;
using PointMass.Moves;
using PointMass.Switches;

namespace PointMass.Initialisation;

/// <summary>
/// Takes a chain from nothing to near the posterior. It draws a start from the search for modes, if one was made. Alone, it
/// starts near the priors' centres. If a skeleton from the whole prior fits far better, it starts there too, and a mixture gets
/// further starts of its own. It goes on from a later start if that is clearly better once settled.
/// </summary>
internal sealed class ColdStart
{
    // Attempts to find feasible values: a few before the search, and the rest only if that fails too.
    private const int FirstAttempts = 2, AllAttempts = 6;

    // A filter's draw of the states can fail.
    private const int MostDraws = 20;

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
    /// <param name="factory">The chain's moves, with what the search for modes found.</param>
    /// <param name="state">The chain.</param>
    /// <param name="given">The user's starting values by node, NaN where there is none; or null.</param>
    /// <param name="cancellation">Abandons it.</param>
    /// <param name="number">The chain's, from 1.</param>
    public static bool TryRun(
        MoveFactory factory, ChainState state, double[]? given, CancellationToken cancellation, int number = 1)
    {
        var start = new ColdStart(factory, state, given, cancellation);
        if (Array.Exists(start.guess.Nodes, start.guess.IsGiven))
        {
            return start.TryAlone();
        }

        if (factory.Context.Search is { } search && (search.Map is { } map
            ? start.TryDraw(map, SummedForm.Of(factory.Structure, search.Filter)!.Density)
            : search.Starts.ElementAtOrDefault(number - 1) is { } found && start.TryAt(found)))
        {
            return true;
        }

        bool hasStarted = start.TryAlone();
        if (hasStarted && factory.Structure.Switches.IsOn(Mechanism.Images))
        {
            start.TakeSides(isEven: number % 2 == 0);
        }

        return hasStarted;
    }

    /// <summary>
    /// Of two images that have just the same mass, odd and even chains take one each. R-hat then sees whether it matters.
    /// </summary>
    private void TakeSides(bool isEven)
    {
        foreach (var (_, symmetry, _) in structure.Symmetries.At(state.Values).Where(image => image.IsExact))
        {
            double[] image = [.. state.Values];
            symmetry.Apply(image);
            double side = symmetry.Slots.Sum(slot => (image[slot] - state.Values[slot]) * (2 + Math.Sin(slot)));
            if (side > 0 == isEven && Uses(Mechanism.Images))
            {
                TryAt(image);
            }
        }
    }

    private bool TryAt(double[] values)
    {
        values.CopyTo(state.Values, 0);
        bool isFeasible = feasible.IsFeasible();
        if (isFeasible)
        {
            settling.RunFromDraw();
        }

        return isFeasible;
    }

    private bool TryDraw(ModeMap map, SummedDensity density)
    {
        for (int draw = 0; draw < MostDraws; draw++)
        {
            var member = map.Draw(state.Random);
            guess.Fill(state.Values, state.Random, scatter: 0);
            if (double.IsFinite(density.Draw(member.Point, member.Hint, state.Values, state.Random)) && TryAt(state.Values))
            {
                return true;
            }
        }

        return false;
    }

    private bool TryAlone()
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
