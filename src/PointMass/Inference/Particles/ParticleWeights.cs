using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PointMass.Compilation;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>The particles' log weights, and draws in proportion to them. Particle 0 is the reference.</summary>
internal sealed class ParticleWeights
{
    // A search looks at this many sums at once. Rows are padded with impossible particles, so that it always can.
    private const int Glance = 8;

    private readonly int count;
    private readonly VectorRoutine exponential;
    private readonly AlignedBuffer<nint> arguments;
    private readonly AlignedBuffer<double> logs, weights, largest = new(1);
    private readonly double[] cumulative;
    private readonly int[] guide;

    public ParticleWeights(int count, RoutineCache cache)
    {
        int padded = ((count + 3) / 4 * 4) + Glance;
        (this.count, logs, weights, cumulative, guide) =
            (count, new(padded), new(padded), new double[padded], new int[count + 2]);
        logs.Span[count..].Fill(double.NegativeInfinity);
        var body = new Tape(Expr.Exp(Expr.Variable(0) - Expr.Variable(1)));
        exponential = cache.Get(new RoutineSpec(body, [Input.Lane, Input.Uniform], Output.Doubles, Precision.Double));
        arguments = new(exponential.Spec.ArgumentCount);
        (arguments[RoutineSpec.StepCount], arguments[RoutineSpec.LaneCount]) = (1, count);
        ReadOnlySpan<nint> addresses = [AddressOfLogs, largest.AddressOf(0), weights.AddressOf(0)];
        addresses.CopyTo(arguments.Span[RoutineSpec.FirstAddress..]);
    }

    /// <summary>Finite or -infinity. Call <see cref="Normalise"/> after changing them.</summary>
    public Span<double> Logs => logs.Span[..count];

    /// <summary>For a routine that adds to them.</summary>
    public nint AddressOfLogs => logs.AddressOf(0);

    /// <summary>The effective number of particles, as a share of them all.</summary>
    public double EffectiveShare => Total * Total / (count * Spans.Dot(weights.Span, weights.Span));

    /// <summary>The log of the mean weight.</summary>
    public double LogMean => largest[0] + Math.Log(Total / count);

    private double Total => cumulative[^1];

    /// <summary>False if every particle is impossible.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Normalise()
    {
        var most = Vector256.Create(double.NegativeInfinity);
        foreach (var four in MemoryMarshal.Cast<double, Vector256<double>>(logs.Span))
        {
            most = Vector256.MaxNative(most, four);
        }

        largest[0] = double.MaxNative(double.MaxNative(most[0], most[1]), double.MaxNative(most[2], most[3]));
        if (double.IsNegativeInfinity(largest[0]))
        {
            return false;
        }

        // Four at a time, so that only one addition in four waits for the running sum.
        exponential.Run(arguments);
        double sum = 0;
        Span<double> terms = weights.Span, sums = cumulative;
        for (; terms.Length >= 4 && sums.Length >= 4; terms = terms[4..], sums = sums[4..])
        {
            double one = terms[0], two = one + terms[1], three = two + terms[2], four = three + terms[3];
            (sums[0], sums[1], sums[2]) = (sum + one, sum + two, sum + three);
            sums[3] = sum += four;
        }

        return true;
    }

    /// <summary>One particle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Draw(RandomStream random) => Find(random.Uniform() * Total, 0, cumulative);

    /// <summary>Draws the ancestors of all particles but the reference, each from a uniform of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Resample(Span<int> ancestors, ReadOnlySpan<double> uniforms)
    {
        double total = Total, scale = LayGuide();
        var (sums, starts) = (cumulative, guide);
        for (int i = 1; i < ancestors.Length; i++)
        {
            double point = uniforms[i] * total;
            ancestors[i] = Find(point, starts[ShareOf(point, scale)], sums);
        }
    }

    /// <summary>
    /// Systematic resampling sets evenly spaced points round the circle of cumulative weight, at a uniform rotation. Given the
    /// reference's ancestor in <c>ancestors[0]</c>, its point is uniform on that ancestor's arc, and fixes all the others.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ResampleSystematically(Span<int> ancestors, double uniform)
    {
        double total = Total, last = Math.BitDecrement(total), spacing = total / count, scale = LayGuide();
        var (sums, starts) = (cumulative, guide);
        double own = double.Lerp(ancestors[0] == 0 ? 0 : sums[ancestors[0] - 1], sums[ancestors[0]], uniform);
        for (int i = 1; i < ancestors.Length; i++)
        {
            double along = own + (i * spacing), point = double.MinNative(along < total ? along : along - total, last);
            ancestors[i] = Find(point, starts[ShareOf(point, scale)], sums);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ShareOf(double point, double scale) => double.ConvertToIntegerNative<int>(point * scale);

    /// <summary>The particle whose arc holds a point below the total, searching from one that is not beyond it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Find(double point, int particle, double[] sums)
    {
        var sought = Vector256.Create(point);
        int passed;
        do
        {
            var next = new ReadOnlySpan<double>(sums, particle, Glance);
            uint near = Vector256.LessThanOrEqual(Vector256.Create(next), sought).ExtractMostSignificantBits();
            uint far = Vector256.LessThanOrEqual(Vector256.Create(next[4..]), sought).ExtractMostSignificantBits();
            particle += passed = BitOperations.PopCount(near) + BitOperations.PopCount(far);
        }
        while (passed == Glance);
        return particle;
    }

    /// <summary>
    /// Notes, for each of N equal shares of the total, how many particles end before it. A search from there takes constant
    /// time on average. Returns the shares in a unit of weight.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LayGuide()
    {
        double scale = count / Total;
        int[] starts = guide;
        Array.Clear(starts);
        for (int i = 0; i < count; i += 4)
        {
            var sums = new ReadOnlySpan<double>(cumulative, i, 4);
            int a = ShareOf(sums[0], scale), b = ShareOf(sums[1], scale);
            int c = ShareOf(sums[2], scale), d = ShareOf(sums[3], scale);
            (starts[a + 1], starts[b + 1], starts[c + 1], starts[d + 1]) = (i + 1, i + 2, i + 3, i + 4);
        }

        for (int share = 0, before = 0; share < starts.Length; share++)
        {
            // The larger of the two, without a branch that could not be predicted.
            int gain = starts[share] - before;
            starts[share] = before += gain & ~(gain >> 31);
        }

        return scale;
    }
}
