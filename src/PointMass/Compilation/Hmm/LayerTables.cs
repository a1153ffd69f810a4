using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>The hidden Markov model of a layer on a grid, written a block of sites at a time. Not thread-safe.</summary>
internal sealed class LayerTables
{
    private readonly Layer layer;
    private readonly TableTerm[] unaries, pairs;
    private readonly AlignedBuffer<int> ownOffsets, commonOffsets;
    private readonly int firstLink, nodesPerCell;
    private readonly bool pairsAreAlike;
    private float[] unarySums = [], pairSums = [];

    public LayerTables(CompiledGraph model, Layer layer, int cells, Precision precision, int nodesPerCell)
    {
        (this.layer, this.nodesPerCell) = (layer, nodesPerCell);
        Block = new TableBlock(cells, precision, nodesPerCell);
        var terms = LayerTerm.AllOf(model.Graph, layer).Select(term => new TableTerm(term, Block, model.Routines));
        var byKind = terms.ToLookup(term => term.IsPair);
        (unaries, pairs) = ([.. byKind[false]], [.. byKind[true]]);

        // The site past the last starts a sequence of its own, so that the filter draws the last real cell like any other.
        firstLink = Math.Max(0, Array.IndexOf(layer.IsLinked, true));
        (ownOffsets, commonOffsets) = (new(layer.Length + 1), new(layer.Length + 1));
        for (int site = 0; site <= layer.Length; site++)
        {
            bool isLinked = site < layer.Length && layer.IsLinked[site];
            ownOffsets[site] = (isLinked ? site % Block.Sites : Block.Sites) * Block.PairSize * sizeof(float);
            commonOffsets[site] = isLinked ? ownOffsets[firstLink] : ownOffsets[site];
        }

        int links = layer.IsLinked.AsSpan().Count(true);
        pairsAreAlike = Array.TrueForAll(pairs, term => term.IsSameForAll && term.Count == links) && pairs.Length == 1;
        Work = unaries.Concat(pairs).Sum(term => term.Work) + (layer.Length * Block.Stride * 1.2);
    }

    public TableBlock Block { get; }

    public double Work { get; }

    public bool UsesSinglePrecision => Array.Exists(pairs, term => term.UsesSinglePrecision);

    public void Prepare(double[] values)
    {
        foreach (var term in unaries)
        {
            term.Prepare(values);
        }

        foreach (var term in pairs)
        {
            term.Prepare(values);
        }
    }

    /// <summary>Writes the tables of the sites from <paramref name="first"/>, and returns the address of their offsets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public nint Write(double[] values, INodes grid, int first)
    {
        int count = Math.Min(Block.Sites, layer.Length - first), block = first / Block.Sites;
        bool reuse = pairsAreAlike && grid.IsSameAtAllSites && nodesPerCell == 1;
        if (nodesPerCell > 1)
        {
            Integrate(values, grid, first, count);
        }
        else
        {
            WriteUnaries(values, grid, first, count, node: 0);
            if (!reuse || block == firstLink / Block.Sites)
            {
                WritePairs(values, block, most: reuse ? 1 : int.MaxValue);
            }
        }

        return (reuse ? commonOffsets : ownOffsets).AddressOf(first);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddInBits(Span<float> sums, ReadOnlySpan<float> terms, bool isFirst)
    {
        for (int i = 0; i < terms.Length; i += Vector256<float>.Count)
        {
            Vector256<float> sum = Vector256.Create<float>(sums[i..]), term = Vector256.Create(terms[i..]);
            var gap = Vector256.Min(Vector256.Abs(sum - term), Vector256.Create(30f)) * (float)VectorMath.LogOf2;
            (isFirst ? term : Vector256.Max(sum, term) + Vector256.Log2(Vector256<float>.One + Vector256.Exp(-gap)))
                .CopyTo(sums[i..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteUnaries(double[] values, INodes grid, int first, int count, int node)
    {
        int length = count * Block.Stride;
        Lay(grid, first, count, node, Block.Nodes);
        grid.Weigh(first, Block.Unaries.Span[..length], Block.Stride);
        Block.Unaries.Span[length..].Clear();
        foreach (var term in unaries)
        {
            term.Write(values, first / Block.Sites);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Lay(INodes grid, int first, int count, int node, AlignedBuffer<double> rows)
    {
        int skipped = first == 0 ? 1 : 0;
        var wanted = rows.Span[(skipped * Block.Stride)..((count + 1) * Block.Stride)];
        grid.Lay(first - 1 + skipped, node, wanted, Block.Stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WritePairs(double[] values, int block, int most)
    {
        foreach (var term in pairs)
        {
            term.Write(values, block, most);
        }
    }

    /// <summary>Sums each unary factor over a cell's nodes, and each pair over the nodes of both its cells.</summary>
    private void Integrate(double[] values, INodes grid, int first, int count)
    {
        var pairTables = Block.Pairs.Span[..(count * Block.PairSize)];
        if (unarySums.Length == 0)
        {
            (unarySums, pairSums) = (new float[Block.Unaries.Length], new float[Block.Pairs.Length]);
        }

        for (int node = 0; node < nodesPerCell; node++)
        {
            WriteUnaries(values, grid, first, count, node);
            AddInBits(unarySums, Block.Unaries.Span[..(count * Block.Stride)], node == 0);
            for (int parentNode = 0; parentNode < nodesPerCell; parentNode++)
            {
                Lay(grid, first, count, parentNode, Block.ParentNodes);
                WritePairs(values, first / Block.Sites, int.MaxValue);
                AddInBits(pairSums, pairTables, node + parentNode == 0);
            }
        }

        unarySums.AsSpan(0, count * Block.Stride).CopyTo(Block.Unaries.Span);
        pairSums.AsSpan(0, pairTables.Length).CopyTo(pairTables);
    }
}
