using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// The densities of a <see cref="CountTable"/>, worked out only as far as they are asked for. It has a row for each value of the
/// parent if it reads that, and otherwise one row. Not thread-safe.
/// </summary>
internal sealed unsafe class TableValues(CountTable table, TableRoutines routines, Arena arena)
{
    private const int FirstWidth = 16;

    // A law's probabilities add up to 1 only to about this, and a fall in a log-likelihood may be rounding up to the second.
    private const double RoundingOfTotal = 1e-11, RoundingOfLog = 1e-6;

    private readonly bool readsParent = table.Shape.ReadsParent, isLaw = table.Shape.IsLaw, isUnimodal = table.Shape.IsUnimodal;
    private double* logs, tails, weights, ceilings, farLogs;
    private int farWidth;
    private int rows, width;

    /// <summary>
    /// Of a law, its probabilities. Of a likelihood, its values over the exponential of <see cref="LogScale"/>.
    /// </summary>
    public double* Densities { get; private set; }

    public double LogScale { get; private set; }

    /// <summary>From the row of one value of the parent to the next.</summary>
    public int Stride => readsParent ? width : 0;

    /// <summary>For a gradient: the posterior weight of each density, or for a law that over the density itself.</summary>
    public double* Weights => weights == null ? weights = arena.TakeZeros(rows * width) : weights;

    public void Clear() => rows = width = farWidth = 0;

    /// <summary>Makes sure that it reaches some number of values of the parent, and of the count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Extend(int parents, int counts, double[] values)
    {
        if (counts > width || (readsParent && parents > rows))
        {
            Grow(readsParent ? Grown(rows, parents, TreeBlock.CutOff) : 1, Grown(width, counts, 2 * TreeBlock.CutOff), values);
        }
    }

    /// <summary>
    /// For a law: the fewest values, in fours, that leave out no more than some probability, unless the cut-off comes first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int LengthFor(double* parent, int parents, double negligible, double[] values)
    {
        // Only a look can show that a law of any shape has no second mode far out.
        Extend(parents, isUnimodal || readsParent ? FirstWidth : TreeBlock.CutOff, values);
        while (width < TreeBlock.CutOff && Tail(parent, parents, width) > negligible)
        {
            Extend(parents, width + 1, values);
        }

        int length = Math.Min(width, TreeBlock.CutOff);
        while (length > 4 && Tail(parent, parents, length - 4) <= negligible)
        {
            length -= 4;
        }

        return length;
    }

    /// <summary>For a law: the probability of a multiple of 4 or more, given the probabilities of the parent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Tail(double* parent, int parents, int from) =>
        readsParent ? Padded.Dot(parent, tails + (from / 4 * rows), parents) : tails[from / 4];

    /// <summary>For a law: adds a multiple of that probability to an array, by the value of the parent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTails(double* target, int parents, int from, double multiple)
    {
        for (int n = 0; n < parents; n += 4)
        {
            var tail = readsParent ? Vector256.Load(tails + (from / 4 * rows) + n) : Vector256.Create(tails[from / 4]);
            (Vector256.Load(target + n) + (multiple * tail)).Store(target + n);
        }
    }

    /// <summary>
    /// For a likelihood: a bound on its <see cref="Densities"/> from a count that it reaches up to the cut-off.
    /// </summary>
    public double CeilingFrom(int count) => ceilings[count];

    /// <summary>Passes the <see cref="Weights"/> on to the adjoints of the inputs, and sets them back to zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradient(double[] values, double[] adjoints)
    {
        if (width == 0 || weights == null)
        {
            return;
        }

        if (isLaw)
        {
            Padded.Multiply(weights, Densities, rows * width);
        }

        double* scratch = arena.Take(table.Shape.Varying.Length * width);
        routines.Load(table.Slots, values);
        for (int row = 0; row < rows && table.Shape.Varying.Length > 0; row++)
        {
            routines.AddSlopes(row, width, weights + (row * width), scratch, table.Slots, adjoints);
        }

        weights = null;
    }

