using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace PointMass.Compilation;

/// <summary>How a count follows from its parent: binomial survivors, plus arrivals.</summary>
/// <param name="survival">The probability of surviving.</param>
/// <param name="arrivals">The probabilities of 0, 1, ... arrivals.</param>
/// <param name="length">How many of those to use, a multiple of 4.</param>
/// <param name="stride">From the arrivals of one value of the parent to the next; 0 if they do not depend on it.</param>
internal readonly unsafe struct CountStep(double survival, double* arrivals, int length, int stride)
{
    public double Survival => survival;

    public double* Arrivals => arrivals;

    public int Length => length;

    public int Stride => stride;

    /// <summary>The number of values that the count can take, from so many of the parent.</summary>
    public int Reach(int parents) => length + (survival > 0 ? parents - 1 : 0);
}

/// <summary>
/// The passes of a <see cref="TreeFilter"/> over one step. They take the parent's individuals one at a time, by Horner's rule, so
/// survivors and arrivals are summed out given their total in K² operations, even if the arrivals depend on the parent. Every array
/// has zeros after its end, up to a multiple of 4 and one vector more.
/// </summary>
internal static unsafe class TreeSteps
{
    /// <summary>Writes the count's probabilities, given the parent's. They must be zeros, with one more before them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Predict(in CountStep step, double* parent, int parents, double* predicted)
    {
        Four survival = Vector256.Create(step.Survival), death = Four.One - survival;
        int length = step.Length;
        for (int n = parents - 1; n >= 0; n--)
        {
            double* arrivals = step.Arrivals + (n * step.Stride);
            var weight = Vector256.Create(parent[n]);
            int at = (step.Reach(parents - n) - 1) & -4;
            for (; at >= length; at -= 4)
            {
                Blend(predicted + at, -1, survival, death).Store(predicted + at);
            }

            for (; at >= 0; at -= 4)
            {
                var arrived = weight * Vector256.Load(arrivals + at);
                (Blend(predicted + at, -1, survival, death) + arrived).Store(predicted + at);
            }
        }
    }

    /// <summary>Writes the mean of a function of the count, given each value of the parent. It overwrites the function.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Expect(in CountStep step, double* function, int counts, int parents, double* expected)
    {
        Four survival = Vector256.Create(step.Survival), death = Four.One - survival;
        for (int n = 0; n < parents; n++)
        {
            expected[n] = Dot(step.Arrivals + (n * step.Stride), function, Math.Min(step.Length, counts));
            for (int at = 0, end = Math.Min(counts, step.Reach(parents - n - 1)); at < end; at += 4)
            {
                Blend(function + at, 1, survival, death).Store(function + at);
            }
        }
    }

    /// <summary>
    /// For the mean of a function of the count, under weights of the parent: adds its derivative by each probability of arrivals
    /// to a table like theirs, and returns that by the survival. It overwrites the function.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Differentiate(
        in CountStep step, double* function, int counts, double* parent, int parents, double scale, double* byArrivals)
    {
        Four survival = Vector256.Create(step.Survival), death = Four.One - survival, bySurvival = default;
        int length = Math.Min(step.Length, counts);
        for (int n = 0; n < parents; n++)
        {
            double* own = byArrivals + (n * step.Stride), next = step.Arrivals + ((n + 1) * step.Stride);
            var weight = Vector256.Create(scale * parent[n]);
            for (int at = 0; at < length; at += 4)
            {
                (Vector256.Load(own + at) + (weight * Vector256.Load(function + at))).Store(own + at);
            }

            if (n + 1 < parents)
            {
                Four change = default;
                for (int at = 0; at < length; at += 4)
                {
                    change += Vector256.Load(next + at) * (Vector256.Load(function + at + 1) - Vector256.Load(function + at));
                }

                bySurvival += change * ((n + 1) * scale * parent[n + 1]);
                for (int at = 0, end = Math.Min(counts, step.Reach(parents - n - 1)); at < end; at += 4)
                {
                    Blend(function + at, 1, survival, death).Store(function + at);
                }
            }
        }

        return Vector256.Sum(bySurvival);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(double* a, double* b, int length)
    {
        Four sum = default;
        for (int i = 0; i < length; i += 4)
        {
            sum = Vector256.MultiplyAddEstimate(Vector256.Load(a + i), Vector256.Load(b + i), sum);
        }

        return Vector256.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(double* terms, int length)
    {
        Four sum = default;
        for (int i = 0; i < length; i += 4)
        {
            sum += Vector256.Load(terms + i);
        }

        return Vector256.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(double* numbers, int length)
    {
        var largest = Vector256.Load(numbers);
        for (int i = 4; i < length; i += 4)
        {
            largest = Vector256.MaxNative(largest, Vector256.Load(numbers + i));
        }

        return double.MaxNative(double.MaxNative(largest[0], largest[1]), double.MaxNative(largest[2], largest[3]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(double* target, double* factors, int length)
    {
        for (int i = 0; i < length; i += 4)
        {
            (Vector256.Load(target + i) * Vector256.Load(factors + i)).Store(target + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(double* target, double factor, int length)
    {
        for (int i = 0; i < length; i += 4)
        {
            (Vector256.Load(target + i) * factor).Store(target + i);
        }
    }

    /// <summary>One more individual: each number is mixed with its neighbour on one side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four Blend(double* at, int side, Four survival, Four death) =>
        Vector256.MultiplyAddEstimate(survival, Vector256.Load(at + side), death * Vector256.Load(at));
}
