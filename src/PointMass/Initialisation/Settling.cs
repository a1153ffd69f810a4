using PointMass.Compilation;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Initialisation;

/// <summary>
/// Takes feasible values to near the posterior. The states are found first, with the parameters held: freed too soon, a variance
/// would explain the poor states and hold them there.
/// </summary>
internal sealed class Settling
{
    private const int Cells = 16, MostWidths = 40, DrawsForMass = 40;

    // Step sizes start from nothing, so they adapt much faster than in warm-up.
    private const double SweepGain = 1.5, ParameterGain = 1, GainForMass = 0.3;

    // A scan moves the chain if it shows a place this much more probable. Less could be an error of its approximation.
    private const double ClearlyHigher = 8;
    private const int MostScans = 3;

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

    private ModelStructure Structure => factory.Structure;

    public void Run()
    {
        CloseIn(freeParameters: false);
        CloseIn(freeParameters: false);
        CloseIn(freeParameters: true);
        for (int scans = 0; scans < MostScans && JumpByScans();)
        {
            scans++;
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

    /// <summary>Returns what puts the chain and its step sizes back as they are now.</summary>
    public Action Remember()
    {
        double[] values = [.. state.Values];
        var tunings =
            sweeps.Turns.Concat(parameters.Turns).Select(turn => (turn.Move, Tuning: turn.Move.Tuning.ToArray())).ToList();
        return () =>
        {
            values.CopyTo(state.Values, 0);
            tunings.ForEach(saved => saved.Move.Tuning = saved.Tuning);
        };
    }

    /// <summary>Windows close in over many decades, so that the data's units do not matter.</summary>
    private void CloseIn(bool freeParameters)
    {
        double widest = 8 * Math.Max(guess.DataSize, Structure.States.Select(unknown => Math.Abs(state.Values[unknown.Slot]))
            .DefaultIfEmpty().Max());
        for (double width = widest; width > narrowest; width /= Math.Max(2.5, Math.Pow(widest / narrowest, 1.0 / MostWidths)))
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

    /// <summary>Scans each parameter's whole range in turn, and says whether that moved any of them.</summary>
    private bool JumpByScans()
    {
        var (scanners, work) = factory.Registry.Get<ScanFamily>().ScannersOf(factory.Context);
        bool jumped = false;
        ScansWereConclusive = Structure.Graph.Stored.All.Length == 0 && Structure.States.All(state => !state.IsInteger);
        foreach (var scanner in scanners.Where(scanner => !guess.IsGiven(scanner.Target.Parameter.Slot)))
        {
            cancellation.ThrowIfCancellationRequested();
            var profile = scanner.Scan(state.Values, state.Random, work);
            ScansWereConclusive &= profile is not null && scanner.IsNearlyNormal;
            if (profile is not null && Weights.Draw(state.Random, profile.Weights(power: 1)) is var cell
                && profile.Heights[cell] > scanner.HeightAtStart + ClearlyHigher)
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
        scanner.Mode.Approximate(moved);
        bool isPossible =
            double.IsFinite(scanner.Mode.FromScores([.. scanner.Mode.Slots.Select(_ => state.Random.Normal())], moved));
        (isPossible ? moved : state.Values).CopyTo(state.Values, 0);
        return isPossible;
    }
}
