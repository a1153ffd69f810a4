namespace PointMass.Kernels;

/// <summary>The points at which a <see cref="Trellis"/> evaluates each site's cells.</summary>
internal interface INodes
{
    /// <summary>The quadrature nodes in a cell; its weight is their mean.</summary>
    int NodesPerCell => 1;

    /// <summary>Whether one table of pairs can serve all times, if the factors allow.</summary>
    bool IsSameAtAllSites => false;

    /// <summary>The least weight of a cell, as a share of the heaviest that it competes with.</summary>
    double Floor => 1e-12;

    /// <summary>Writes one node of every cell, in a row of <paramref name="stride"/> numbers for each site.</summary>
    void Lay(int firstSite, int node, Span<double> rows, int stride);

    /// <summary>Writes each cell's own log weight in bits, in the same layout.</summary>
    void Weigh(int firstSite, Span<float> rows, int stride) => rows.Clear();
}
