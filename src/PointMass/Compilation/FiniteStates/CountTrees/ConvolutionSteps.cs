using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PointMass.Graph;
using PointMass.Numerics;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace PointMass.Compilation;

/// <summary>
/// For arrivals that do not depend on the parent, and a positive survival. With the factorials of the binomial law taken out,
/// survival is a convolution, as adding arrivals is. No sum then waits for the one before, as it does in
/// <see cref="HornerSteps"/>.
/// </summary>
internal sealed unsafe class ConvolutionSteps : ICountSteps
{
    // Every n! is divided by this to the power n, which keeps it within the range of a double up to the cut-off.
    private const double Base = 150;

    private const int Block = Padded.Zeros, Room = TreeBlock.CutOff + (3 * Block);

    private static readonly AlignedBuffer<double> Factorials = RunningProduct(n => n / Base);
    private static readonly AlignedBuffer<double> Inverses = RunningProduct(n => Base / n);

    // Each part has zeros before it too.
    private readonly AlignedBuffer<double> scratch = new(5 * Room);

    private double* Deaths => Part(0);

    private double* Survivals => Part(1);

    private double* Survivors => Part(2);

    private double* BySurvivors => Part(3);

    private double* Spare => Part(4);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Predict(in CountStep step, double* parent, int parents, double* predicted)
    {
        Thin(step, parent, parents);
        Convolve(step.Arrivals, step.Length, Survivors, parents, predicted, step.Reach(parents));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expect(in CountStep step, double* function, int counts, int parents, double* expected)
    {
        WritePowers(step, parents);
        Correlate(step.Arrivals, step.Length, function, counts, BySurvivors, parents);
        Padded.Multiply(BySurvivors, Survivals, parents);
        Convolve(Deaths, parents, Padded.EndAt(parents, BySurvivors), parents, expected, parents);
        Padded.Multiply(Padded.EndAt(parents, expected), (double*)Factorials.AddressOf(0), parents);
    }

    /// <summary>A survivor is there in proportion to the survival, and adds the function's last difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Differentiate(
        in CountStep step, double* function, int counts, double* parent, int parents, double scale, double* byArrivals)
    {
        Thin(step, parent, parents);
        Correlate(Survivors, parents, function, counts, Spare, step.Length);
        for (int at = 0; at < step.Length; at += 4)
        {
            (Vector256.Load(byArrivals + at) + (scale * Vector256.Load(Spare + at))).Store(byArrivals + at);
        }

        Correlate(step.Arrivals, step.Length, function, counts, BySurvivors, parents);
        Four sum = default, number = Four.Indices;
        for (int at = 0; at < parents; at += 4, number += Vector256.Create(4.0))
        {
            sum += number * Vector256.Load(Survivors + at)
                * (Vector256.Load(BySurvivors + at) - Vector256.Load(BySurvivors + at - 1));
        }

        return scale * Vector256.Sum(sum) / step.Survival;
    }

    private static AlignedBuffer<double> RunningProduct(Func<int, double> factor)
    {
        var products = new AlignedBuffer<double>(Room) { [0] = 1 };
        for (int n = 1; n < Room; n++)
        {
            products[n] = products[n - 1] * factor(n);
        }

        return products;
    }

    /// <summary>Element i of the result is the sum over k of weight k times element i + k of the signal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Correlate(double* weights, int count, double* signal, int length, double* result, int wanted)
    {
        for (int i = 0; i < wanted; i += Block)
        {
            SumBlock(weights, 0, Math.Min(count, length - i), signal + i, 1, result + i);
        }
    }

    /// <summary>The same with element i - k, of a signal that has zeros before it too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Convolve(double* weights, int count, double* signal, int length, double* result, int wanted)
    {
        for (int i = 0; i < wanted; i += Block)
        {
            SumBlock(weights, Math.Max(0, i + 1 - length), Math.Min(count, i + Block), signal + i, -1, result + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SumBlock(double* weights, int from, int to, double* signal, int direction, double* result)
    {
        Four a = default, b = default, c = default, d = default;
        signal += direction * from;
        for (int k = from; k < to; k++, signal += direction)
        {
            var weight = Vector256.Create(weights[k]);
            a = Vector256.MultiplyAddEstimate(weight, Vector256.Load(signal), a);
            b = Vector256.MultiplyAddEstimate(weight, Vector256.Load(signal + 4), b);
            c = Vector256.MultiplyAddEstimate(weight, Vector256.Load(signal + 8), c);
            d = Vector256.MultiplyAddEstimate(weight, Vector256.Load(signal + 12), d);
        }

        a.Store(result);
        b.Store(result + 4);
        c.Store(result + 8);
        d.Store(result + 12);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Part(int number) => (double*)scratch.AddressOf((number * Room) + Block);

    /// <summary>Writes the probabilities of the survivors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Thin(in CountStep step, double* parent, int parents)
    {
        WritePowers(step, parents);
        Padded.Multiply(Padded.Copy(parent, parents, Spare), (double*)Factorials.AddressOf(0), parents);
        Correlate(Deaths, parents, Spare, parents, Survivors, parents);
        Padded.Multiply(Padded.EndAt(parents, Survivors), Survivals, parents);
    }

    /// <summary>Those of the chances of dying and of surviving, each over the factorial of its exponent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WritePowers(in CountStep step, int count)
    {
        double p = step.Survival, q = 1 - p;
        Four ofDeath = Vector256.Create(1, q, q * q, q * q * q), ofSurvival = Vector256.Create(1, p, p * p, p * p * p);
        double* inverses = (double*)Inverses.AddressOf(0), deaths = Deaths, survivals = Survivals;
        for (int n = 0; n < count; n += 4, ofDeath *= q * q * (q * q), ofSurvival *= p * p * (p * p))
        {
            (ofDeath * Vector256.Load(inverses + n)).Store(deaths + n);
            (ofSurvival * Vector256.Load(inverses + n)).Store(survivals + n);
        }
    }
}
