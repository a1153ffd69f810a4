namespace PointMass.Compilation;

/// <summary>
/// A layer cut into segments of equal length that lie side by side, one in each lane of a vector. A row holds one site of every
/// segment. The segments form a ring: the site before a segment's first is the last of the segment before it.
/// </summary>
/// <param name="Sites">The length of the layer.</param>
/// <param name="Segments">At most the number of lanes.</param>
/// <param name="Lanes">The single-precision numbers in a vector.</param>
internal sealed record SegmentLayout(int Sites, int Segments, int Lanes)
{
    public int Rows { get; } = (Sites + Segments - 1) / Segments;

    /// <summary>The site at a place; -1 where the layer has ended.</summary>
    public int SiteAt(int row, int lane) => (lane * Rows) + row is var site && site < Sites ? site : -1;

    /// <summary>A site's position in an array with a vector for each row.</summary>
    public int PlaceOf(int site) => (site % Rows * Lanes) + (site / Rows);
}
