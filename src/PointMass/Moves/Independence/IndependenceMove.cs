using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Proposes all unknowns at once from a fixed law, and accepts by Metropolis-Hastings. The proposal is reversible for that law,
/// so only the ratio of the posterior to it counts. A step costs one density, where NUTS takes several gradients.
/// </summary>
internal sealed class IndependenceMove : IMove
{
    private readonly IProposal proposal;
    private readonly int[] slots;
    private readonly UnconstrainingTransform[] transforms;
    private readonly LogFullConditional density;
    private readonly int firstStored;
    private readonly double[] trial, current, proposed;

    // The values that this move last left the chain at, and their log density on the unconstrained scales.
    private readonly double[] known;
    private double knownLogDensity;

    public IndependenceMove(CompiledGraph model, IProposal proposal)
    {
        (this.proposal, firstStored) = (proposal, model.Graph.Stored.FirstSlot);
        slots = Array.ConvertAll(proposal.Unknowns, unknown => unknown.Slot);
        transforms = Array.ConvertAll(proposal.Unknowns, UnconstrainingTransform.Of);
        density = new LogFullConditional(model, slots);
        (trial, current, proposed) = (model.Graph.NewValues(), new double[slots.Length], new double[slots.Length]);
        known = Array.ConvertAll(current, _ => double.NaN);
        Work = 500 + (300 * slots.Length) + density.Work;
    }

    public double Work { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AcceptanceCounts Step(ChainState state)
    {
        double[] values = state.Values;
        bool isKnown = true;
        for (int i = 0; i < slots.Length; i++)
        {
            isKnown &= known[i] == values[slots[i]];
            known[i] = trial[slots[i]] = values[slots[i]];
        }

        knownLogDensity = isKnown ? knownLogDensity : LogDensityOfTrial();
        proposal.Draw(values, state.Random, current, proposed);
        for (int i = 0; i < slots.Length; i++)
        {
            trial[slots[i]] = transforms[i].FromFree(proposed[i]);
        }

        // A proposal beyond a bound is NaN.
        double logDensity = double.IsNaN(Spans.Sum(proposed)) ? double.NegativeInfinity : LogDensityOfTrial();
        if (!double.IsFinite(logDensity)
            || !state.Random.Accepts(logDensity - knownLogDensity + proposal.LogDensity(current) - proposal.LogDensity(proposed)))
        {
            return AcceptanceCounts.Of(false);
        }

        knownLogDensity = logDensity;
        trial.AsSpan(firstStored).CopyTo(values.AsSpan(firstStored));
        for (int i = 0; i < slots.Length; i++)
        {
            known[i] = values[slots[i]] = trial[slots[i]];
        }

        return AcceptanceCounts.Of(true);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogDensityOfTrial()
    {
        double total = density.Total(trial);
        for (int i = 0; i < slots.Length; i++)
        {
            total += transforms[i].LogJacobian(trial[slots[i]]);
        }

        return total;
    }
}
