using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Inference;

namespace PointMass.Moves;

/// <summary>
/// Redraws a whole layer on a lattice through its current states: Neal's embedded hidden Markov model. Every path on the
/// lattice would lay the same one, so this is an independence proposal, and only the tables' rounding is left to reject.
/// </summary>
internal sealed class PathMove(CompiledGraph model, Grid grid) : IMove
{
    private readonly GridFilter filter = new(model, grid);
    private readonly SequenceAcceptance acceptance = new(model, grid.Layer);

    public double Work => filter.Work + acceptance.Work + (25 * filter.States.Length);

    public bool UsesSinglePrecision => filter.UsesSinglePrecision;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AcceptanceCounts Step(ChainState state)
    {
        var (values, random, memory) = (state.Values, state.Random, state.Memories[0]);
        var (lattice, slots, path) = (filter.Lattice, filter.States, filter.Path);
        grid.Placement.Place(lattice, values, offsets: null, latticeScale: 1, random);
        filter.Sum(values, random, memory);
        filter.Draw(memory, acceptance.LogForward);
        filter.Score(memory, acceptance.LogBackward);
        acceptance.Remember(values);
        for (int site = 0; site < path.Length; site++)
        {
            values[slots[site]] += lattice.StepTo(site, path[site]);
        }

        return acceptance.Decide(values, random);
    }
}
