using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>By site: the size of a random-walk step, and the share of fresh draws.</summary>
internal sealed record SweepTuning(double[] StepSizes, double[] FreshShares);

/// <summary>Tunes each site of a sweep.</summary>
internal sealed class SweepTuner(MoveSpec spec, CompiledGraph model, SweepPlan plan, string name, bool fitsSites = false)
    : TunedMove<SweepTuning>(spec)
{
    private const double WantedAcceptance = 0.3;

    // A tuned step is about this many standard deviations of the full conditional.
    private const double StepsPerSd = 2.3;

    // A longer step on the unconstrained scale says little about the sd on the state's own scale.
    private const double LongestLinearStep = 2;

    // Fresh draws get the greater share if more of them than this are accepted, and else none: a walk would do as well.
    private const double LeastFreshRate = 0.35, TrialShare = 0.3, MostFreshShare = 0.85;
    private const int FewestToJudge = 10;

    private readonly SweepMove sweep = new(model, plan);
    private readonly AcceptanceCounts[] fresh = new AcceptanceCounts[plan.Sites.Length];
    private int fits;

    /// <summary>A sweep that belongs to no family, for use while a chain looks for its start.</summary>
    public SweepTuner(CompiledGraph model, SweepPlan plan)
        : this(new MoveSpec("search"), model, plan, "search")
    {
    }

    public override SweepMove Move => sweep;

    public override SweepTuning Tuning
    {
        get => new(sweep.StepSizes, Array.ConvertAll(sweep.Fits, fit => fit.Share));
        set
        {
            value.StepSizes.CopyTo(sweep.StepSizes, 0);
            for (int i = 0; i < sweep.Fits.Length; i++)
            {
                sweep.Fits[i] = sweep.Fits[i] with { Share = value.FreshShares[i] };
            }
        }
    }

    /// <summary>Sites get a trial of fresh draws from their first two fits, and keep them for as long as they do well.</summary>
    public override void Learn(PosteriorApproximation learned)
    {
        fits++;
        for (int i = 0; i < sweep.Fits.Length && fitsSites; i++)
        {
            var (unknown, isJudged) = (plan.Sites[i].Unknown, fresh[i].Proposed >= FewestToJudge);
            double share = isJudged && fresh[i].Rate > LeastFreshRate ? MostFreshShare
                : fits <= 2 ? TrialShare
                : isJudged ? 0 : sweep.Fits[i].Share;
            sweep.Fits[i] = SiteFit.Of(unknown, learned, share);
            fresh[i] = isJudged ? default : fresh[i];
        }
    }

    /// <summary>By slot: each site's standard deviation given all else, as its step size implies.</summary>
    public void WriteConditionalSds(double[] values, double[] sds)
    {
        foreach (var (i, site) in plan.Sites.Index())
        {
            var (unknown, step, transform) = (site.Unknown, sweep.StepSizes[i], UnconstrainingTransform.Of(site.Unknown));
            if (!unknown.IsInteger && !transform.IsIdentity)
            {
                step = Math.Min(step, LongestLinearStep) * transform.Jacobian(values[unknown.Slot]);
            }

            sds[unknown.Slot] = step / StepsPerSd;
        }
    }

    public override MoveSummary Describe() => new(name, string.Join(", ", Spec.Targets));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain)
    {
        ReadOnlySpan<double> factors = [Math.Exp(-WantedAcceptance * gain), Math.Exp((1 - WantedAcceptance) * gain)];
        for (int i = 0; i < sweep.StepSizes.Length; i++)
        {
            if (sweep.WasFresh[i])
            {
                fresh[i] += AcceptanceCounts.Of(sweep.Accepted[i]);
                continue;
            }

            double step = sweep.StepSizes[i] * factors[sweep.Accepted[i] ? 1 : 0];
            sweep.StepSizes[i] = double.MinNative(double.MaxNative(step, sweep.LeastStep(i)), sweep.GreatestStep(i));
        }
    }
}