    private static int Grown(int size, int wanted, int most) =>
        wanted <= size ? size : Math.Min(most, Arena.Rounded(Math.Max(wanted, size + (size / 3))));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow(int newRows, int newWidth, double[] values)
    {
        double* grown = arena.Take(newRows * newWidth);
        routines.Load(table.Slots, values);
        for (int row = 0; row < newRows; row++)
        {
            int known = row < rows ? width : 0;
            new Span<double>(logs + (row * width), known).CopyTo(new Span<double>(grown + (row * newWidth), known));
            if (known < newWidth)
            {
                routines.WriteLogs(row, known, newWidth, grown + (row * newWidth));
            }
        }

        logs = grown;
        weights = null;
        (rows, width) = (newRows, newWidth);
        LogScale = isLaw ? 0 : Math.Max(Padded.Largest(logs, width), double.MinValue);
        Densities = arena.Take(rows * width);
        for (int i = 0; i < rows * width; i += 4)
        {
            Vector256.Exp(Vector256.Load(logs + i) - Vector256.Create(LogScale)).Store(Densities + i);
        }

        if (isLaw)
        {
            AddUpTails();
            return;
        }

        ceilings = arena.Take(width + 1);
        double ceiling = ceilings[width] =
            HasFallen(logs, width) ? Densities[width - 1] : Math.Exp(LargestLogBeyond() - LogScale);
        for (int n = width - 1; n >= 0; n--)
        {
            ceilings[n] = ceiling = double.MaxNative(ceiling, Densities[n]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasFallen(double* row, int length) =>
        isUnimodal && row[length - 1] < Padded.Largest(row, length) - RoundingOfLog;

    /// <summary>Of a likelihood that may rise after the counts that are tabled. It looks as far as it must.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LargestLogBeyond()
    {
        // A probability that is near 1 already, as that of a detection is, has little room to rise.
        if (isUnimodal && table.Shape.IsDiscrete && LogScale > -1)
        {
            return 0;
        }

        if (width >= TreeBlock.CutOff)
        {
            return logs[width - 1];
        }

        farLogs = farWidth == 0 ? arena.Take(TreeBlock.CutOff) : farLogs;
        while (farWidth <= width || (farWidth < TreeBlock.CutOff && !HasFallen(farLogs, farWidth)))
        {
            int known = farWidth;
            farWidth = isUnimodal ? Math.Min(2 * Math.Max(known, width), TreeBlock.CutOff) : TreeBlock.CutOff;
            routines.WriteLogs(0, known, farWidth, farLogs);
        }

        return Padded.Largest(farLogs + width, farWidth - width);
    }

    /// <summary>The probability of the counts beyond one row of a law's table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double TailBeyond(int row)
    {
        double* own = Densities + (row * width), ownLogs = logs + (row * width);
        double last = own[width - 1], ratio = last / own[width - 2] * (width - 1) / (width - 2);
        if (isUnimodal && ratio < 1)
        {
            return Math.Min(1, last * ratio / (1 - ratio));
        }

        // With no possible value so far, either the law starts higher, or its arguments are invalid and it has none at all.
        if (double.IsNegativeInfinity(Padded.Largest(ownLogs, width)))
        {
            return width <= TreeSummation.LargestObservation + row ? 1 : 0;
        }

        double missing = 1 - Padded.Sum(own, width);
        return isUnimodal ? (last == 0 && missing < 0.5 ? 0 : 1) : missing > RoundingOfTotal ? missing : last;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddUpTails()
    {
        tails = arena.Take(((width / 4) + 1) * rows);
        for (int row = 0; row < rows; row++)
        {
            double* own = Densities + (row * width);
            double tail = tails[(width / 4 * rows) + row] = TailBeyond(row);
            for (int from = width - 4; from >= 0; from -= 4)
            {
                tails[(from / 4 * rows) + row] = tail += own[from] + own[from + 1] + own[from + 2] + own[from + 3];
            }
        }
    }
}
