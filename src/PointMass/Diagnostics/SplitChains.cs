using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.IntegralTransforms;

namespace PointMass.Diagnostics;

/// <summary>
/// R-hat and effective sample size of chains cut in halves, as in Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
/// Autocovariances are computed only as far as Geyer's rule looks, which for a chain that mixes is a few lags.
/// </summary>
internal sealed class SplitChains
{
    private const int LagsAtOnce = 8;

    /// <summary>Beyond this lag, one Fourier transform of a long chain costs less than going on lag by lag.</summary>
    private const int LongestDirectLag = 1024, ShortestTransformed = 4096;

    private readonly int drawsPerChain, halves, length, stride;

    /// <summary>Each half about its own mean, followed by zeros so that products can run off its end.</summary>
    private readonly double[] deviations;
    private readonly double[] means, products;
    private double within, between;
    private int lagsKnown;

    public SplitChains(int chains, int drawsPerChain)
    {
        (this.drawsPerChain, halves, length) = (drawsPerChain, 2 * chains, drawsPerChain / 2);
        stride = length + LagsAtOnce + Vector<double>.Count;
        (deviations, means, products) = (new double[halves * stride], new double[halves], new double[length + LagsAtOnce]);
    }

    /// <summary>The number of draws that the halves hold.</summary>
    public int Count => halves * length;

    /// <summary>Takes a new column, one chain after another.</summary>
    public SplitChains Load(ReadOnlySpan<double> draws)
    {
        double squares = 0;
        for (int half = 0; half < halves; half++)
        {
            ReadOnlySpan<double> values = draws.Slice((half / 2 * drawsPerChain) + (half % 2 * (drawsPerChain - length)), length);
            means[half] = Moments.Mean(values);
            squares += Moments.Centre(values, means[half], deviations.AsSpan(half * stride));
        }

        within = squares / (halves * (length - 1.0));
        between = Moments.Centre(means, Moments.Mean(means), means) / (halves - 1);
        lagsKnown = 0;
        return this;
    }

    /// <summary>NaN if all draws are equal.</summary>
    public double RHat() => Math.Sqrt((between / within) + ((length - 1.0) / length));

    /// <summary>By Geyer's initial monotone sequence; NaN if all draws are equal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double EffectiveSize()
    {
        double pooled = (within * (length - 1) / length) + between;
        if (length < 3 || !(pooled > 0))
        {
            return double.NaN;
        }

        double even = 1, pair = even + Correlation(1, pooled), ceiling = pair, sum = 0;
        int lag = 0;
        while (lag < length - 5 && pair > 0)
        {
            ceiling = Math.Min(ceiling, pair);
            sum += ceiling;
            lag += 2;
            even = Correlation(lag, pooled);
            pair = even + Correlation(lag + 1, pooled);
        }

        // The end terms are those of R's posterior package, so that the two agree on short and antithetic chains too.
        double time = lag == 0 ? 2 : -1 + (2 * sum) + (pair >= 0 || even > 0 ? even : 0);
        return Count / Math.Max(time, 1 / Math.Log10(Count));
    }

    private double Correlation(int lag, double pooled)
    {
        if (lag >= lagsKnown && lag >= LongestDirectLag && length >= ShortestTransformed)
        {
            TransformAllLags();
        }
        else if (lag >= lagsKnown)
        {
            MultiplyNextLags();
        }

        return 1 - ((within - (products[lag] / Count)) / pooled);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyNextLags()
    {
        Vector<double> s0 = default, s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0, s6 = s0, s7 = s0;
        for (int half = 0; half < halves; half++)
        {
            // The last load ends less than a vector and LagsAtOnce past the half, which is within its zeros.
            ref double early = ref MemoryMarshal.GetReference(deviations.AsSpan(half * stride, stride));
            ref double late = ref deviations[(half * stride) + lagsKnown];
            for (nuint i = 0, end = (nuint)(length - lagsKnown); i < end; i += (nuint)Vector<double>.Count)
            {
                Vector<double> x = Vector.LoadUnsafe(ref early, i);
                s0 += x * Vector.LoadUnsafe(ref late, i);
                s1 += x * Vector.LoadUnsafe(ref late, i + 1);
                s2 += x * Vector.LoadUnsafe(ref late, i + 2);
                s3 += x * Vector.LoadUnsafe(ref late, i + 3);
                s4 += x * Vector.LoadUnsafe(ref late, i + 4);
                s5 += x * Vector.LoadUnsafe(ref late, i + 5);
                s6 += x * Vector.LoadUnsafe(ref late, i + 6);
                s7 += x * Vector.LoadUnsafe(ref late, i + 7);
            }
        }

        Span<double> sums = products.AsSpan(lagsKnown, LagsAtOnce);
        (sums[0], sums[1], sums[2], sums[3]) = (Vector.Sum(s0), Vector.Sum(s1), Vector.Sum(s2), Vector.Sum(s3));
        (sums[4], sums[5], sums[6], sums[7]) = (Vector.Sum(s4), Vector.Sum(s5), Vector.Sum(s6), Vector.Sum(s7));
        lagsKnown += LagsAtOnce;
    }

    /// <summary>
    /// With one half as the real part and the next as the imaginary, the real autocorrelation is the sum of theirs.
    /// </summary>
    private void TransformAllLags()
    {
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * length));
        Complex[] signal = new Complex[size], power = new Complex[size];
        for (int half = 0; half < halves; half += 2)
        {
            Array.Clear(signal);
            for (int i = 0; i < length; i++)
            {
                signal[i] = new Complex(deviations[(half * stride) + i], deviations[((half + 1) * stride) + i]);
            }

            Fourier.Forward(signal, FourierOptions.NoScaling);
            for (int i = 0; i < size; i++)
            {
                power[i] += signal[i] * Complex.Conjugate(signal[i]);
            }
        }

        Fourier.Inverse(power, FourierOptions.NoScaling);
        for (lagsKnown = 0; lagsKnown < length; lagsKnown++)
        {
            products[lagsKnown] = power[lagsKnown].Real / size;
        }
    }
}
