using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// Long sums that do not read each other. Their terms lie in one list, since a recursion has a step of its own for each sum, and
/// reaching a sum must cost less than adding it up. Not thread-safe.
/// </summary>
internal sealed unsafe class SumSteps : OperationStep
{
    private readonly Sum[] sums;
    private readonly int[] terms, pairs;
    private readonly double[] weights;
    private readonly FusedStep[] inLanes;

    public SumSteps(OperationGraph graph, int[] slots, RoutineCache routines)
    {
        var all = Array.ConvertAll(slots, slot => (FusedSum)graph.FusedAt(slot)!);
        (terms, weights) = ([.. all.SelectMany(sum => sum.Terms)], [.. all.SelectMany(sum => sum.Weights)]);
        pairs = [.. all.SelectMany(sum => sum.Pairs)];
        sums = [.. all.Select((sum, i) => new Sum(slots[i], sum.Terms.Length, sum.Pairs.Length, AreConsecutive(sum.Terms)))];
        inLanes = FusedStep.Of(
            [.. all.SelectMany(sum => sum.Values)], [.. all.SelectMany((sum, i) => sum.Values.Select(_ => slots[i]))],
            adds: true, routines);
        Work = sums.Sum(sum => 10 + (sum.Terms * (sum.IsConsecutive ? 0.4 : 1.2)) + sum.Pairs) + inLanes.Sum(step => step.Work);
    }

    public override double Work { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(double[] values)
    {
        fixed (double* v = values, allWeights = weights)
        fixed (int* allTerms = terms, allPairs = pairs)
        {
            int* at = allTerms, pair = allPairs;
            double* weight = allWeights;
            foreach (var (slot, count, paired, isConsecutive) in sums)
            {
                double total = isConsecutive ? Spans.Dot(new(weight, count), new(v + *at, count)) : Weigh(v, at, weight, count);
                for (int* end = pair + paired; pair < end; pair += 2)
                {
                    total += v[pair[0]] * v[pair[1]];
                }

                v[slot] = total;
                at += count;
                weight += count;
            }
        }

        foreach (var step in inLanes)
        {
            step.Run(values);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Reverse(double[] values, double[] adjoints)
    {
        foreach (var step in inLanes)
        {
            step.Reverse(values, adjoints);
        }

        fixed (double* v = values, a = adjoints, allWeights = weights)
        fixed (int* allTerms = terms, allPairs = pairs)
        {
            int* at = allTerms, pair = allPairs;
            double* weight = allWeights;
            foreach (var (slot, count, paired, isConsecutive) in sums)
            {
                if (a[slot] is var adjoint and not 0)
                {
                    a[slot] = 0;
                    if (isConsecutive)
                    {
                        Spans.AddScaled(new(a + *at, count), adjoint, new(weight, count));
                    }

                    for (int i = isConsecutive ? -1 : count - 1; i >= 0; i--)
                    {
                        a[at[i]] += adjoint * weight[i];
                    }

                    for (int i = 0; i < paired; i += 2)
                    {
                        a[pair[i]] += adjoint * v[pair[i + 1]];
                        a[pair[i + 1]] += adjoint * v[pair[i]];
                    }
                }

                at += count;
                weight += count;
                pair += paired;
            }
        }
    }

    /// <summary>Whether the terms lie side by side, as the coefficients of a regression do.</summary>
    private static bool AreConsecutive(int[] slots) =>
        slots.Length > 1 && Enumerable.Range(slots[0], slots.Length).SequenceEqual(slots);

    /// <summary>The last terms are added last, since in a recursion those have only just been computed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Weigh(double* v, int* at, double* weight, int count)
    {
        double even = 0, odd = 0;
        int* end = at + count;
        for (; at + 4 < end; at += 4, weight += 4)
        {
            even += (weight[0] * v[at[0]]) + (weight[1] * v[at[1]]);
            odd += (weight[2] * v[at[2]]) + (weight[3] * v[at[3]]);
        }

        for (even += odd; at < end; at++, weight++)
        {
            even += *weight * v[*at];
        }

        return even;
    }

    /// <summary>Its slot, and the lengths of its parts of the lists.</summary>
    private readonly record struct Sum(int Slot, int Terms, int Pairs, bool IsConsecutive);
}
