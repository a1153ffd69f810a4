using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Grids;
using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// The paper's Algorithm 2 on blocks that share no factor: lay the grid, filter, sample cells, sample points, accept. Each
/// block is conditioned on its neighbours' exact values. A grid that follows the state is laid again about the proposal,
/// because the way back would start from there.
/// </summary>
internal sealed class BlockProposal(CompiledGraph model, Layer blocks, CellDesign design, CellPlacement placement)
{
    private readonly CellGrid grid = CellGrid.For(design, Array.ConvertAll(blocks.Slots, slot => model.Graph.UnknownAt(slot)!));
    private readonly Trellis trellis = new(model, blocks, design.Cells, Precision.Single, design.NodesPerCell);
    private readonly SequenceAcceptance acceptance = new(model, blocks);
    private readonly int[] oldCells = new int[blocks.Length], newCells = new int[blocks.Length];

    public double Work => acceptance.Work + ((placement.FollowsState ? 2 : 1) * (trellis.Work + GridWork));

    private double GridWork => blocks.Length * (60 + ((grid is ScaledCells ? 3 : 14) * design.Cells));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AcceptanceCounts Step(double[] values, RandomStream random, PassMemory memory)
    {
        acceptance.Remember(values);
        Filter(values, random, memory);
        trellis.Sample(memory, newCells, acceptance.LogForward);
        for (int site = 0; site < newCells.Length; site++)
        {
            double state = values[blocks.Slots[site]] = grid.Draw(site, newCells[site], random);
            acceptance.LogForward[acceptance.SequenceOfSite[site]] += grid.LogDensity(site, newCells[site], state);
        }

        if (placement.FollowsState)
        {
            Filter(values, random, memory);
        }

        trellis.Score(memory, acceptance.LogBackward);
        for (int site = 0; site < oldCells.Length; site++)
        {
            acceptance.LogBackward[acceptance.SequenceOfSite[site]] +=
                grid.LogDensity(site, oldCells[site], acceptance.OldStates[site]);
        }

        return acceptance.Decide(values, random);
    }

    /// <summary>Lays the grid for the states now in <paramref name="values"/>, and scores the old states on it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Filter(double[] values, RandomStream random, PassMemory memory)
    {
        placement.Place(grid, blocks.Slots, values);
        for (int site = 0; site < oldCells.Length; site++)
        {
            oldCells[site] = grid.CellOf(site, acceptance.OldStates[site]);
        }

        trellis.Filter(values, grid, oldCells, random, memory);
    }
}
