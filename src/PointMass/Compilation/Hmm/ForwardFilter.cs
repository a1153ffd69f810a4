using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// Emits the forward recursion of a hidden Markov model over a block of sites. For every cell it also draws the cell before,
/// which makes backward sampling a matter of following pointers, with no table kept.
/// </summary>
internal abstract class ForwardFilter(int cells, VectorWidth width)
{
    private const int RowsUnrolled = 8, MostRowsInRegisters = 16;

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

        /// <summary>In and out: a row of filtered weights or their logs, and then one number for the filter's own use.</summary>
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

    protected VectorCode Code { get; } = new("filter", width, Precision.Single);

    protected int Cells => cells;

    protected int RowBytes { get; } = Hardware.PadToLanes(cells) * sizeof(float);

    public Routine Compile()
    {
        EmitSites();
        return Code.Compile();
    }

    protected abstract void EmitSites();

    protected Word Get(Argument argument) => Code.Argument((int)argument);

    /// <summary>Emits the body for each vector of a row, given its first byte.</summary>
    protected void ForEachVector(Action<Word> body) => Code.Loop(Code.Word(cells * sizeof(float)), Code.Type.Bytes, body);

    /// <summary>The largest of a vector from every row.</summary>
    protected Lanes Largest(Func<Func<Word, int, Word>, Lanes> ofRow)
    {
        // Four running maxima keep the processor from waiting on one.
        Lanes[] peaks = [.. Enumerable.Range(0, 4).Select(_ => Code.Constant(float.MinValue).Copy())];
        ForEachRow(cells, (at, row) => peaks[row % 4].Set(peaks[row % 4].AtLeast(ofRow(at))));
        return peaks[0].AtLeast(peaks[1]).AtLeast(peaks[2].AtLeast(peaks[3]));
    }

    /// <summary>
    /// Draws a vector of pointers by bisection, and writes them with their chances.
    /// </summary>
    /// <param name="sums">A row of zeros, and then the running sums of the earlier cells' weights. They are overwritten.</param>
    /// <param name="site">Of the block.</param>
    /// <param name="vector">The vector's first byte in a row.</param>
    protected void DrawPointers(Word sums, Word site, Word vector)
    {
        var total = (sums + (cells * RowBytes)).Load();
        var (target, chosen) = ((Get(Argument.Uniforms) + (site * sizeof(float))).Broadcast() * total, Code.Constant(0));
        int count = cells;
        for (int half; count > MostRowsInRegisters; count = half)
        {
            half = (count + 1) / 2;
            var (middle, last) = ((sums + (half * RowBytes)).Load(), (sums + (count * RowBytes)).Load());
            var isAbove = middle.IsBelow(target);
            int upperHalf = half * RowBytes;
            ForEachRow(half, (at, _) =>
                at(sums, RowBytes).Store(isAbove.Choose((at(sums, RowBytes) + upperHalf).Load(), at(sums, RowBytes).Load())));
            (sums + upperHalf).Store(isAbove.Choose(last, middle));
            chosen += isAbove & Code.Constant(half);
        }

        Func<int, Lanes> bound = row => (sums + (row * RowBytes)).Load();
        for (int half; count > 1; count = half)
        {
            half = (count + 1) / 2;
            var isAbove = bound(half).IsBelow(target);
            Lanes[] kept =
                [.. Enumerable.Range(0, half + 1).Select(row => isAbove.Choose(bound(Math.Min(row + half, count)), bound(row)))];
            (bound, chosen) = (row => kept[row], chosen + (isAbove & Code.Constant(half)));
        }

        var place = (site * RowBytes) + vector;
        (Get(Argument.Pointers) + place).Store(chosen);
        (Get(Argument.Chances) + place).Store((bound(1) - bound(0)) / total);
        sums.Store(Code.Constant(0));
    }

    /// <summary>
    /// Emits the body for some first rows. It gets a function from an array and its bytes a row to the row's address.
    /// </summary>
    protected void ForEachRow(int count, Action<Func<Word, int, Word>, int> body)
    {
        int looped = count > 2 * RowsUnrolled ? count / RowsUnrolled * RowsUnrolled : 0;
        if (looped > 0)
        {
            Code.Loop(Code.Word(looped), RowsUnrolled, first =>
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

        for (int row = looped; row < count; row++)
        {
            body((array, bytes) => array + (row * bytes), row);
        }
    }
}
