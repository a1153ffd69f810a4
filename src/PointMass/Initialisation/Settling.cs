using PointMass.Compilation;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Switches;

namespace PointMass.Initialisation;

/// <summary>
/// Takes feasible values to near the posterior. The states are found first, with the parameters held: freed too soon, a variance
/// would explain the poor states and hold them there.
/// </summary>
internal sealed class Settling
{
    private const int Cells = 16, MostWidths = 40, DrawsForMass = 40, RoundsGivenStates = 20;

    // Where Gaussian states are summed out, a step of one unknown costs the whole integral, and NUTS closes in sooner. Cycles.
    private const double WorkBesideIntegral = 2e8;

    // Step sizes start from nothing, so they adapt much faster than in warm-up.
    private const double SweepGain = 1.5, ParameterGain = 1, GainForMass = 0.3;

    // A scan moves the chain if it shows a place this much more probable. Less could be an error of its approximation.
    private const double ClearlyHigher = 8;
    private const int MostScans = 3;

    // A component is idle if its weight can go this far on its free scale for a loss of log density under the second number. Each
    // observation that needs the component costs about 4.
    private const double WeightShift = 5, LossIfIdle = 12;

    private readonly MoveFactory factory;
    private readonly ChainState state;
    private readonly FirstGuess guess;
    private readonly CancellationToken cancellation;
    private readonly List<PathSearch> searches;
    private readonly Schedule sweeps, parameters;
    private readonly double narrowest;

    public Settling(MoveFactory factory, ChainState state, FirstGuess guess, CancellationToken cancellation)
    {
        (this.factory, this.state, this.guess, this.cancellation) = (factory, state, guess, cancellation);
        searches = [.. Structure.Layers.Where(layer => !Array.TrueForAll(layer.Layer.Slots, guess.IsGiven))
            .Select(layer => new PathSearch(Structure.Model, layer, Cells, Precision.Single))];
        sweeps = Schedule.OnceEach([.. factory.SingleSiteSweeps, .. factory.Sweep(SweepKind.Ties)]);
        parameters = Schedule.OnceEach(factory.ParameterMoves);
        narrowest = 0.1 * Math.Min(1, DataScale.TypicalStep(Structure.Graph.Nodes));
    }

    /// <summary>
    /// Whether the last scans saw each parameter's whole range with all else that matters summed out, and summed out well.
    /// Nothing is then left for another start to find.
    /// </summary>
    public bool ScansWereConclusive { get; private set; }

    /// <summary>The work of two calls of <see cref="LogMass"/>, which is most of what a further start costs.</summary>
    public double WorkOfComparison => 2 * DrawsForMass * WorkOfRound;

    private double WorkOfRound => (2 * sweeps.Work) + parameters.Work;

    private ModelStructure Structure => factory.Structure;

    public void Run()
    {
        // Where all states are summed out, those left to the sweeps are parameters in all but their number.
        if (searches.Count > 0 || Structure.Graph.Rewriting.States is null)
        {
            CloseIn(freeParameters: false);
            CloseIn(freeParameters: false);
        }

        if (Structure.MixingWeights.Length > 0 && Structure.Switches.Uses(Mechanism.HeldMixingWeights))
        {
            // Freed too soon, the weight of a component that starts far from the data would fall to zero and leave it there.
            ScanUntilStill(parameter => !Structure.MixingWeights.Contains(parameter));
        }

        CloseIn(freeParameters: true);
        ScanUntilStill(_ => true);
        CloseIn(freeParameters: true);
    }

    /// <summary>
    /// Takes the place of <see cref="Run"/> for a draw from near the posterior. Only the step sizes must be found.
    /// </summary>
    public void RunFromDraw()
    {
        for (int round = 0; round < RoundsGivenStates; round++)
        {
            sweeps.Run(state, SweepGain);
            sweeps.Run(state, SweepGain);
            parameters.Run(state, ParameterGain);
        }
    }

    /// <summary>Takes the place of <see cref="Run"/> where the states are the better guess: the parameters go first.</summary>
    public void RunFromStates()
    {
        for (int round = 0; round < RoundsGivenStates; round++)
        {
            parameters.Run(state, ParameterGain);
        }

        CloseIn(freeParameters: true);
    }

    /// <summary>
    /// A rough log of the posterior mass about the chain: its density, times each state's standard deviation given the others. By
    /// density alone, a series whose variance had collapsed would always win. The chain moves on meanwhile, since one draw's is
    /// noisy.
    /// </summary>
    public double LogMass()
    {
        var density = new LogFullConditional(Structure.Model, [.. Structure.Graph.Unknowns.Select(unknown => unknown.Slot)]);
        double total = 0;
        for (int draw = 0; draw < DrawsForMass; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            sweeps.Run(state, GainForMass);
            sweeps.Run(state, GainForMass);
            parameters.Run(state, GainForMass);
            total += density.Total(state.Values) + factory.ConditionalSds(state.Values).Where(sd => sd > 0).Sum(Math.Log)
                + Structure.Parameters.Sum(parameter =>
                    UnconstrainingTransform.Of(parameter).LogJacobian(state.Values[parameter.Slot]));
        }

        return total / DrawsForMass;
    }

