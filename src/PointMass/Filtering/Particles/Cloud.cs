using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Filtering;

/// <summary>
/// Weighted particles, as a row of numbers for each thing that they carry. Their number may change. Not thread-safe.
/// </summary>
internal sealed class Cloud
{
    /// <summary>The number of particles is a multiple of this.</summary>
    public const int Batch = 64;

    /// <summary>The rows before those of a pass's registers. The weights add up to 1.</summary>
    public const int Weights = 0, NewWeights = 1, Logs = 2, Normals = 3, Uniforms = 4, Spare = 5, FirstRegister = 6;

    // A particle with less counts as lost, so that the new weights cannot all underflow.
    private const double LeastWeight = 1e-200;

    private readonly RandomStream random;
    private readonly NoiseSource noise;
    private readonly RowFormula reweigh;
    private AlignedBuffer<double> rows = new(0), scalars = new(0);
    private AlignedBuffer<nint> addresses = new(0);
    private int[] picks = [];
    private int stride;

    public Cloud(RoutineCache cache, RandomStream random)
    {
        (this.random, noise) = (random, new NoiseSource(Batch, cache));

        // A particle of no weight may have a density far above all the others'.
        var scaled = Variable(Weights) * Expr.Exp(Expr.Min(Variable(Logs) - Expr.Variable(0), 0));
        reweigh = new RowFormula(
            [(NewWeights, scaled)], part => part.Variables().Exists(index => index < 0),
            leaf => leaf.Op == Op.Variable && leaf.Index < 0 ? ~leaf.Index : leaf.IsConstant ? ~1 : ~0, cache);
    }

    public int Count { get; private set; }

    /// <summary>The effective number of particles, as a share of them all.</summary>
    public double EffectiveShare => 1 / (Count * Spans.Dot(this[Weights], this[Weights]));

    public Span<double> this[int row] => rows.Span.Slice(row * stride, Count);

    public double this[int row, int particle] => rows[(row * stride) + particle];

    /// <summary>How a formula reads one of the rows before the registers.</summary>
    public static Expr Variable(int row) => Expr.Variable(~row);

    /// <summary>Starts with equal weights, and with room for so many rows of the most particles.</summary>
    public void Start(int count, int most, int rowCount)
    {
        (Count, stride) = (count, most);
        rows = rows.Length < (long)most * rowCount ? new(most * rowCount) : rows;
        this[Weights].Fill(1.0 / count);
        noise.Reseed(random);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(RowFormula formula, ReadOnlySpan<double> values)
    {
        var (sources, targets) = (formula.Sources, formula.Targets);
        if (addresses.Length < RoutineSpec.FirstAddress + sources.Length + targets.Length)
        {
            addresses = new(RoutineSpec.FirstAddress + (2 * (sources.Length + targets.Length))) { [RoutineSpec.StepCount] = 1 };
            scalars = new(addresses.Length);
        }

        addresses[RoutineSpec.LaneCount] = Count;
        for (int i = 0; i < sources.Length; i++)
        {
            scalars[i] = sources[i] < 0 ? values[~sources[i]] : 0;
            addresses[RoutineSpec.FirstAddress + i] = sources[i] < 0 ? scalars.AddressOf(i) : rows.AddressOf(sources[i] * stride);
        }

        for (int i = 0; i < targets.Length; i++)
        {
            addresses[RoutineSpec.FirstAddress + sources.Length + i] = rows.AddressOf(targets[i] * stride);
        }

        formula.Routine.Run(addresses);
    }

    public void DrawNormals()
    {
        for (int first = 0; first < Count; first += Batch)
        {
            noise.WriteNormals(rows.AddressOf((Normals * stride) + first));
        }
    }

    public void DrawUniforms()
    {
        for (int first = 0; first < Count; first += Batch)
        {
            noise.NextUniforms().CopyTo(this[Uniforms][first..]);
        }
    }

    /// <summary>
    /// Fills the new weights with the weights times the exponentials of the logs, normalised. Returns the log of what they added
    /// up to, which is -infinity if no particle is left.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Reweigh()
    {
        double largest = double.NegativeInfinity;
        Span<double> logs = this[Logs], weights = this[Weights];
        for (int i = 0; i < logs.Length; i++)
        {
            if (logs[i] > largest && weights[i] > LeastWeight)
            {
                largest = logs[i];
            }
        }

        if (double.IsNegativeInfinity(largest))
        {
            return largest;
        }

        Apply(reweigh, [largest, 0]);
        return largest + Math.Log(Normalise(NewWeights));
    }

    public void AcceptNewWeights() => this[NewWeights].CopyTo(this[Weights]);

    /// <summary>Scales a row to add up to 1, and returns what it added up to.</summary>
    public double Normalise(int row)
    {
        double total = Spans.Sum(this[row]);
        Spans.Scale(this[row], 1 / total);
        return total;
    }

    /// <summary>A systematic sample of the particles, by a row that adds up to 1. It is valid until the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<int> Pick(int row, int count)
    {
        picks = picks.Length <= count ? new int[(2 * count) + 1] : picks;
        var (chosen, chances, end, last) = (picks, this[row].Length, random.Uniform(), 0);
        Array.Clear(chosen, 0, count + 1);

        // Each particle marks where the picks after its own begin, which needs no branch that depends on the weights.
        foreach (double chance in this[row])
        {
            end += chance * count;
            chosen[Math.Min(double.ConvertToIntegerNative<int>(end), count)] = ++last;
        }

        for (int i = 0, particle = 0; i < count; i++)
        {
            particle = Math.Max(particle, chosen[i]);
            chosen[i] = Math.Min(particle, chances - 1);
        }

        return chosen.AsSpan(0, count);
    }

    /// <summary>
    /// Draws so many particles by the chances in a row, and weighs them so that the cloud stands for the same law.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Resample(int chances, int count, List<int> liveRows)
    {
        var chosen = Pick(chances, count);
        Span<double> spare = rows.Span.Slice(Spare * stride, count);
        foreach (int row in liveRows)
        {
            Spans.Gather(this[row], chosen, spare);
            spare.CopyTo(rows.Span[(row * stride)..]);
        }

        Span<double> weights = this[Weights], drawnBy = this[chances];
        spare.Fill(1);
        for (int i = 0; chances != Weights && i < count; i++)
        {
            spare[i] = drawnBy[chosen[i]] > 0 ? weights[chosen[i]] / drawnBy[chosen[i]] : 0;
        }

        Count = count;
        spare.CopyTo(this[Weights]);
        Normalise(Weights);
    }

    /// <summary>The weighted mean and variance of a row, over the particles in which it is a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Mean, double Variance) MomentsOf(int row)
    {
        Span<double> weights = this[Weights], deviations = this[Spare];
        double mean = Spans.Dot(weights, this[row]), total = 1;
        if (!double.IsFinite(mean))
        {
            (mean, total) = (0, 0);
            for (int i = 0; i < Count; i++)
            {
                bool counts = double.IsFinite(this[row][i]);
                (mean, total) = counts ? (mean + (weights[i] * this[row][i]), total + weights[i]) : (mean, total);
            }

            mean /= total;
        }

        var values = this[row];
        for (int i = 0; i < values.Length; i++)
        {
            double deviation = values[i] - mean;
            deviations[i] = double.IsFinite(deviation) && weights[i] > 0 ? deviation * deviation : 0;
        }

        return (mean, Spans.Dot(weights, deviations) / total);
    }
}
