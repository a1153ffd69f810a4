using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Grids;
using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Redraws a whole layer on a lattice through its current states: Neal's embedded hidden Markov model. Every path on the
/// lattice would lay the same one, so this is an independence proposal, and only the tables' rounding is left to reject.
/// </summary>
internal sealed class PathMove(CompiledGraph model, Grid grid) : IMove
{
    private readonly Layer layer = grid.Layer;
    private readonly Lattice lattice = new(grid.Layer.Length, grid.Cells);
    private readonly ITrellis trellis = grid.NewTrellis(model);
    private readonly SequenceAcceptance acceptance = new(model, grid.Layer);
    private readonly int[] path = new int[grid.Layer.Length];

    public double Work => trellis.Work + acceptance.Work + (25 * layer.Length);

    public bool UsesSinglePrecision => trellis.UsesSinglePrecision;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AcceptanceCounts Step(ChainState state)
    {
        var (values, random) = (state.Values, state.Random);
        grid.Placement.Place(lattice, values, offsets: null, latticeScale: 1, random);
        trellis.Filter(values, lattice, lattice.Cells, random, state.Memories[0]);
        trellis.Sample(state.Memories[0], path, acceptance.LogForward);
        trellis.Score(state.Memories[0], acceptance.LogBackward);

        acceptance.Remember(values);
        for (int site = 0; site < path.Length; site++)
        {
            values[layer.Slots[site]] += lattice.StepTo(site, path[site]);
        }

        return acceptance.Decide(values, random);
    }
}
