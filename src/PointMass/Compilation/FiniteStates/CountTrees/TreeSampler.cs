using System.Runtime.CompilerServices;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// Draws the counts of a tree from the root down: each count given its parent and the data below, and then its survivors given
/// both. Each vertex takes two uniform numbers, by inversion, so that the same numbers give much the same counts at nearby
/// parameters. Not thread-safe.
/// </summary>
internal sealed unsafe class TreeSampler(TreeBlock block, RoutineCache routines) : IRowSampler
{
    private readonly TreeFilter filter = new(block, routines, keepsMessages: true);
    private readonly int[] counts = new int[block.Shapes.Max(shape => shape.Length)];
    private readonly double[] survivors = new double[TreeBlock.CutOff], weights = new double[TreeBlock.CutOff];

    public IRowFilter Filter => filter;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(int distinct, BlockRow row, double[] slots, double[] values, RandomStream random)
    {
        var (pass, vertices) = (filter.Rows[distinct], ((CountTree)row).Vertices);
        for (int v = 0; v < vertices.Length; v++)
        {
            var (step, vertex) = (pass.StepOf(v, slots), vertices[v]);
            int parent = vertex.Parent < 0 ? 0 : counts[vertex.Parent];
            var arrivals = new ReadOnlySpan<double>(step.Arrivals + (parent * step.Stride), step.Length);
            var chances = Binomial(parent, step.Survival);
            int count = counts[v] = DrawTotal(chances, arrivals, pass.LikelihoodOf(v), random);
            for (int alive = 0; alive < chances.Length; alive++)
            {
                chances[alive] *= (uint)(count - alive) < (uint)arrivals.Length ? arrivals[count - alive] : 0;
            }

            int survived = Weights.Draw(random, chances);
            if (vertex.SurvivorsNode >= 0)
            {
                values[vertex.SurvivorsNode] = survived;
            }

            if (vertex.ArrivalsNode >= 0)
            {
                values[vertex.ArrivalsNode] = count - survived;
            }
        }
    }

    /// <summary>By Pascal's rule, which is safe at any probability.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Binomial(int size, double probability)
    {
        var chances = survivors.AsSpan(0, probability > 0 ? size + 1 : 1);
        chances[0] = 1;
        for (int n = 1; n < chances.Length; n++)
        {
            chances[n] = probability * chances[n - 1];
            for (int k = n - 1; k > 0; k--)
            {
                chances[k] = ((1 - probability) * chances[k]) + (probability * chances[k - 1]);
            }

            chances[0] *= 1 - probability;
        }

        return chances;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int DrawTotal(
        Span<double> chances, ReadOnlySpan<double> arrivals, ReadOnlySpan<double> likelihood, RandomStream random)
    {
        var totals = weights.AsSpan(0, Math.Min(likelihood.Length, chances.Length + arrivals.Length - 1));
        for (int count = 0; count < totals.Length; count++)
        {
            double sum = 0;
            for (int alive = Math.Max(0, count + 1 - arrivals.Length); alive <= count && alive < chances.Length; alive++)
            {
                sum += chances[alive] * arrivals[count - alive];
            }

            totals[count] = sum * likelihood[count];
        }

        return Weights.Draw(random, totals);
    }
}
