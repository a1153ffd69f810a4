using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>Tunes the step size at each site of a sweep.</summary>
internal sealed class SweepTuner(MoveSpec spec, CompiledGraph model, SweepPlan plan, string name)
    : TunedMove<double[]>(spec)
{
    private const double WantedAcceptance = 0.3;

    // A tuned step is about this many standard deviations of the full conditional.
    private const double StepsPerSd = 2.3;

    // A longer step on the unconstrained scale says little about the sd on the state's own scale.
    private const double LongestLinearStep = 2;

    private readonly SweepMove sweep = new(model, plan);

    /// <summary>A sweep that belongs to no family, for use while a chain looks for its start.</summary>
    public SweepTuner(CompiledGraph model, SweepPlan plan)
        : this(new MoveSpec("search"), model, plan, "search")
    {
    }

    public override SweepMove Move => sweep;

    /// <summary>The step size at each site.</summary>
    public override double[] Tuning
    {
        get => sweep.StepSizes;
        set => value.CopyTo(sweep.StepSizes, 0);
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
            double step = sweep.StepSizes[i] * factors[sweep.Accepted[i] ? 1 : 0];
            sweep.StepSizes[i] = double.MinNative(double.MaxNative(step, sweep.LeastStep(i)), sweep.GreatestStep(i));
        }
    }
}
