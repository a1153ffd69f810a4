using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

internal sealed record LaplaceTuning(WalkTuning Walk, double Noise);

/// <summary>Tunes the Laplace block update, and reports how well its approximation fits.</summary>
internal sealed class LaplaceTuner : TunedMove<LaplaceTuning>
{
    private const double WantedAcceptance = 0.4, LeastGain = 0.15;

    // With less noise than the first the states barely move. With more than the second they are all but drawn afresh.
    private const double UselessNoise = 0.1, NearlyIndependentNoise = 0.9;

    private readonly ModelStructure structure;
    private readonly ParameterBlock block;
    private readonly WalkTuner walk;
    private AcceptanceCounts refreshes;

    public LaplaceTuner(MoveSpec spec, ModelStructure structure, Unknown[] parameters)
        : base(spec)
    {
        (this.structure, block) = (structure, new ParameterBlock(parameters, 0, parameters.Length));
        Move = new LaplaceMove(structure.Model, structure.Field!, block);
        Move.Walk.Close = structure.Switches.Uses(Mechanism.RatioFit) ? new RatioFit(block) : null;
        walk = new WalkTuner(Move.Walk);
    }

    public override LaplaceMove Move { get; }

    public override LaplaceTuning Tuning
    {
        get => new(walk.Tuning, Scores.Noise);
        set => (walk.Tuning, Scores.Noise) = value;
    }

    private ScoreStep Scores => Move.Scores;

    /// <summary>The grid does worse on several layers, so there a lower rate is enough to leave it out.</summary>
    private double ConvincingAcceptance => structure.Layers.Length > 1 ? 0.45 : 0.7;

    public override void Learn(PosteriorApproximation learned)
    {
        block.Fit(learned, structure);
        Array.ConvertAll(structure.Field!.Slots, slot => learned.Means[slot]).CopyTo(Move.Centres, 0);
    }

    public override MoveReport EndWindow(Window window)
    {
        bool fitsWell = Scores.Noise > NearlyIndependentNoise && refreshes.Rate > ConvincingAcceptance;
        refreshes = default;
        walk.EndWindow();
        return new(Scores.Noise < UselessNoise ? Standing.Useless : fitsWell ? Standing.Good : Standing.Poor);
    }

    public override MoveSummary Describe() => new(
        Spec.Family,
        string.Join(", ", Spec.Targets),
        (Scores.Noise > NearlyIndependentNoise ? "states drawn afresh" : Invariant($"states moved by {Scores.Noise:G2} sd"))
        + (block.Size > 0 ? $"; {walk.Settings}" : ""));

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain)
    {
        refreshes += Move.Refreshes;
        Scores.Noise =
            Math.Min(1, Scores.Noise * Math.Exp(Math.Max(gain, LeastGain) * (Move.Refreshes.Rate - WantedAcceptance)));
        walk.Adapt(gain);
    }
}
