namespace PointMass.Moves;

/// <inheritdoc cref="ParameterWalk"/>
internal sealed record WalkTuning(double StepSize, double IndependenceShare, int Proposals, ParameterFit? Close);

/// <summary>Tunes the <see cref="ParameterWalk"/> of a move.</summary>
internal sealed class WalkTuner(ParameterWalk walk)
{
    // Near the best rate for a random walk in a few dimensions.
    private const double WantedAcceptance = 0.3;

    // A walk may run only now and then, so it keeps adapting faster than the gain alone would let it.
    private const double LeastGain = 0.2;
    private const int FewestToJudge = 10;

    private AcceptanceCounts independent;

    public WalkTuning Tuning
    {
        get => new(walk.StepSize, walk.IndependenceShare, walk.Proposals, walk.Close?.Fit);
        set
        {
            (walk.StepSize, walk.IndependenceShare, walk.Proposals, _) = value;
            walk.Close?.Fit = value.Close;
        }
    }

    public string Settings => FormattableString.Invariant(
        $"{walk.Proposals} proposal{(walk.Proposals == 1 ? "" : "s")} a step, {100 * walk.IndependenceShare:F0}% ")
        + "drawn from a fitted t distribution";

    /// <summary>
    /// Favours independence proposals as far as they were accepted, and makes more of them where they seldom are.
    /// </summary>
    public void EndWindow()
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

    /// <summary>Call after each step.</summary>
    public void Adapt(double gain)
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
