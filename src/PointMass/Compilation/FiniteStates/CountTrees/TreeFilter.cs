using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>Sums out the rows of a <see cref="TreeBlock"/>, one after another. Not thread-safe.</summary>
internal sealed class TreeFilter : IRowFilter
{
    // All zero between uses.
    [ThreadStatic]
    private static double[]? slopesBySlot;

    private readonly TreeBlock block;
    private readonly Arena arena;
    private readonly TableValues[] tables;

    // By input. Once a gradient has been asked for, each value brings one, while the messages are still there.
    private double[]? slopes;

    /// <param name="block">The rows.</param>
    /// <param name="cache">For the tables' routines.</param>
    /// <param name="keepsMessages">
    /// Whether the rows can be drawn after other filters have run. A chain has dozens of filters, so most share their memory.
    /// </param>
    public TreeFilter(TreeBlock block, RoutineCache cache, bool keepsMessages = false)
    {
        arena = new Arena(isShared: !keepsMessages);
        var routines = block.Tables.Select(table => table.Shape).Distinct()
            .ToDictionary(shape => shape, shape => new TableRoutines(shape, cache));
        this.block = block;
        tables = Array.ConvertAll(block.Tables, table => new TableValues(table, routines[table.Shape], arena));
        Rows = Array.ConvertAll(block.Shapes, shape => new TreePass(shape, tables, arena));
    }

    /// <summary>For each distinct row.</summary>
    public TreePass[] Rows { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Value(double[] values)
    {
        arena.Clear();
        foreach (var table in tables)
        {
            table.Clear();
        }

        double total = 0;
        for (int row = 0; row < Rows.Length; row++)
        {
            Rows[row].Run(values);
            total += block.Trees[row].Length * Rows[row].LogLikelihood;
        }

        if (slopes is not null && double.IsFinite(total))
        {
            FindSlopes(values, slopes);
        }

        return Arithmetic.Possible(total);
    }

    public double LogLikelihoodOf(int distinct) => Rows[distinct].LogLikelihood;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradient(double[] values, double weight, double[] adjoints)
    {
        if (slopes is null)
        {
            slopes = new double[block.Inputs.Length];
            Value(values);
        }

        for (int i = 0; i < slopes.Length; i++)
        {
            adjoints[block.Inputs[i]] += weight * slopes[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindSlopes(double[] values, double[] byInput)
    {
        double[] bySlot = slopesBySlot?.Length >= values.Length ? slopesBySlot : slopesBySlot = new double[values.Length];
        for (int row = 0; row < Rows.Length; row++)
        {
            Rows[row].AddGradient(values, block.Trees[row].Length, bySlot);
        }

        foreach (var table in tables)
        {
            table.AddGradient(values, bySlot);
        }

        for (int i = 0; i < byInput.Length; i++)
        {
            (byInput[i], bySlot[block.Inputs[i]]) = (bySlot[block.Inputs[i]], 0);
        }
    }
}
