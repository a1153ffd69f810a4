using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// Emits the forward recursion of a hidden Markov model over a block of sites. It works on logs, so no scale of the data
/// and no badly placed grid can underflow it. For every cell it also draws the cell before, which makes backward sampling
/// a matter of following pointers, with no table kept.
/// </summary>
internal sealed class ForwardFilter
{
    private const int RowsUnrolled = 8;
    private readonly VectorCode code;
    private readonly int cells, rowBytes;

    private ForwardFilter(int cells, VectorWidth width)
    {
        (this.cells, rowBytes) = (cells, Hardware.PadToLanes(cells) * sizeof(float));
        code = new VectorCode("filter", width, Precision.Single);
    }

    /// <summary>The routine's arguments. A row is a padded row of cells; all logs are in bits.</summary>
    internal enum Argument
    {
        SiteCount,
        Unaries,
        Pairs,

        /// <summary>For each site, the bytes from <see cref="Pairs"/> to its table.</summary>
        PairOffsets,

        /// <summary>One uniform number a site.</summary>
        Uniforms,

        /// <summary>The cells of a path to score, from the site before the first.</summary>
        Reference,

        /// <summary>One number: the log of the floor.</summary>
        LogFloor,

        /// <summary>A row that is 0 at the cells and hugely negative in the padding.</summary>
        Padding,

        /// <summary>In and out: a row of filtered log weights, and then the amount still to be taken off them.</summary>
        Filtered,

        /// <summary>Room for two tables and three rows.</summary>
        Scratch,

        /// <summary>Out, a row a site: the cell drawn for the site before.</summary>
        Pointers,

        /// <summary>Out, a row a site: the probability with which it was drawn.</summary>
        Chances,

        /// <summary>Out, a number a site: the probability of the reference's cell at the site before.</summary>
        ReferenceChances,

        /// <summary>Out, a number a site: what is taken off its log weights.</summary>
        Offsets,
        Count,
    }

    public static Routine Compile(int cells, VectorWidth width)
    {
        var filter = new ForwardFilter(cells, width);
        filter.EmitSites();
        return filter.code.Compile();
    }

    /// <summary>Rough processor cycles a site.</summary>
    public static double Work(int cells) => 70 + (8.0 * cells * Hardware.PadToLanes(cells) / Hardware.MostLanes);

    private Word Get(Argument argument) => code.Argument((int)argument);

    private void EmitSites()
    {
        Word filtered = Get(Argument.Filtered), weights = Get(Argument.Scratch);
        Word running = weights + ((cells + 1) * rowBytes), next = running + (cells * rowBytes), inverseTotals = next + rowBytes;
        var logFloor = Get(Argument.LogFloor).Broadcast();
        var offset = (filtered + rowBytes).Broadcast();
        code.Loop(Get(Argument.SiteCount), 1, site =>
        {
            Word number = site * sizeof(float), row = site * rowBytes;
            var table = Get(Argument.Pairs) + Get(Argument.PairOffsets).IntegerAt(site);
            var uniform = (Get(Argument.Uniforms) + number).Broadcast();
            var largest = code.Constant(float.MinValue).Copy();
            code.Loop(code.Word(cells * sizeof(float)), code.Type.Bytes, lane =>
            {
                var peak = Peak(table + lane, filtered, weights + lane);
                var total = Weigh(weights + lane, running + lane, peak, logFloor);
                var inverseTotal = code.Constant(1) / total;

                // A cell whose density is infinite is dropped, as the exact density drops it.
                var height = peak - offset + (Get(Argument.Unaries) + row + lane).Load();
                var isFinite = height.IsBelow(-RoutineSpec.Impossible);
                var impossible = code.Constant(RoutineSpec.Impossible);
                (next + lane).Store(isFinite.Choose(height + VectorMath.Log2OfOrdinary(total), impossible));
                largest.Set(largest.AtLeast(isFinite.Choose(height, impossible) + (Get(Argument.Padding) + lane).Load()));

                var (pointer, weight) = Draw(weights + lane, running + lane, uniform * total);
                (Get(Argument.Pointers) + row + lane).Store(pointer);
                (Get(Argument.Chances) + row + lane).Store(weight * inverseTotal);
                (inverseTotals + lane).Store(inverseTotal);
            });
            for (int lane = 0; lane < cells * sizeof(float); lane += code.Type.Bytes)
            {
                (filtered + lane).Store((next + lane).Load());
            }

            offset.Set(largest.Largest());
            (Get(Argument.Offsets) + number).StoreFirstLane(offset);
            var from = Get(Argument.Reference).IntegerAt(site) * rowBytes;
            var to = Get(Argument.Reference).IntegerAt(site + 1) * sizeof(float);
            (Get(Argument.ReferenceChances) + number)
                .StoreFirstLane((weights + from + to).Broadcast() * (inverseTotals + to).Broadcast());
        });
        (filtered + rowBytes).StoreFirstLane(offset);
    }

