using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PointMass.Graph;
using PointMass.Numerics;
using Argument = PointMass.Compilation.SegmentRoutine.Argument;

namespace PointMass.Compilation;

/// <summary>
/// Backward filtering and forward sampling of a long layer, with a segment of it in each lane of a vector. A series forgets, so
/// each segment's filter can start a short way into the next segment, and a path drawn from a wrong start soon meets the right
/// one. No lane waits for another or is spent on padding, so this is faster than <see cref="Trellis"/>.
/// </summary>
internal sealed class SegmentTrellis : ITrellis
{
    // A path is drawn again this many rows at a time, until it meets the one that was there.
    private const int RedrawnRows = 6;

    // A join where the segments disagree on what is possible must not swamp the other digits of the sum.
    private const float WorstJoin = 1000;

    private readonly Layer layer;
    private readonly SegmentLayout layout;
    private readonly SegmentTables tables;
    private readonly Lazy<Routine> backward, forward;
    private readonly AlignedBuffer<nint> arguments = new((int)Argument.Count);
    private readonly AlignedBuffer<float> numbers = new(2), carried, scratch, ahead, offsets, choices, chances;
    private readonly float[] guesses, uniforms;
    private readonly int[] reference, places;
    private readonly int cells, cellLength, overlap;
    private readonly RandomStream random = new(0);

    /// <param name="model">The posterior.</param>
    /// <param name="layer">One that <see cref="CanTake"/>.</param>
    /// <param name="cells">A multiple of 4.</param>
    /// <param name="segments">The most to cut it into. There are no more than a vector has lanes.</param>
    /// <param name="overlap">The sites beyond its end from which a segment's filter starts.</param>
    public SegmentTrellis(CompiledGraph model, Layer layer, int cells, int segments, int overlap)
    {
        int lanes = (int)model.Routines.Width / 32;
        (this.layer, this.cells, this.overlap) = (layer, cells, overlap);
        layout = new SegmentLayout(layer.Length, Math.Min(segments, lanes), lanes);
        tables = new SegmentTables(LayerTerm.AllOf(model.Graph, layer), layout, cells, model.Routines);
        var weights = tables.Weights;
        (backward, forward) = model.Routines.OverSegments(weights);
        cellLength = weights.VectorsOfCell * lanes;
        (carried, scratch) = (new(cells * cellLength), new(weights.Components * cells * cellLength));
        (offsets, choices, chances) = (new(layout.Rows * lanes), new(layout.Rows * lanes), new(layout.Rows * lanes));
        (guesses, uniforms) = (new float[carried.Length], new float[choices.Length]);
        ahead = new(Math.Min(overlap, layout.Rows) * tables.RecordLength);
        (reference, places) = (new int[layer.Length], [.. Enumerable.Range(0, layer.Length).Select(layout.PlaceOf)]);
        numbers[0] = cells;
        Set(Argument.Span, cells * cellLength * sizeof(float));
        Set(Argument.HalfSpan, cells * cellLength * sizeof(float) / 2);
        Set(Argument.Numbers, numbers.AddressOf(0));
        Set(Argument.Carried, carried.AddressOf(0));
        Set(Argument.Scratch, scratch.AddressOf(0));

        double pair = new VectorRoutine(weights.Spec, model.Routines.Width).Cost + (0.45 * weights.Components);
        double filter = weights.IsBilinear ? weights.Components * (2.5 + (0.05 * cells)) : 0.6 + (cells * pair);
        Work = 1000 + tables.Work + (layer.Length * (12 + (cells * (filter + pair + 0.5))))
            + (overlap * layout.Segments * cells * filter);
    }

    public bool UsesSinglePrecision => true;

    public double Work { get; }

    public static bool CanTake(FactorGraph graph, Layer layer) => SegmentTables.CanTake(LayerTerm.AllOf(graph, layer));

    /// <summary>The sum is as good as the overlap is long.</summary>
    public double Filter(double[] values, IEvenNodes grid, ReadOnlySpan<int> path, RandomStream random, PassMemory memory)
    {
        var records = memory.Reserve(layout.Rows * tables.RecordLength);
        (memory.Seed, numbers[1]) = (random.NextBits(), (float)Math.Log2(grid.Floor));
        path.CopyTo(reference);
        tables.Write(values, grid, records);

        // The filter overwrites what it reads, so the overlap is filtered in a copy.
        carried.Span.Clear();
        for (int left = overlap, rows; left > 0; left -= rows)
        {
            rows = ((left - 1) % layout.Rows) + 1;
            records.Span[..(rows * tables.RecordLength)].CopyTo(ahead.Span);
            Run(backward, ahead, offsets, rows - 1, rows, -1);
            for (int cell = 0; cell < cells; cell++)
            {
                Rotate(carried.Span.Slice(cell * cellLength, layout.Segments), 1);
            }
        }

        carried.Span.CopyTo(guesses);
        Run(backward, records, offsets, layout.Rows - 1, layout.Rows, -1);

        // Each place beyond the layer's end has added a free choice of cell.
        int spare = (layout.Rows * layout.Segments) - layer.Length;
        return (TotalOfOffsets() + TotalOfJoins(records) - (spare * Math.Log2(cells))) * VectorMath.LogOf2;
    }

