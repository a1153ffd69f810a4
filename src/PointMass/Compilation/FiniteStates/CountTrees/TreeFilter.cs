using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>Sums out the rows of a <see cref="TreeBlock"/>, one after another. Not thread-safe.</summary>
internal sealed class TreeFilter : IRowFilter
{
    private readonly TreeBlock block;
    private readonly Arena arena = new();
    private readonly TableValues[] tables;

    public TreeFilter(TreeBlock block, RoutineCache cache)
    {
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

        return Arithmetic.Possible(total);
    }

    public double LogLikelihoodOf(int distinct) => Rows[distinct].LogLikelihood;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradient(double[] values, double weight, double[] adjoints)
    {
        for (int row = 0; row < Rows.Length; row++)
        {
            Rows[row].AddGradient(values, weight * block.Trees[row].Length, adjoints);
        }

        foreach (var table in tables)
        {
            table.AddGradient(values, adjoints);
        }
    }
}
