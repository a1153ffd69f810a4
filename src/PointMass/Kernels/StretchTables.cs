using PointMass.Numerics;

namespace PointMass.Kernels;

/// <summary>The nodes and log weights (in bits) of as many sites as fit in the processor's nearest cache.</summary>
internal sealed class StretchTables
{
    private const int CacheBytes = 16 * 1024;

    public StretchTables(int cells, Precision precision)
    {
        (Cells, Precision, Stride) = (cells, precision, Hardware.PadToLanes(cells));
        PairSize = cells * Stride;
        Sites = Math.Clamp(CacheBytes / (sizeof(float) * PairSize), 4, 48);
        (Nodes, ParentNodes) = (new(Sites * Stride), new(Sites * Stride));
        (Singles, Pairs) = (new(Sites * Stride), new((Sites + 1) * PairSize));
    }

    public int Cells { get; }

    /// <summary>Of the work that is done for every pair of cells, where the operations allow a choice.</summary>
    public Precision Precision { get; }

    /// <summary>The cells of a site, padded to whole vectors.</summary>
    public int Stride { get; }

    public int PairSize { get; }

    public int Sites { get; }

    public AlignedBuffer<double> Nodes { get; }

    /// <summary>For each site, the nodes of the site before it.</summary>
    public AlignedBuffer<double> ParentNodes { get; }

    public AlignedBuffer<float> Singles { get; }

    /// <summary>A row for each cell of the site before. One more table, all zero, serves the sites that start a chain.</summary>
    public AlignedBuffer<float> Pairs { get; }
}
