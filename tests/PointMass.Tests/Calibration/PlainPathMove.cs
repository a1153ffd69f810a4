using PointMass.Graph;
using PointMass.Grids;
using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Tests.Calibration;

/// <summary>What is left out of an acceptance ratio.</summary>
internal enum Fault
{
    None,

    /// <summary>The way back is scored on the grid about the old states, as the paper has it.</summary>
    NoReverseGrid,

    /// <summary>The probabilities of the cells.</summary>
    NoCellTerm,
}

/// <summary>The paper's Algorithm 1 on a grid about the states, written out so that a term can be dropped from it.</summary>
internal sealed class PlainPathMove(CompiledGraph model, Layer layer, int cells, double span, Fault fault)
{
    private readonly CellGrid grid = CellGrid.For(
        new CellDesign(cells, 1.0 / cells) { Floor = 0.01, TailScale = Math.Sqrt(5), CountLengthTwice = true },
        Array.ConvertAll(layer.Slots, slot => model.Graph.UnknownAt(slot)!));

    private readonly Trellis trellis = new(model, layer, cells, Precision.Single);
    private readonly PassMemory memory = new();
    private readonly LogFullConditional conditional = new(model, layer.Slots);
    private readonly double[] logChances = new double[layer.SequenceOfSite()[^1] + 1];

    public void Step(double[] values, RandomStream random)
    {
        double[] old = Array.ConvertAll(layer.Slots, slot => values[slot]);
        double before = conditional.Total(values);
        int[] oldCells = Filter(values, old, random), newCells = new int[old.Length];
        trellis.Sample(memory, newCells, logChances);
        double[] proposed = [.. newCells.Select((cell, site) => grid.Draw(site, cell, random))];
        double forward = LogProposal(newCells, proposed);

        Put(proposed, values);
        oldCells = fault == Fault.NoReverseGrid ? oldCells : Filter(values, old, random);
        trellis.Score(memory, logChances);
        if (!(conditional.Total(values) - before + LogProposal(oldCells, old) - forward > -random.Exponential()))
        {
            Put(old, values);
        }
    }

    /// <summary>Lays the grid about the states in <paramref name="values"/>, and returns the cells of the old ones.</summary>
    private int[] Filter(double[] values, double[] old, RandomStream random)
    {
        for (int site = 0; site < old.Length; site++)
        {
            grid.Place(site, values[layer.Slots[site]], span);
        }

        int[] path = [.. old.Select((state, site) => grid.CellOf(site, state))];
        trellis.Filter(values, grid, path, random, memory);
        return path;
    }

    private double LogProposal(int[] path, double[] states) => (fault == Fault.NoCellTerm ? 0 : logChances.Sum())
        + states.Select((state, site) => grid.LogDensity(site, path[site], state)).Sum();

    private void Put(double[] states, double[] values)
    {
        for (int site = 0; site < states.Length; site++)
        {
            values[layer.Slots[site]] = states[site];
        }
    }
}
