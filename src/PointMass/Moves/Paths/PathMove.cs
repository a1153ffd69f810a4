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
internal sealed class PathMove(CompiledGraph model, Layer layer, ILatticePlacement placement, int cells, Precision precision)
    : IMove
{
    private readonly Lattice lattice = new(layer.Length, cells);
    private readonly Trellis trellis = new(model, layer, cells, precision);
    private readonly SequenceAcceptance acceptance = new(model, layer);
    private readonly int[] path = new int[layer.Length];

    public double Work => trellis.Work + acceptance.Work + (25 * layer.Length);

    public bool UsesSinglePrecision => trellis.UsesSinglePrecision;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AcceptanceCounts Step(ChainState state)
    {
        var (values, random) = (state.Values, state.Random);
        placement.Place(lattice, values, offsets: null, latticeScale: 1, random);
        trellis.Filter(values, lattice, lattice.Cells, random, state.Pointers[0]);
        trellis.Sample(state.Pointers[0], path, acceptance.LogForward);
        trellis.Score(acceptance.LogBackward);

        acceptance.Remember(values);
        for (int site = 0; site < path.Length; site++)
        {
            values[layer.Slots[site]] += lattice.StepTo(site, path[site]);
        }

        return acceptance.Decide(values, random);
    }
}
