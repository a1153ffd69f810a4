using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>Long sums that do not read each other. Not thread-safe.</summary>
internal sealed unsafe class SumSteps : OperationStep
{
    private readonly Sum[] sums;
    private readonly FusedStep[] inLanes;

    public SumSteps(OperationGraph graph, int[] slots, RoutineCache routines)
    {
        FusedSum At(int slot) => (FusedSum)graph.FusedAt(slot)!;
        sums = Array.ConvertAll(slots, slot => new Sum(slot, At(slot)));
        inLanes = FusedStep.Of(
            [.. slots.SelectMany(slot => At(slot).Values)], [.. slots.SelectMany(slot => At(slot).Values, (slot, _) => slot)],
            adds: true, routines);
        Work = sums.Sum(sum => 10 + (sum.Terms.Length * (sum.IsConsecutive ? 0.4 : 1.2)) + sum.Pairs.Length)
            + inLanes.Sum(step => step.Work);
    }

    public override double Work { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(double[] values)
    {
        fixed (double* v = values)
        {
            foreach (var sum in sums)
            {
                v[sum.Slot] = sum.IsConsecutive ? Spans.Dot(sum.Weights, values.AsSpan(sum.Terms[0])) : sum.Weigh(v);
                for (int i = 0; i < sum.Pairs.Length; i += 2)
                {
                    v[sum.Slot] += v[sum.Pairs[i]] * v[sum.Pairs[i + 1]];
                }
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

        fixed (double* v = values, a = adjoints)
        {
            foreach (var sum in sums)
            {
                if (a[sum.Slot] is var adjoint and not 0)
                {
                    a[sum.Slot] = 0;
                    sum.PassBack(adjoint, v, a);
                }
            }
        }
    }

    private sealed class Sum(int slot, FusedSum sum)
    {
        public int Slot { get; } = slot;

        public int[] Terms { get; } = sum.Terms;

        public double[] Weights { get; } = sum.Weights;

        public int[] Pairs { get; } = sum.Pairs;

        /// <summary>Whether the terms lie side by side, as the coefficients of a regression do.</summary>
        public bool IsConsecutive { get; } =
            sum.Terms.Length > 1 && Enumerable.Range(sum.Terms[0], sum.Terms.Length).SequenceEqual(sum.Terms);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Weigh(double* v)
        {
            var (even, odd, count, i) = (0.0, 0.0, Terms.Length, 0);
            fixed (int* at = Terms)
            fixed (double* weight = Weights)
            {
                for (; i + 4 <= count; i += 4)
                {
                    even += (weight[i] * v[at[i]]) + (weight[i + 1] * v[at[i + 1]]);
                    odd += (weight[i + 2] * v[at[i + 2]]) + (weight[i + 3] * v[at[i + 3]]);
                }

                for (even += odd; i < count; i++)
                {
                    even += weight[i] * v[at[i]];
                }
            }

            return even;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void PassBack(double adjoint, double* v, double* a)
        {
            if (IsConsecutive)
            {
                Spans.AddScaled(new Span<double>(a + Terms[0], Terms.Length), adjoint, Weights);
            }

            fixed (int* at = Terms)
            fixed (double* weight = Weights)
            {
                for (int i = IsConsecutive ? -1 : Terms.Length - 1; i >= 0; i--)
                {
                    a[at[i]] += adjoint * weight[i];
                }
            }

            for (int i = 0; i < Pairs.Length; i += 2)
            {
                a[Pairs[i]] += adjoint * v[Pairs[i + 1]];
                a[Pairs[i + 1]] += adjoint * v[Pairs[i]];
            }
        }
    }
}