    /// <summary>Stores the log weight of arriving from each earlier cell, and returns the largest.</summary>
    private Lanes Peak(Word table, Word filtered, Word logWeights)
    {
        // Four running maxima keep the processor from waiting on one.
        Lanes[] peaks = [.. Enumerable.Range(0, 4).Select(_ => code.Constant(float.MinValue).Copy())];
        ForEachRow((at, row) =>
        {
            var logWeight = at(table, rowBytes).Load() + at(filtered, sizeof(float)).Broadcast();
            at(logWeights, rowBytes).Store(logWeight);
            peaks[row % 4].Set(peaks[row % 4].AtLeast(logWeight));
        });
        return peaks[0].AtLeast(peaks[1]).AtLeast(peaks[2].AtLeast(peaks[3]));
    }

    /// <summary>Turns the log weights into weights, stores their running sums, and returns the total.</summary>
    private Lanes Weigh(Word weights, Word running, Lanes peak, Lanes logFloor)
    {
        var total = code.Constant(0).Copy();
        ForEachRow((at, _) =>
        {
            var weight = VectorMath.RoughExp2((at(weights, rowBytes).Load() - peak).AtLeast(logFloor));
            at(weights, rowBytes).Store(weight);
            total.Set(total + weight);
            at(running, rowBytes).Store(total);
        });
        return total;
    }

    /// <summary>The first row whose running sum reaches the target, and its weight.</summary>
    private (Lanes Row, Lanes Weight) Draw(Word weights, Word running, Lanes target)
    {
        Lanes chosen = code.Constant(0).Copy(), weight = weights.Load(), one = code.Constant(1);
        var following = weights + rowBytes;
        ForEachRow((at, _) =>
        {
            var isShort = at(running, rowBytes).Load().IsBelow(target);
            chosen.Set(isShort.Choose(chosen + one, chosen));
            weight.Set(isShort.Choose(at(following, rowBytes).Load(), weight));
        });
        return (chosen, weight);
    }

    /// <summary>
    /// Emits the body for every row. It gets a function from an array and its bytes a row to the row's address.
    /// </summary>
    private void ForEachRow(Action<Func<Word, int, Word>, int> body)
    {
        int looped = cells > 2 * RowsUnrolled ? cells / RowsUnrolled * RowsUnrolled : 0;
        if (looped > 0)
        {
            code.Loop(code.Word(looped), RowsUnrolled, first =>
            {
                var starts = new Dictionary<Word, Word>();
                for (int row = 0; row < RowsUnrolled; row++)
                {
                    Word Start(Word array, int bytes) =>
                        starts.GetValueOrDefault(array) ?? (starts[array] = array + (first * bytes));
                    body((array, bytes) => Start(array, bytes) + (row * bytes), row);
                }
            });
        }

        for (int row = looped; row < cells; row++)
        {
            body((array, bytes) => array + (row * bytes), row);
        }
    }
}
