using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using Argument = PointMass.Compilation.ForwardFilter.Argument;

namespace PointMass.Compilation;

/// <summary>
/// Forward filtering and backward sampling of a layer's cells, with a site's cells across the lanes of a vector. It takes any
/// layer and any grid. For each cell of each site, a pass leaves the cell drawn for the site before and the chance of that draw.
/// </summary>
internal sealed class Trellis : ITrellis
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

    public bool UsesSinglePrecision => tables.UsesSinglePrecision;

    public double Work { get; }

    private int PointerCount => (layer.Length + 1) * stride;

    double ITrellis.Filter(double[] values, IEvenNodes grid, ReadOnlySpan<int> path, RandomStream random, PassMemory memory) =>
        Filter(values, grid, path, random, memory);

    /// <summary>As <see cref="ITrellis.Filter"/>, on any nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Filter(double[] values, INodes grid, ReadOnlySpan<int> path, RandomStream random, PassMemory memory)
    {
        var pointers = memory.Reserve(2 * PointerCount);
        path.CopyTo(reference.Span[1..]);
        bool isScaled = tables.Block.Precision == Precision.Single && grid.Floor <= NegligibleFloor;
        filtered.Start(inLogs: !isScaled);
        logFloor[0] = (float)Math.Log2(grid.Floor);
        tables.Prepare(values);
        for (int first = 0, count; first <= layer.Length; first += count)
        {
            count = Math.Min(tables.Block.Sites, layer.Length + 1 - first);
            random.FillUniform(uniforms.Span[..count]);
            Set(Argument.SiteCount, count);
            Set(Argument.PairOffsets, tables.Write(values, grid, first));
            Set(Argument.Reference, reference.AddressOf(first));
            Set(Argument.Pointers, pointers.AddressOf(first * stride));
            Set(Argument.Chances, pointers.AddressOf(PointerCount + (first * stride)));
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(PassMemory memory, Span<int> path, Span<double> logChanceOfSequence)
    {
        ReadOnlySpan<float> pointers = memory.Numbers.Span, chances = pointers[PointerCount..];
        var product = new SequenceProduct(logChanceOfSequence);
        for (int site = layer.Length - 1, cell = 0; site >= 0; site--)
        {
            int at = ((site + 1) * stride) + cell;
            path[site] = cell = Math.Min(float.ConvertToIntegerNative<int>(pointers[at]), Cells - 1);
            product.Include(chances[at], layer.IsLinked[site]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Score(PassMemory memory, Span<double> logChanceOfSequence)
    {
        var product = new SequenceProduct(logChanceOfSequence);
        for (int site = layer.Length - 1; site >= 0; site--)
        {
            product.Include(referenceChances[site + 1], layer.IsLinked[site]);
        }
    }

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
}
