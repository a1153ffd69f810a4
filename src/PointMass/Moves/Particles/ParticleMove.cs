using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Conditional sequential Monte Carlo (Andrieu, Doucet and Holenstein 2010): a Gibbs step on the space of all particles, whose
/// marginal for the chosen path is the states' full conditional. Ancestor sampling (Lindsten, Jordan and Schön 2014) is one more
/// Gibbs step on that space. It is taken only when the particles are resampled, for otherwise ancestors are not random.
/// </summary>
internal sealed class ParticleMove : IMove
{
    private readonly ParticlePlan plan;
    private readonly ParticleGibbsSampler options;
    private readonly ParticleCloud cloud;
    private readonly ParticleWeights weights, ancestorWeights;
    private readonly NoiseSource noise;
    private readonly Propagator[] propagators;
    private readonly LaneRoutine[] factors;
    private readonly LogFullConditional conditional;
    private readonly double[] oldStates;
    private readonly int[] ancestors;
    private readonly bool[] wasResampled;

    public ParticleMove(CompiledGraph model, ParticlePlan plan, ParticleGibbsSampler options)
    {
        int count = options.Particles, longest = plan.Filters.Max(stages => stages.Length);
        (this.plan, this.options, cloud) = (plan, options, new ParticleCloud(plan.Rows, count));
        (weights, ancestorWeights) = (new ParticleWeights(count, model.Routines), new ParticleWeights(count, model.Routines));
        noise = new NoiseSource(count, model.Routines);
        propagators =
            [.. plan.DrawForms.Select(form => new Propagator(form, plan.LawOf(form), cloud, weights, noise, model.Routines))];
        factors = [.. plan.FactorForms.Select(form =>
            new LaneRoutine(form, [form.Extra(0) + Expr.Possible(form.Family.Template)], extras: 1, count, model.Routines))];
        (conditional, oldStates) = (new LogFullConditional(model, plan.States), new double[plan.States.Length]);
        (ancestors, wasResampled) = (new int[longest * count], new bool[longest]);
        Guide = options.Proposal == ParticleProposal.Grid ? new GridGuide(model, plan, options.Cells, count) : null;
        Work = conditional.Work + (Guide?.Work ?? 0) + plan.Filters.SelectMany(stages => stages).Sum(stage =>
            (30.0 * count) + stage.Draws.Sum(use => propagators[use.Form].Work)
            + stage.Weights.Concat(options.AncestorSampling ? stage.Bridges ?? [] : []).Sum(use => factors[use.Form].Work));
    }

    public double Work { get; }

    /// <summary>Null if particles are drawn from their own laws alone.</summary>
    public GridGuide? Guide { get; }

    /// <summary>The counts are of the times at which the new path leaves the old one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AcceptanceCounts Step(ChainState state)
    {
        double[] values = state.Values;
        Prepare(values);
        noise.Reseed(state.Random);
        var counts = default(AcceptanceCounts);
        foreach (var stages in plan.Filters)
        {
            int changed = Filter(stages, state) ? TraceBack(stages, weights.Draw(state.Random), values) : 0;
            counts += new AcceptanceCounts(changed, stages.Length);
        }

        if (double.IsFinite(conditional.Total(values)))
        {
            return counts;
        }

        // Only rounding can give an impossible path, as when a log-normal draw underflows to 0.
        for (int i = 0; i < oldStates.Length; i++)
        {
            values[plan.States[i]] = oldStates[i];
        }

        conditional.Settle(values);
        return counts with { Accepted = 0 };
    }

    private void Prepare(double[] values)
    {
        for (int i = 0; i < oldStates.Length; i++)
        {
            oldStates[i] = values[plan.States[i]];
        }

        Guide?.Prepare(values);
        foreach (var propagator in propagators)
        {
            propagator.Prepare(values);
        }

        foreach (var factor in factors)
        {
            factor.Prepare(values);
        }
    }

    /// <summary>The forward pass, with the chain's path as particle 0. False if no particle is possible.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Filter(Stage[] stages, ChainState state)
    {
        cloud.Clear();
        weights.Logs.Clear();
        for (int time = 0; time < stages.Length; time++)
        {
            var (slots, draws, completed, bridges) = stages[time];
            wasResampled[time] = time > 0 && (options.ResampleBelow >= 1 || weights.EffectiveShare < options.ResampleBelow);
            if (wasResampled[time])
            {
                Resample(time, options.AncestorSampling && bridges is not null ? AncestorOfReference(bridges, state) : 0, state);
            }

            for (int i = 0; i < slots.Length; i++)
            {
                propagators[draws[i].Form].Fill(slots[i], draws[i].Position, state.Values, state.Random);
            }

            Guide?.Redraw(stages[time], cloud, weights.Logs, state);
            if (!Weigh(completed, weights, state.Values))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Resample(int time, int ancestorOfReference, ChainState state)
    {
        var chosen = ancestors.AsSpan(time * cloud.Count, cloud.Count);
        chosen[0] = ancestorOfReference;
        if (options.Resampling == Resampling.Systematic)
        {
            weights.ResampleSystematically(chosen, state.Random.Uniform());
        }
        else
        {
            weights.Resample(chosen, noise.NextUniforms());
        }

        cloud.Inherit(time, chosen);
        weights.Logs.Clear();
    }

    /// <summary>Weighs each particle's past by every factor that joins it to the reference's future, whatever the lag.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AncestorOfReference(List<Use> bridges, ChainState state)
    {
        weights.Logs.CopyTo(ancestorWeights.Logs);
        return Weigh(bridges, ancestorWeights, state.Values) ? ancestorWeights.Draw(state.Random) : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Weigh(List<Use> uses, ParticleWeights target, double[] values)
    {
        foreach (var (form, position) in uses)
        {
            factors[form].SetExtra(0, target.AddressOfLogs);
            factors[form].SetOutput(0, target.AddressOfLogs);
            cloud.Evaluate(factors[form], position, values);
        }

        return target.Normalise();
    }

    /// <summary>Writes a particle's path into the chain, and counts the times at which it is not the reference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int TraceBack(Stage[] stages, int particle, double[] values)
    {
        int changed = 0;
        for (int time = stages.Length - 1; time >= 0; time--)
        {
            foreach (int slot in stages[time].Slots)
            {
                values[slot] = cloud.AsDrawn(slot)[particle];
            }

            changed += particle == 0 ? 0 : 1;
            particle = wasResampled[time] ? ancestors[(time * cloud.Count) + particle] : particle;
        }

        return changed;
    }
}
