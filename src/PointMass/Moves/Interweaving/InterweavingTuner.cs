using PointMass.Switches;

namespace PointMass.Moves;

internal sealed record InterweavingTuning(double StepSize, int Proposals, EffectLikelihood Likelihood);

/// <summary>
/// The interweaving moves of all the scales, in turn. It tunes their steps, and fits their effects' likelihoods.
/// </summary>
internal sealed class InterweavingTuner : TunedMove<InterweavingTuning[]>, IMove
{
    // A random walk takes many steps to leave the neck. In a small model they cost little beside keeping a draw, so it takes
    // as many as this many processor cycles pay for.
    private const double NegligibleWork = 3e4, FewestProposals = 2, MostProposals = 16;

    // The likelihoods are fitted after this many steps, and again when the steps have grown by this factor.
    private const int FirstFit = 50, Growth = 4;

    // A fit takes a gradient for each direction, and a few directions are too few for more effects.
    private const int MostEffectsToFit = 1000;

    private readonly ModelStructure structure;
    private readonly InterweavingMove[] moves;
    private readonly ScaleTuner[] tuners;
    private readonly AcceptanceCounts[] lasts;
    private int steps, nextFit = FirstFit;

    public InterweavingTuner(MoveSpec spec, ModelStructure structure, InterweavingMove[] moves)
        : base(spec)
    {
        (this.structure, this.moves, lasts) = (structure, moves, new AcceptanceCounts[moves.Length]);
        tuners = Array.ConvertAll(moves, move => new ScaleTuner(move));
        SetProposals();
    }

    public override IMove Move => this;

    public double Work { get; private set; }

    public override InterweavingTuning[] Tuning
    {
        get => Array.ConvertAll(moves, move => new InterweavingTuning(move.StepSize, move.Proposals, move.Likelihood));
        set
        {
            foreach (var (move, tuning) in moves.Zip(value))
            {
                (move.StepSize, move.Proposals, move.Likelihood) = tuning;
            }

            Work = moves.Sum(move => move.Work);
        }
    }

    public AcceptanceCounts Step(ChainState state)
    {
        var counts = default(AcceptanceCounts);
        for (int turn = 0; turn < moves.Length; turn++)
        {
            int i = state.RunsBackwards ? moves.Length - 1 - turn : turn;
            counts += lasts[i] = moves[i].Step(state);
        }

        return counts;
    }

    public override MoveReport EndWindow(Window window)
    {
        nextFit = window.IsLate ? 0 : nextFit;
        SetProposals();
        return new() { SawRareRegions = Spec.Flag("funnel") };
    }

    public override void StartSampling()
    {
        base.StartSampling();
        Array.ForEach(tuners, tuner => tuner.EndTrial());
        SetProposals();
    }

    public override MoveSummary Describe() => new(
        Spec.Family,
        string.Join(", ", Spec.Targets),
        moves.Sum(move => move.Likelihood.Directions.Length) is > 0 and int count
            ? Invariant($"partly centred in {count} directions")
            : "");

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain)
    {
        for (int i = 0; i < moves.Length; i++)
        {
            tuners[i].Adapt(lasts[i], gain);
        }

        if (++steps == nextFit)
        {
            nextFit *= Growth;
            foreach (var tuner in tuners.Where(own => CanFit(own.Move)))
            {
                tuner.Try(EffectLikelihood.Fit(new(structure.Forms, tuner.Move.Coordinates, structure.Model), [.. state.Values]));
            }

            SetProposals();
        }
    }

    private void SetProposals()
    {
        int proposals = (int)Math.Clamp(NegligibleWork / moves.Sum(move => move.WorkOfProposal), FewestProposals, MostProposals);
        Array.ForEach(moves, move => move.Proposals = proposals);
        Work = moves.Sum(move => move.Work);
    }

    private bool CanFit(InterweavingMove move) => move.Scale.Lower >= 0 && move.Coordinates.Positions.Length <= MostEffectsToFit
        && structure.Switches.Uses(Mechanism.PinnedDirections);
}
