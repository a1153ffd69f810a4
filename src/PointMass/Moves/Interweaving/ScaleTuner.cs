namespace PointMass.Moves;

/// <summary>
/// Tunes the interweaving move of one scale. A likelihood that is far from normal steers the effects worse than none does, so
/// each fit takes turns with the flat likelihood for a while, and is kept only if the scale jumps clearly further with it.
/// </summary>
internal sealed class ScaleTuner(InterweavingMove move)
{
    private const double WantedAcceptance = 0.45, LongestStep = 2;

    // A new fit may allow far longer steps, so they keep adapting faster than the gain alone would let them.
    private const double LeastGain = 0.1;

    private const int StepsOfTrial = 80;
    private const double LeastGainInJumps = 1.3;

    private EffectLikelihood? onTrial;
    private EffectLikelihood lastFit = EffectLikelihood.Flat;
    private double jumpsIfFitted, jumpsIfFlat;
    private int steps;

    public InterweavingMove Move => move;

    public void Adapt(AcceptanceCounts last, double gain)
    {
        double growth = Math.Exp(Math.Max(gain, LeastGain) * (last.Rate - WantedAcceptance));
        move.StepSize = Math.Min(LongestStep, growth * move.StepSize);
        if (onTrial is null)
        {
            return;
        }

        bool wasFitted = move.Likelihood == onTrial;
        (wasFitted ? ref jumpsIfFitted : ref jumpsIfFlat) += move.SquaredJumps;
        move.Likelihood = wasFitted ? EffectLikelihood.Flat : onTrial;
        if (++steps == StepsOfTrial)
        {
            EndTrial();
        }
    }

    public void Try(EffectLikelihood fitted)
    {
        // From the neck of a funnel the data seem to say nothing.
        lastFit = 2 * fitted.Directions.Length < lastFit.Directions.Length ? lastFit : fitted;
        (onTrial, steps, jumpsIfFitted, jumpsIfFlat) = (lastFit.Directions is [] ? null : lastFit, 0, 0, 0);
        move.Likelihood = lastFit;
    }

    public void EndTrial()
    {
        if (onTrial is not null)
        {
            move.Likelihood = jumpsIfFitted >= LeastGainInJumps * jumpsIfFlat ? onTrial : EffectLikelihood.Flat;
            onTrial = null;
        }
    }
}