    /// <summary>
    /// Draws every segment from a guessed start, and then again, by the same uniform numbers, from where the one before it ended.
    /// When no end changes, that is the path which one draw from the first site to the last would give.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(PassMemory memory, Span<int> path, Span<double> logChanceOfSequence)
    {
        random.Reseed(memory.Seed);
        random.FillUniform(uniforms);
        carried.Span[..layout.Lanes].Fill(cells / 2);
        Draw(memory.Numbers, 0, layout.Rows);
        bool haveMet = false;
        for (int settled = 1; settled < layout.Segments && !haveMet; settled++)
        {
            haveMet = RedrawUntilPathsMeet(memory.Numbers);
        }

        ReadOnlySpan<float> drawn = choices.Span;
        for (int site = 0; site < path.Length; site++)
        {
            path[site] = float.ConvertToIntegerNative<int>(drawn[places[site]]);
        }

        MultiplyChances(logChanceOfSequence);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Score(PassMemory memory, Span<double> logChanceOfSequence)
    {
        var given = choices.Span;
        for (int site = 0; site < reference.Length; site++)
        {
            given[places[site]] = -1 - reference[site];
        }

        for (int lane = 0; lane < layout.Lanes; lane++)
        {
            carried[lane] = reference[Math.Clamp((lane * layout.Rows) - 1, 0, reference.Length - 1)];
        }

        Run(forward, memory.Numbers, choices, 0, layout.Rows, 1);
        MultiplyChances(logChanceOfSequence);
    }

    /// <summary>Gives each lane what the lane that many further on in the ring has.</summary>
    private static void Rotate(Span<float> ring, int by)
    {
        Span<float> before = stackalloc float[ring.Length];
        ring.CopyTo(before);
        before[by..].CopyTo(ring);
        before[..by].CopyTo(ring[^by..]);
    }

    private Span<float> ChoicesOf(int row) => choices.Span.Slice(row * layout.Lanes, layout.Segments);

    private void Draw(AlignedBuffer<float> records, int first, int rows)
    {
        uniforms.AsSpan(first * layout.Lanes, rows * layout.Lanes).CopyTo(choices.Span[(first * layout.Lanes)..]);
        Run(forward, records, choices, first, rows, 1);
    }

    private bool RedrawUntilPathsMeet(AlignedBuffer<float> records)
    {
        Span<float> before = stackalloc float[layout.Segments];
        ChoicesOf(layout.Rows - 1).CopyTo(carried.Span);
        Rotate(carried.Span[..layout.Segments], layout.Segments - 1);
        for (int first = 0, rows; first < layout.Rows; first += rows)
        {
            rows = Math.Min(RedrawnRows, layout.Rows - first);
            ChoicesOf(first + rows - 1).CopyTo(before);
            Draw(records, first, rows);
            if (before.SequenceEqual(ChoicesOf(first + rows - 1)))
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyChances(Span<double> logChanceOfSequence)
    {
        var product = new SequenceProduct(logChanceOfSequence);
        ReadOnlySpan<float> byPlace = chances.Span;
        ReadOnlySpan<bool> isLinked = layer.IsLinked;
        ReadOnlySpan<int> placeOfSite = places;
        for (int site = placeOfSite.Length - 1; site >= 0; site--)
        {
            product.Include(byPlace[placeOfSite[site]], isLinked[site]);
        }
    }

    /// <summary>What was taken off the log weights to keep them small.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double TotalOfOffsets()
    {
        double total = 0;
        ReadOnlySpan<float> byPlace = offsets.Span;
        for (int lane = 0; lane < layout.Segments; lane += 4)
        {
            var sums = Vector256<double>.Zero;
            for (int place = lane; place < byPlace.Length; place += layout.Lanes)
            {
                sums += Vector256.WidenLower(Vector128.Create(byPlace[place..]).ToVector256Unsafe());
            }

            for (int i = 0; i < Math.Min(4, layout.Segments - lane); i++)
            {
                total += sums[i];
            }
        }

        return total;
    }

    /// <summary>
    /// By how much the weight of all that follows each segment exceeds the guess that its filter started from, at its last
    /// site's heaviest cell.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double TotalOfJoins(AlignedBuffer<float> records)
    {
        double total = 0;
        ReadOnlySpan<float> heights = records.Span[tables.PlaceOf(layout.Rows - 1, 0)..];
        for (int lane = 0; lane < layout.Segments; lane++)
        {
            int best = 0;
            for (int cell = cellLength; cell < guesses.Length; cell += cellLength)
            {
                best = heights[cell + lane] > heights[best + lane] ? cell : best;
            }

            total += Math.Clamp(carried[best + ((lane + 1) % layout.Segments)] - guesses[best + lane], -WorstJoin, WorstJoin);
        }

        return total;
    }

    private void Run(
        Lazy<Routine> routine, AlignedBuffer<float> records, AlignedBuffer<float> byRow, int first, int rows, int step)
    {
        Set(Argument.RowCount, rows);
        Set(Argument.Records, records.AddressOf(first * tables.RecordLength));
        Set(Argument.RecordBytes, step * tables.RecordLength * sizeof(float));
        Set(Argument.ByRow, byRow.AddressOf(first * layout.Lanes));
        Set(Argument.Chances, chances.AddressOf(first * layout.Lanes));
        routine.Value(arguments.AddressOf(0));
    }

    private void Set(Argument argument, nint value) => arguments[(int)argument] = value;
}
