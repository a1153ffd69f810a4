using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>The nodes and log weights (in bits) of as many sites as fit in the processor's nearest cache.</summary>
internal sealed class TableBlock
{
    private const int CacheBytes = 20 * 1024;

    public TableBlock(int cells, Precision precision, int nodesPerCell)
    {
        (Cells, Precision, Stride) = (cells, precision, Hardware.PadToLanes(cells));
        PairSize = cells * Stride;
        Sites = Math.Clamp(CacheBytes / (sizeof(float) * PairSize), 6, 48);
        Nodes = new((Sites + 1) * Stride);
        ParentNodes = nodesPerCell == 1 ? Nodes : new(Nodes.Length);
        (Unaries, Pairs) = (new(Sites * Stride), new((Sites + 1) * PairSize));
    }

    public int Cells { get; }

    /// <summary>Of the work that is done for every pair of cells, where the operations allow a choice.</summary>
    public Precision Precision { get; }

    /// <summary>The cells of a site, padded to whole vectors.</summary>
    public int Stride { get; }

    public int PairSize { get; }

    public int Sites { get; }

    /// <summary>A row for the site before the block, and then one for each site.</summary>
    public AlignedBuffer<double> Nodes { get; }

    /// <summary>
    /// Where pairs read their earlier end: the same rows, unless quadrature pairs different nodes of two cells.
    /// </summary>
    public AlignedBuffer<double> ParentNodes { get; }

    public AlignedBuffer<float> Unaries { get; }

    /// <summary>
    /// A row for each cell of the site before. One more table, all zero, serves the sites that start a sequence.
    /// </summary>
    public AlignedBuffer<float> Pairs { get; }
}
