using System.Runtime.CompilerServices;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>Calls of <see cref="ScalarFunction.Dot"/>.</summary>
internal sealed unsafe class DotSteps(OperationGraph graph, int[] slots) : OperationStep
{
    private readonly int[][] operands = Array.ConvertAll(slots, graph.ArgumentsOf);

    public override double Work => operands.Sum(own => 15 + (0.8 * own.Length));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(double[] values)
    {
        for (int i = 0; i < slots.Length; i++)
        {
            fixed (double* v = values)
            fixed (int* first = operands[i])
            {
                double even = 0, odd = 0;
                int* at = first, end = first + operands[i].Length;
                for (; at + 4 <= end; at += 4)
                {
                    (even, odd) = (even + (v[at[0]] * v[at[1]]), odd + (v[at[2]] * v[at[3]]));
                }

                v[slots[i]] = even + odd + (at < end ? v[at[0]] * v[at[1]] : 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Reverse(double[] values, double[] adjoints)
    {
        for (int i = 0; i < slots.Length; i++)
        {
            (double adjoint, adjoints[slots[i]]) = (adjoints[slots[i]], 0);
            fixed (double* v = values, a = adjoints)
            fixed (int* first = operands[i])
            {
                for (int* at = first, end = adjoint == 0 ? first : first + operands[i].Length; at < end; at += 2)
                {
                    a[at[0]] += adjoint * v[at[1]];
                    a[at[1]] += adjoint * v[at[0]];
                }
            }
        }
    }
}
