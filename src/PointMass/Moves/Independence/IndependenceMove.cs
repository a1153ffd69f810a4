using System.Runtime.CompilerServices;
using PointMass.Compilation;

namespace PointMass.Moves;

/// <summary>
/// Proposes all unknowns at once from a fixed law, and accepts by Metropolis-Hastings. The proposal is reversible for that law,
/// so only the ratio of the posterior to it counts. A step costs one density, where NUTS takes several gradients.
/// </summary>
internal sealed class IndependenceMove : IMove
{
    private readonly IProposal proposal;
    private readonly int[] slots;
    private readonly LogFullConditional density;
    private readonly int firstStored;
    private readonly double[] trial;

    // The values that this move last left the chain at, and the log ratio there of the posterior to the proposal.
    private readonly double[] known;
    private double knownLogWeight;

    public IndependenceMove(CompiledGraph model, IProposal proposal)
    {
        (this.proposal, firstStored) = (proposal, model.Graph.Stored.FirstSlot);
        slots = Array.ConvertAll(proposal.Unknowns, unknown => unknown.Slot);
        (density, trial) = (new LogFullConditional(model, slots), model.Graph.NewValues());
        known = Array.ConvertAll(slots, _ => double.NaN);
        Work = 500 + (120 * slots.Length) + density.Work;
    }

    public double Work { get; }

    /// <summary>Call whenever the proposal may have been fitted again.</summary>
    public void Forget() => known[0] = double.NaN;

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

        knownLogWeight = isKnown ? knownLogWeight : density.Total(trial) - proposal.LogDensity(trial);
        double logChance = proposal.Draw(trial, state.Random);
        double logWeight = double.IsFinite(logChance) ? density.Total(trial) - logChance : double.NegativeInfinity;
        if (!double.IsFinite(logWeight) || !state.Random.Accepts(logWeight - knownLogWeight))
        {
            return AcceptanceCounts.Of(false);
        }

        knownLogWeight = logWeight;
        trial.AsSpan(firstStored).CopyTo(values.AsSpan(firstStored));
        for (int i = 0; i < slots.Length; i++)
        {
            known[i] = values[slots[i]] = trial[slots[i]];
        }

        return AcceptanceCounts.Of(true);
    }
}
