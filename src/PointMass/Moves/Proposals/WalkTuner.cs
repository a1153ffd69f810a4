namespace PointMass.Moves;

/// <summary>Tunes the <see cref="ParameterWalk"/> of a move.</summary>
internal abstract class WalkTuner(MoveSpec spec, ParameterWalk walk) : TunedMove(spec)
{
    // Near the best rate for a random walk in a few dimensions.
    private const double WantedAcceptance = 0.3;

    // A walk may run only now and then, so it keeps adapting faster than the gain alone would let it.
    private const double LeastGain = 0.2;

    private const int FewestToJudge = 10;

    private AcceptanceCounts independent;

    public override double[] Tuning
    {
        get => [walk.StepSize, walk.IndependenceShare, walk.Proposals, .. walk.Close?.Numbers ?? []];
        set
        {
            (walk.StepSize, walk.IndependenceShare, walk.Proposals) = (value[0], value[1], (int)value[2]);
            walk.Close?.Numbers = value[3..];
        }
    }

    protected string WalkSettings => Invariant($"{walk.Proposals} proposals, {walk.IndependenceShare:P0} from the t");

    /// <summary>
    /// Favours independence proposals as far as they were accepted, and makes more of them where they seldom are.
    /// </summary>
    public override void EndWindow(WarmupFindings findings)
    {
        walk.Close?.Refit();
        if (independent.Proposed >= FewestToJudge)
        {
            (walk.IndependenceShare, walk.Proposals) = independent.Rate switch
            {
                > 0.68 => (0.95, 1),
                > 0.5 => (0.95, 2),
                > 0.25 => (0.88, 3),
                > 0.1 => (0.5, 4),
                _ => (0.2, 4),
            };
            independent = default;
        }
    }

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain)
    {
        walk.Teach();
        if (walk.WasIndependent)
        {
            independent += walk.Last;
        }
        else if (walk.Last.Proposed > 0)
        {
            walk.StepSize *= Math.Exp(Math.Max(gain, LeastGain) * (walk.Last.Rate - WantedAcceptance));
        }
    }
}
