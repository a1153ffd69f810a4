using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PointMass.Numerics;

/// <summary>Stretches a vector along orthonormal directions. The order of operations does not depend on the processor.</summary>
internal static unsafe class Projections
{
    /// <summary>Adds each direction, times the vector's part along it and its factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> vector, double[][] directions, double[] factors)
    {
        int k = 0, length = vector.Length, whole = length & ~7;
        for (; k + 4 <= directions.Length && whole > 0; k += 4)
        {
            fixed (double* x = vector, a = directions[k].AsSpan(0, length), b = directions[k + 1].AsSpan(0, length),
                c = directions[k + 2].AsSpan(0, length), d = directions[k + 3].AsSpan(0, length))
            {
                Vector512<double> withA = default, withB = default, withC = default, withD = default;
                for (int i = 0; i < whole; i += 8)
                {
                    var own = Vector512.Load(x + i);
                    (withA, withB) = (withA + (own * Vector512.Load(a + i)), withB + (own * Vector512.Load(b + i)));
                    (withC, withD) = (withC + (own * Vector512.Load(c + i)), withD + (own * Vector512.Load(d + i)));
                }

                double ofA = Sum(withA), ofB = Sum(withB), ofC = Sum(withC), ofD = Sum(withD);
                for (int i = whole; i < length; i++)
                {
                    (ofA, ofB, ofC, ofD) = (ofA + (x[i] * a[i]), ofB + (x[i] * b[i]), ofC + (x[i] * c[i]), ofD + (x[i] * d[i]));
                }

                (ofA, ofB, ofC, ofD) = (ofA * factors[k], ofB * factors[k + 1], ofC * factors[k + 2], ofD * factors[k + 3]);
                for (int i = 0; i < whole; i += 8)
                {
                    var first = (Vector512.Load(a + i) * ofA) + (Vector512.Load(b + i) * ofB);
                    var second = (Vector512.Load(c + i) * ofC) + (Vector512.Load(d + i) * ofD);
                    (Vector512.Load(x + i) + first + second).Store(x + i);
                }

                for (int i = whole; i < length; i++)
                {
                    x[i] += (a[i] * ofA) + (b[i] * ofB) + ((c[i] * ofC) + (d[i] * ofD));
                }
            }
        }

        for (; k < directions.Length; k++)
        {
            Spans.AddScaled(vector, factors[k] * Spans.Dot(directions[k], vector), directions[k]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sum(Vector512<double> eight)
    {
        var four = eight.GetLower() + eight.GetUpper();
        var two = four.GetLower() + four.GetUpper();
        return two[0] + two[1];
    }
}
