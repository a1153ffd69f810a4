using PointMass.Compilation;
using PointMass.Inference;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Particle-marginal Metropolis-Hastings (Andrieu, Doucet and Holenstein 2010), as one move among others. A conditional filter
/// about the chain's path is a Gibbs step on the space of all particles. Each proposal of the parameters then brings a filter of
/// its own, and is accepted by the ratio of the two estimates of the likelihood. The posterior is a margin of that space's law.
/// Groups share no factor, so they are proposed together and accepted one by one.
/// </summary>
internal sealed class MarginalMove : IMove
{
    private readonly GuidedPlan plan;
    private readonly MarginalGroup[] groups;
    private readonly LogFullConditional others, ofStates;
    private readonly double[] old, trial, logDensities, trialDensities;

    public MarginalMove(CompiledGraph model, GuidedPlan plan, MarginalGroup[] groups, ReferencePath reference, int particles)
    {
        (this.plan, this.groups, Guide) = (plan, groups, new LinearGuide(model, plan, reference));
        Filter = new GuidedFilter(model, plan, Guide, particles);
        int[] owners = [.. groups.SelectMany((group, number) => group.Block.Slots.Select(_ => number))];
        others = new LogFullConditional(model, [.. groups.SelectMany(group => group.Block.Slots)], owners, except: plan.States);
        ofStates = new LogFullConditional(model, plan.States);
        (old, trial) = (new double[model.Graph.SlotCount], new double[model.Graph.SlotCount]);
        (logDensities, trialDensities) = (new double[groups.Length], new double[groups.Length]);
        (ParameterCount, Proposals) = (owners.Length, owners.Length == 0 ? 0 : 3);
    }

    public int ParameterCount { get; }

    public LinearGuide Guide { get; }

    public GuidedFilter Filter { get; set; }

    /// <summary>Of the parameters, in one step.</summary>
    public int Proposals { get; set; }

    /// <summary>What warm-up has seen of the guide's fits, from which the work is counted.</summary>
    public double TypicalPasses { get; set; } = 2;

    public double Work => ((1 + Proposals) * WorkOfEstimate) + ofStates.Work + old.Length;

    private double WorkOfEstimate => Filter.Work + (TypicalPasses * Guide.PassWork) + others.Work + (600 * groups.Length);

    public AcceptanceCounts Step(ChainState state)
    {
        var (values, random, counts) = (state.Values, state.Random, default(AcceptanceCounts));
        values.CopyTo(old, 0);
        Estimate(values, isConditional: true, logDensities, random);
        values.CopyTo(trial, 0);
        foreach (var group in groups)
        {
            group.Begin(values);
        }

        for (int proposal = 0; proposal < Proposals; proposal++)
        {
            foreach (var group in groups)
            {
                group.Propose(trial, random);
            }

            Estimate(trial, isConditional: false, trialDensities, random);
            for (int i = 0; i < groups.Length; i++)
            {
                counts += AcceptanceCounts.Of(Decide(i, values, random));
            }
        }

        others.Settle(values);
        if (!double.IsFinite(ofStates.Total(values)))
        {
            // Only rounding can give an impossible path, as when a tiny step is lost beside its level.
            old.CopyTo(values, 0);
            return new AcceptanceCounts(0, Math.Max(1, counts.Proposed));
        }

        return Proposals > 0 ? counts : AcceptanceCounts.Of(!values.AsSpan().SequenceEqual(old));
    }

    /// <summary>
    /// How well the filters estimate the likelihood: the chance that a group would accept a new filter for the same parameters.
    /// It leaves the chain where it is.
    /// </summary>
    public double ChanceOfSwap(ChainState state)
    {
        state.Values.CopyTo(trial, 0);
        Estimate(trial, isConditional: true, logDensities, state.Random);
        Estimate(trial, isConditional: false, trialDensities, state.Random);
        return logDensities.Zip(trialDensities, (from, to) => double.IsFinite(to - from) ? Math.Exp(Math.Min(0, to - from)) : 0)
            .Average();
    }

    /// <summary>Each group's log density on the unconstrained scale, with its states summed out and then drawn.</summary>
    private void Estimate(double[] values, bool isConditional, double[] estimates, RandomStream random)
    {
        others.ByOwner(values, estimates);
        Filter.Prepare(values, random);
        for (int i = 0; i < groups.Length; i++)
        {
            estimates[i] += groups[i].Block.LogJacobian(values);
            foreach (int filter in groups[i].Filters)
            {
                estimates[i] +=
                    isConditional || double.IsFinite(estimates[i]) ? Filter.Run(filter, values, isConditional, random) : 0;
            }
        }
    }

    private bool Decide(int number, double[] values, RandomStream random)
    {
        var group = groups[number];
        if (!group.Decide(trialDensities[number] - logDensities[number], random))
        {
            return false;
        }

        logDensities[number] = trialDensities[number];
        Take(group.Block.Slots, values);
        foreach (int filter in group.Filters)
        {
            Take(plan.StatesOf[filter], values);
        }

        return true;
    }

    private void Take(int[] slots, double[] values)
    {
        foreach (int slot in slots)
        {
            values[slot] = trial[slot];
        }
    }
}
