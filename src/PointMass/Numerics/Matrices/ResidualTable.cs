namespace PointMass.Numerics;

/// <summary>
/// Residuals of a <see cref="LeastSquares"/> that form a table, as many series on a few factors do. A cell's residual is its
/// datum, plus its series' offset, plus its series' slopes times its time's variables. Its weight is its series'. Immutable.
/// </summary>
/// <param name="Width">The variables of one time.</param>
/// <param name="Series">Their number, padded to whole vectors.</param>
/// <param name="Numbers">The weights of all series, then their offsets, and then each of their slopes.</param>
/// <param name="Patterns">The times, by the cells that they have.</param>
internal sealed record ResidualTable(int Width, int Series, Coefficients Numbers, TablePattern[] Patterns)
{
    public IEnumerable<TableTime> Times => Patterns.SelectMany(pattern => pattern.Times);

    /// <summary>Rough processor cycles for its share of the curvature and of the least sum.</summary>
    public double Work => (2.0 * Numbers.Varying.Count) + (Patterns.Length * Width * Width * (10 + (0.2 * Series)))
        + (Times.Count() * (2 + Width) * (30 + (0.4 * Series)));
}

/// <param name="Present">By series: 1 if these times have a cell for it, and else 0.</param>
/// <param name="Times">The times.</param>
internal sealed record TablePattern(double[] Present, TableTime[] Times);

/// <param name="Columns">The places of its variables.</param>
/// <param name="Elements">Where the curvature has the lower triangle of those, row by row.</param>
/// <param name="Data">By series.</param>
internal sealed record TableTime(int[] Columns, int[] Elements, double[] Data);
