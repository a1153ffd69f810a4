using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using Argument = PointMass.Compilation.ForwardFilter.Argument;

namespace PointMass.Compilation;

/// <summary>
/// Forward filtering and backward sampling of a layer's cells, with everything else held at its current value. The tables
/// are approximate; the probabilities reported are those that the draw really used, so a move can correct exactly.
/// Not thread-safe.
/// </summary>
internal sealed class Trellis
{
    // A grid whose floor is higher than this means it to be felt, and only the filter on logs applies it.
    private const double NegligibleFloor = 1e-12;

    private readonly Layer layer;
    private readonly LayerTables tables;
    private readonly Lazy<Routine> scaledFilter, logFilter;
    private readonly FilteredWeights filtered;
    private readonly AlignedBuffer<nint> arguments = new((int)Argument.Count);
    private readonly AlignedBuffer<int> reference;
    private readonly AlignedBuffer<float> uniforms, logFloor = new(1), padding, scratch, referenceChances, offsets;
    private readonly int stride;

    public Trellis(CompiledGraph model, Layer layer, int cells, Precision precision, int nodesPerCell = 1)
    {
        this.layer = layer;
        tables = new LayerTables(model, layer, cells, precision, nodesPerCell);
        (scaledFilter, logFilter) = model.Routines.Filters(cells);
        (Cells, stride) = (cells, tables.Block.Stride);
        int sites = layer.Length + 1;
        (reference, referenceChances, offsets) = (new(sites + 1), new(sites), new(sites));
        uniforms = new(tables.Block.Sites + 1);
        (padding, filtered, scratch) = (new(stride), new(cells, stride), new(((2 * cells) + 3) * stride));
        padding.Span[cells..].Fill(-1e35f);
        Set(Argument.Unaries, tables.Block.Unaries.AddressOf(0));
        Set(Argument.Pairs, tables.Block.Pairs.AddressOf(0));
        Set(Argument.Uniforms, uniforms.AddressOf(0));
        Set(Argument.LogFloor, logFloor.AddressOf(0));
        Set(Argument.Padding, padding.AddressOf(0));
        Set(Argument.Filtered, filtered.Address);
        Set(Argument.Scratch, scratch.AddressOf(0));
        double filterWork = precision == Precision.Single ? ScaledFilter.Work(cells) : LogFilter.Work(cells);
        Work = 400 + tables.Work + (layer.Length * (filterWork + 25));
    }

    public int Cells { get; }

    /// <summary>Whether any table is built in single precision.</summary>
    public bool UsesSinglePrecision => tables.UsesSinglePrecision;

    /// <summary>Rough processor cycles for one pass.</summary>
    public double Work { get; }

    /// <summary>
    /// The forward pass. Returns the log of the sum over all paths, which depends on the values and the grid alone.
    /// </summary>
    /// <param name="values">Everything outside the layer.</param>
    /// <param name="grid">The nodes.</param>
    /// <param name="path">The cells of a path for <see cref="Score"/>.</param>
    /// <param name="random">For the path that <see cref="Sample"/> gives.</param>
    /// <param name="backward">Where to leave what <see cref="Sample"/> needs.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Filter(double[] values, INodes grid, ReadOnlySpan<int> path, RandomStream random, BackwardPointers backward)
    {
        backward.Reserve((layer.Length + 1) * stride);
        var (pointers, chances) = (backward.Cells, backward.Chances);
        path.CopyTo(reference.Span[1..]);
        bool isScaled = tables.Block.Precision == Precision.Single && grid.Floor <= NegligibleFloor;
        filtered.Start(inLogs: !isScaled);
        logFloor[0] = (float)Math.Log2(grid.Floor);
        tables.Prepare(values);
        for (int first = 0, count; first <= layer.Length; first += count)
        {
            count = Math.Min(tables.Block.Sites, layer.Length + 1 - first);
            for (int i = 0; i < count; i += 2)
            {
                ulong bits = random.NextBits();
                (uniforms[i], uniforms[i + 1]) = (UniformFrom((uint)bits), UniformFrom((uint)(bits >> 32)));
            }

            Set(Argument.SiteCount, count);
            Set(Argument.PairOffsets, tables.Write(values, grid, first));
            Set(Argument.Reference, reference.AddressOf(first));
            Set(Argument.Pointers, pointers.AddressOf(first * stride));
            Set(Argument.Chances, chances.AddressOf(first * stride));
            Set(Argument.ReferenceChances, referenceChances.AddressOf(first));
            Set(Argument.Offsets, offsets.AddressOf(first));
            if (!isScaled || !TryScaled())
            {
                logFilter.Value(arguments.AddressOf(0));
            }
        }

        // The pass starts from a weight of 1 in each cell of a site before the first.
        double bitsTotal = filtered.LogOfFirst - Math.Log2(Cells);
        foreach (float offset in offsets.Span)
        {
            bitsTotal += offset;
        }

        return bitsTotal * VectorMath.LogOf2;
    }

    /// <summary>The path drawn by the pass that last wrote the pointers, and the log probability of each sequence.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(BackwardPointers backward, Span<int> path, Span<double> logChanceOfSequence)
    {
        ReadOnlySpan<float> pointers = backward.Cells.Span, chances = backward.Chances.Span;
        var product = new SequenceProduct(logChanceOfSequence);
        for (int site = layer.Length - 1, cell = 0; site >= 0; site--)
        {
            int at = ((site + 1) * stride) + cell;
            path[site] = cell = Math.Min(float.ConvertToIntegerNative<int>(pointers[at]), Cells - 1);
            product.Include(chances[at], layer.IsLinked[site]);
        }
    }

    /// <summary>
    /// The log probability with which the last pass would have drawn each sequence of the path that it was given.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Score(Span<double> logChanceOfSequence)
    {
        var product = new SequenceProduct(logChanceOfSequence);
        for (int site = layer.Length - 1; site >= 0; site--)
        {
            product.Include(referenceChances[site + 1], layer.IsLinked[site]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float UniformFrom(uint bits) => ((int)(bits >> 9) + 0.5f) * (1f / (1 << 23));

    private bool TryScaled()
    {
        filtered.Scale();
        scaledFilter.Value(arguments.AddressOf(0));
        bool isSound = filtered.IsSound;
        if (!isSound)
        {
            filtered.RewindToLogs();
        }

        return isSound;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Set(Argument argument, nint value) => arguments[(int)argument] = value;

    /// <summary>
    /// Multiplies probabilities from the last site back, with one log a sequence unless the product nears underflow.
    /// </summary>
    private ref struct SequenceProduct(Span<double> logs)
    {
        private readonly Span<double> logs = logs;
        private int sequence = logs.Length - 1;
        private double product = 1, banked;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Include(float chance, bool continues)
        {
            product *= chance;
            if (!continues || product < 1e-250)
            {
                (banked, product) = (banked + Math.Log(product), 1);
                if (!continues)
                {
                    (logs[sequence--], banked) = (banked, 0);
                }
            }
        }
    }
}
