namespace PointMass.Compilation;

/// <summary>The points at which a <see cref="Trellis"/> evaluates each site's cells.</summary>
internal interface INodes
{
    /// <summary>Whether one table of pairs can serve all times, if the factors allow.</summary>
    bool IsSameAtAllSites => false;

    /// <summary>The least weight of a cell, as a share of the heaviest that it competes with.</summary>
    double Floor { get; }

    /// <summary>Writes one quadrature node of every cell, in a row of <paramref name="stride"/> numbers for each site.</summary>
    void Lay(int firstSite, int node, Span<double> rows, int stride);

    /// <summary>Writes each cell's own log weight in bits, in the same layout.</summary>
    void Weigh(int firstSite, Span<float> rows, int stride) => rows.Clear();
}

/// <summary>Nodes that are evenly spaced at each site.</summary>
internal interface IEvenNodes : INodes
{
    /// <summary>The first node of each site.</summary>
    double[] Origins { get; }

    double[] Spacings { get; }
}