    /// <summary>Whether the data have next to no use for some component of a mixture, as it now stands.</summary>
    public bool HasIdleComponent() => Array.Exists(Structure.MixingWeights, weight =>
    {
        double[] values = [.. state.Values];
        var (density, transform) = (new LogFullConditional(Structure.Model, [weight.Slot]), UnconstrainingTransform.Of(weight));
        double here = density.Total(values), free = transform.ToFree(values[weight.Slot]);
        double LossAt(double shifted)
        {
            values[weight.Slot] = transform.FromFree(shifted);
            return here - density.Total(values);
        }

        return LossAt(free - WeightShift) < LossIfIdle || LossAt(free + WeightShift) < LossIfIdle;
    });

    /// <summary>Returns what puts the chain and its step sizes back as they are now.</summary>
    public Action Remember()
    {
        double[] values = [.. state.Values];
        var tunings =
            sweeps.Turns.Concat(parameters.Turns).Select(turn => (turn.Move, Tuning: turn.Move.PackedTuning)).ToList();
        return () =>
        {
            values.CopyTo(state.Values, 0);
            tunings.ForEach(saved => saved.Move.PackedTuning = saved.Tuning);
        };
    }

    /// <summary>Windows close in over many decades, so that the data's units do not matter.</summary>
    private void CloseIn(bool freeParameters)
    {
        double widest = 8 * Math.Max(guess.DataSize, Structure.States.Select(unknown => Math.Abs(state.Values[unknown.Slot]))
            .DefaultIfEmpty().Max());
        double shrinkage = Math.Max(2.5, Math.Pow(widest / narrowest, 1.0 / MostWidths));
        double allowed = Structure.Graph.Rewriting.Gaussian is null ? double.PositiveInfinity : WorkBesideIntegral;

        // Effects that were left at their centres would let their scale collapse, so they get a round in any case.
        double spent = freeParameters ? 0 : -WorkOfRound;
        for (double width = widest; width > narrowest && (spent += WorkOfRound) < allowed; width /= shrinkage)
        {
            cancellation.ThrowIfCancellationRequested();
            searches.ForEach(search => search.Step(state, width));
            sweeps.Run(state, SweepGain);
            sweeps.Run(state, SweepGain);
            if (freeParameters)
            {
                parameters.Run(state, ParameterGain);
            }
        }
    }

    private void ScanUntilStill(Func<Unknown, bool> isFree)
    {
        for (int scans = 0; scans < MostScans && JumpByScans(isFree);)
        {
            scans++;
        }
    }

    /// <summary>Scans each free parameter's whole range in turn, and says whether that moved any of them.</summary>
    private bool JumpByScans(Func<Unknown, bool> isFree)
    {
        var (scanners, work) = factory.Registry.Get<ScanFamily>().Scanners;
        bool jumped = false;
        ScansWereConclusive = Structure.Graph.Stored.All.Length == 0 && Structure.States.All(state => !state.IsInteger);
        var free = scanners.Where(scanner => isFree(scanner.Target.Parameter) && !guess.IsGiven(scanner.Target.Parameter.Slot));
        foreach (var scanner in free)
        {
            cancellation.ThrowIfCancellationRequested();
            var profile = scanner.Scan(state, work);
            ScansWereConclusive &= profile is not null && scanner.IsNearlyNormal;
            if (profile is not null && Weights.Draw(state.Random, profile.Weights(power: 1)) is var cell
                && profile.Heights[cell] > scanner.HeightAtStart + ClearlyHigher && Structure.Switches.Uses(Mechanism.ScanJumps))
            {
                jumped |= TryJump(scanner, profile.Points[cell]);
            }
        }

        ScansWereConclusive &= !jumped && (Structure.Field is not null || !Structure.States.Any());
        return jumped;
    }

    /// <summary>The carried unknowns are drawn, since at their mode they would make their variance look too small.</summary>
    private bool TryJump(Scanner scanner, double point)
    {
        double[] moved = [.. state.Values];
        scanner.Put(point, moved);
        scanner.Settle(moved);
        bool isPossible = double.IsFinite(scanner.Filter.DrawStates(moved, state.Random) + scanner.LogDensity(moved));
        (isPossible ? moved : state.Values).CopyTo(state.Values, 0);
        return isPossible;
    }
}
