using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>
/// The particle filter that proposes each state from its own law, or from a grid if asked. It takes any model that can be
/// simulated forward. Not thread-safe.
/// </summary>
internal sealed class BootstrapFilter : ParticleFilter
{
    private readonly ParticlePlan plan;
    private readonly ParticleGibbsSampler options;
    private readonly ParticleWeights ancestorWeights;
    private readonly Propagator[] propagators;
    private readonly LaneRoutine[] factors;

    public BootstrapFilter(CompiledGraph model, ParticlePlan plan, ParticleGibbsSampler options)
        : base(model, plan.Rows, options.Particles)
    {
        (this.plan, this.options, ancestorWeights) = (plan, options, new ParticleWeights(Particles, model.Routines));
        propagators =
            [.. plan.DrawForms.Select(form => new Propagator(form, plan.LawOf(form), Cloud, Weights, Noise, model.Routines))];
        factors = [.. plan.FactorForms.Select(form =>
            new LaneRoutine(form, [form.Extra(0) + Expr.Possible(form.Family.Template)], extras: 1, Particles, model.Routines))];
        Guide = options.Proposal == ParticleProposal.Grid ? new GridGuide(model, plan, options.Cells, Particles) : null;
        Work = (Guide?.Work ?? 0) + plan.Filters.SelectMany(stages => stages).Sum(stage =>
            (30.0 * Particles) + stage.Draws.Sum(use => propagators[use.Form].Work)
            + stage.Weights.Concat(options.AncestorSampling ? stage.Bridges ?? [] : []).Sum(use => factors[use.Form].Work));
    }

    /// <summary>Null if particles are drawn from their own laws alone.</summary>
    public GridGuide? Guide { get; }

    /// <summary>With no guide and no ancestor sampling, so that a pass can go wherever the model's own laws do.</summary>
    public static ParticleGibbsSampler Plain(int particles) =>
        new() { Particles = particles, AncestorSampling = false, ResampleBelow = 0.5 };

    public override void Prepare(double[] values, RandomStream random)
    {
        Guide?.Prepare(values);
        foreach (var propagator in propagators)
        {
            propagator.Prepare(values);
        }

        foreach (var factor in factors)
        {
            factor.Prepare(values);
        }

        Noise.Reseed(random);
    }

    protected override ParticleWeights? WeightsToResampleBy(int pass, int time) =>
        options.ResampleBelow >= 1 || Weights.EffectiveShare < options.ResampleBelow ? Weights : null;

    /// <summary>Weighs each particle's past by every factor that joins it to the reference's future, whatever the lag.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override int AncestorOfReference(int pass, int time, double[] values, RandomStream random)
    {
        if (!options.AncestorSampling || plan.Filters[pass][time].Bridges is not { } bridges)
        {
            return 0;
        }

        Weights.Logs.CopyTo(ancestorWeights.Logs);
        return Weigh(bridges, ancestorWeights, values) ? ancestorWeights.Draw(random) : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Resample(int pass, int time, Span<int> chosen, RandomStream random)
    {
        if (options.Resampling == Resampling.Systematic)
        {
            Weights.ResampleSystematically(chosen, random.Uniform());
        }
        else
        {
            Weights.Resample(chosen, Noise.NextUniforms());
        }

        Cloud.Inherit(time, chosen);
        Weights.Logs.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override bool TryAdvance(int pass, int time, double[] values, bool isConditional, RandomStream random)
    {
        var (stage, first) = (plan.Filters[pass][time], isConditional ? 1 : 0);
        for (int i = 0; i < stage.Slots.Length; i++)
        {
            propagators[stage.Draws[i].Form].Fill(stage.Slots[i], stage.Draws[i].Position, values, first, random);
        }

        Guide?.Redraw(stage, Cloud, Weights.Logs, values, first, random);
        return Weigh(stage.Weights, Weights, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Weigh(List<Use> uses, ParticleWeights target, double[] values)
    {
        foreach (var (form, position) in uses)
        {
            factors[form].SetExtra(0, target.AddressOfLogs);
            factors[form].SetOutput(0, target.AddressOfLogs);
            Cloud.Evaluate(factors[form], position, values);
        }

        return target.Normalise();
    }
}
