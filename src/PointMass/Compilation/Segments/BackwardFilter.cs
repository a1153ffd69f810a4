using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// The backward recursion of a hidden Markov model, on logs. It carries the log weight of all that follows each cell, adds that
/// to each row's own log weights, and writes by row what it has taken off to keep the numbers small.
/// </summary>
internal sealed class BackwardFilter(PairWeights weights, VectorWidth width) : SegmentRoutine("backward", weights, width)
{
    // The bits below the heaviest at which a term of a plain sum, and a polynomial's coefficient, are cut off.
    private const int SumDepth = 40, CoefficientDepth = 120;

    // A polynomial must exceed what the cutting off could have added to it by this many bits.
    private const int Margin = 14;

    protected override void EmitRow(Row row, Word number)
    {
        var messages = Get(Argument.Carried);
        var top = Code.Constant(RoutineSpec.Impossible).Copy();
        ForEachCell(bytes =>
        {
            // A cell whose density is infinite is dropped, as the exact density drops it.
            var impossible = Code.Constant(RoutineSpec.Impossible);
            var height = ((row.Cells + bytes).Load() + (messages + bytes).Load()).AtLeast(impossible);
            height = height.IsBelow(-RoutineSpec.Impossible).Choose(height, impossible);
            (row.Cells + bytes).Store(height);
            top.Set(top.AtLeast(height));
        });
        (Get(Argument.ByRow) + (number * -VectorBytes)).Store(top);
        if (Weights.IsBilinear)
        {
            Code.IfAny(SumByPolynomials(row, top, messages), () => SumPlainly(row, top, messages));
        }
        else
        {
            SumPlainly(row, top, messages);
        }
    }

    private void SumPlainly(Row row, Lanes top, Word messages) => ForEachCell(bytes =>
    {
        var peak = StoreOnward(row, ParentAt(row.Cells + bytes));
        (messages + bytes).Store(VectorMath.Log2OfOrdinary(WeighOnward(peak, Code.Constant(-SumDepth))) + (peak - top));
    });

    /// <summary>
    /// With m the middle cell, a bilinear log weight is L(i, j) = L(i, m) + L(m, j) - L(m, m) + (j - m) s(i), because the
    /// children are evenly spaced. So the sum over j is a polynomial in 2^s(i), which Horner's rule gives with no exp for each
    /// pair. Returns the mask of the lanes in which that is beyond the range of single precision.
    /// </summary>
    private Lanes SumByPolynomials(Row row, Lanes top, Word messages)
    {
        var (middle, half) = (row.Cells + Get(Argument.HalfSpan), CellCount * 0.5);
        var (centre, slopesAtCentre) = Slopes(row, middle, middle);

        // The first cell shows most failures before any work is spent on them.
        var hasFailed = Slopes(row, row.Cells, middle).Slopes
            .Zip(slopesAtCentre, (slope, atCentre) => ((slope - atCentre).Abs() * half).IsBelow(2 * CoefficientDepth).Not())
            .Aggregate((either, other) => either | other).Copy();
        Code.IfNone(hasFailed, () =>
        {
            Lanes[] bases = [.. StoreCoefficients(row, ParentAt(middle)).Zip(centre, (peak, atCentre) => peak - atCentre - top)];
            Code.Loop(Span, 2 * CellBytes, bytes =>
            {
                // Two parents at once keep the processor from waiting on one chain of multiplications.
                (Lanes[] Levels, Lanes[] Slopes)[] parents =
                    [Slopes(row, row.Cells + bytes, middle), Slopes(row, row.Cells + bytes + CellBytes, middle)];
                var sums = new Lanes?[parents.Length];
                for (int component = 0; component < Weights.Components; component++)
                {
                    Lanes[] slopes = Array.ConvertAll(parents, parent => parent.Slopes[component] - slopesAtCentre[component]);
                    foreach (var (i, polynomial) in Horner(CoefficientsOf(component), slopes).Index())
                    {
                        var log = VectorMath.Log2OfOrdinary(polynomial);
                        var least = slopes[i].Abs().MultiplyAdd(half, Code.Constant(Margin - CoefficientDepth));
                        hasFailed.Set(hasFailed | (least.IsBelow(log) & polynomial.IsBelow(1e37)).Not());
                        log += parents[i].Levels[component] + bases[component];
                        sums[i] = sums[i] is { } sum ? VectorMath.LogAddExp2(sum, log) : log;
                    }
                }

                (messages + bytes).Store(sums[0]!);
                (messages + bytes + CellBytes).Store(sums[1]!);
            });
        });
        return hasFailed;
    }

    /// <summary>For each component: a parent's log weight at the middle child, and its rise to the next child.</summary>
    private (Lanes[] Levels, Lanes[] Slopes) Slopes(Row row, Word parentCell, Word middle)
    {
        var parent = ParentAt(parentCell);
        var levels = LogWeights(row, parent, middle);
        return (levels, [.. LogWeights(row, parent, middle + CellBytes).Zip(levels, (next, level) => next - level)]);
    }

    private Word CoefficientsOf(int component) => Scratch + (Span * component);

    /// <summary>Stores the middle parent's weights as shares of their peak, and returns each component's peak.</summary>
    private Lanes[] StoreCoefficients(Row row, Lanes?[] parent)
    {
        Word[] starts = [.. Enumerable.Range(0, Weights.Components).Select(CoefficientsOf)];
        Lanes[] peaks = Array.ConvertAll(starts, _ => Code.Constant(RoutineSpec.Impossible).Copy());
        ForEachCell(bytes =>
        {
            foreach (var (component, logWeight) in LogWeights(row, parent, row.Cells + bytes).Index())
            {
                var onward = logWeight + (row.Cells + bytes).Load();
                (starts[component] + bytes).Store(onward);
                peaks[component].Set(onward.AtLeast(peaks[component]));
            }
        });
        ForEachCell(bytes =>
        {
            foreach (var (place, peak) in starts.Select(start => start + bytes).Zip(peaks))
            {
                place.Store(VectorMath.RoughExp2((place.Load() - peak).AtLeast(Code.Constant(-CoefficientDepth))));
            }
        });
        return peaks;
    }

    /// <summary>
    /// For each slope s, the sum of coefficient j times 2^((j - m) s), taken from both ends towards the middle.
    /// </summary>
    private Lanes[] Horner(Word coefficients, Lanes[] slopes)
    {
        var rises = Array.ConvertAll(slopes, VectorMath.Exp2);
        var falls = Array.ConvertAll(rises, rise => Code.Constant(1) / rise);
        var above = Array.ConvertAll(slopes, _ => Code.Constant(0).Copy());
        var below = Array.ConvertAll(above, sum => sum.Copy());
        var last = (coefficients + Span).Copy();
        Code.Loop(Get(Argument.HalfSpan), 2 * CellBytes, bytes =>
        {
            for (int cell = 0; cell < 2; cell++)
            {
                var (low, high) = ((coefficients + bytes + (cell * CellBytes)).Load(), (last + (-(cell + 1) * CellBytes)).Load());
                for (int i = 0; i < slopes.Length; i++)
                {
                    above[i].Set(above[i].MultiplyAdd(rises[i], high));
                    below[i].Set(below[i].MultiplyAdd(falls[i], low));
                }
            }

            last.Set(last + (-2 * CellBytes));
        });
        return [.. below.Select((sum, i) => sum.MultiplyAdd(falls[i], above[i]))];
    }
}
