using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PointMass.Graph;
using PointMass.Numerics;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace PointMass.Compilation;

/// <summary>Takes the parent's individuals one at a time, by Horner's rule, so the arrivals may depend on their number.</summary>
internal sealed unsafe class HornerSteps : ICountSteps
{
    private readonly AlignedBuffer<double> scratch = new(TreeBlock.CutOff + Padded.Zeros);

    private double* Scratch => (double*)scratch.AddressOf(0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Predict(in CountStep step, double* parent, int parents, double* predicted)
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expect(in CountStep step, double* function, int counts, int parents, double* expected)
    {
        Four survival = Vector256.Create(step.Survival), death = Four.One - survival;
        function = Padded.Copy(function, counts, Scratch);
        for (int n = 0; n < parents; n++)
        {
            expected[n] = Padded.Dot(step.Arrivals + (n * step.Stride), function, Math.Min(step.Length, counts));
            for (int at = 0, end = Math.Min(counts, step.Reach(parents - n - 1)); at < end; at += 4)
            {
                Blend(function + at, 1, survival, death).Store(function + at);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Differentiate(
        in CountStep step, double* function, int counts, double* parent, int parents, double scale, double* byArrivals)
    {
        Four survival = Vector256.Create(step.Survival), death = Four.One - survival, bySurvival = default;
        int length = Math.Min(step.Length, counts);
        function = Padded.Copy(function, counts, Scratch);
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

    /// <summary>One more individual: each number is mixed with its neighbour on one side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four Blend(double* at, int side, Four survival, Four death) =>
        Vector256.MultiplyAddEstimate(survival, Vector256.Load(at + side), death * Vector256.Load(at));
}
