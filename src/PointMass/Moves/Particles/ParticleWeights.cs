using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PointMass.Kernels;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>The particles' log weights, and draws in proportion to them. Particle 0 is the reference.</summary>
internal sealed class ParticleWeights
{
    private readonly Kernel exponential;
    private readonly AlignedBuffer<nint> arguments;
    private readonly AlignedBuffer<double> weights, largest = new(1);
    private readonly double[] cumulative;
    private readonly int[] guide;

    public ParticleWeights(int count, KernelCache cache)
    {
        (Logs, weights, cumulative, guide) = (new(count), new(count), new double[count], new int[count + 2]);
        exponential = cache.Get(new KernelSpec(
            new Tape(Expr.Exp(Expr.Variable(0) - Expr.Variable(1))), [Input.Lane, Input.Uniform], Output.Doubles, Precision.Double));
        arguments = new(exponential.Spec.ArgumentCount);
        (arguments[KernelSpec.StepCount], arguments[KernelSpec.LaneCount]) = (1, count);
        ((ReadOnlySpan<nint>)[Logs.AddressOf(0), largest.AddressOf(0), weights.AddressOf(0)]).CopyTo(arguments.Span[KernelSpec.FirstAddress..]);
    }

    /// <summary>Finite or -infinity. Call <see cref="Normalise"/> after changing them.</summary>
    public AlignedBuffer<double> Logs { get; }

    /// <summary>The effective number of particles, as a share of them all.</summary>
    public double EffectiveShare => Total * Total / (cumulative.Length * Spans.Dot(weights.Span, weights.Span));

    private double Total => cumulative[^1];

    /// <summary>False if every particle is impossible.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Normalise()
    {
        if (double.IsNegativeInfinity(largest[0] = Largest(Logs.Span)))
        {
            return false;
        }

        exponential.Run(arguments);
        Span<double> terms = weights.Span, sums = cumulative.AsSpan(0, terms.Length);
        double sum = 0;
        for (int i = 0; i < terms.Length; i++)
        {
            sums[i] = sum += terms[i];
        }

        return true;
    }

    /// <summary>One particle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Draw(RandomStream random)
    {
        double point = random.Uniform() * Total;
        int first = 0;
        for (int count = cumulative.Length; count > 1; count -= count / 2)
        {
            first += cumulative[first + (count / 2) - 1] <= point ? count / 2 : 0;
        }

        return first;
    }

    /// <summary>
    /// Draws the ancestors of all particles but the reference, given the reference's own in <c>ancestors[0]</c>. Systematic
    /// resampling sets evenly spaced points round the circle of cumulative weight, at a uniform rotation. Given the reference's
    /// ancestor, the reference's point is uniform on that ancestor's arc, and it fixes the others (Chopin and Singh 2015).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Resample(Resampling scheme, Span<int> ancestors, RandomStream random)
    {
        var (sums, starts) = (cumulative, guide);
        double total = Total, scale = sums.Length / total;
        LayGuide(scale);
        if (scheme == Resampling.Multinomial)
        {
            for (int i = 1; i < ancestors.Length; i++)
            {
                ancestors[i] = Find(random.Uniform() * total, scale, sums, starts);
            }

            return;
        }

        double own = sums[ancestors[0]] - (random.Uniform() * weights[ancestors[0]]), spacing = total / sums.Length, last = Math.BitDecrement(total);
        for (int i = 1; i < ancestors.Length; i++)
        {
            double point = own + (i * spacing);
            ancestors[i] = Find(double.MinNative(point < total ? point : point - total, last), scale, sums, starts);
        }
    }

    /// <summary>The particle whose arc holds a point below the total. The first two steps do not branch, and mostly suffice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Find(double point, double scale, double[] sums, int[] starts)
    {
        int particle = starts[double.ConvertToIntegerNative<int>(point * scale)];
        particle += sums[particle] <= point ? 1 : 0;
        particle += sums[particle] <= point ? 1 : 0;
        while (sums[particle] <= point)
        {
            particle++;
        }

        return particle;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Largest(ReadOnlySpan<double> logs)
    {
        var most = Vector256.Create(double.NegativeInfinity);
        for (; logs.Length >= 4; logs = logs[4..])
        {
            most = Vector256.MaxNative(most, Vector256.Create(logs));
        }

        double result = double.MaxNative(double.MaxNative(most[0], most[1]), double.MaxNative(most[2], most[3]));
        foreach (double log in logs)
        {
            result = double.MaxNative(result, log);
        }

        return result;
    }

    /// <summary>For each of N equal shares of the total, the particles that end before it: a search then takes constant time on average.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LayGuide(double scale)
    {
        var (sums, starts) = (cumulative, guide);
        Array.Clear(starts);
        for (int i = 0; i < sums.Length; i++)
        {
            starts[double.ConvertToIntegerNative<int>(sums[i] * scale) + 1] = i + 1;
        }

        for (int share = 0, before = 0; share < starts.Length; share++)
        {
            // The larger of the two, without a branch that could not be predicted.
            int gain = starts[share] - before;
            starts[share] = before += gain & ~(gain >> 31);
        }
    }
}
