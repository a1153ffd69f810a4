namespace PointMass.Numerics;

/// <summary>Some numbers of which each is either fixed, or a multiple of an input.</summary>
/// <param name="Fixed">All of them, with 0 in the place of those that vary.</param>
/// <param name="Varying">The others.</param>
internal sealed record Coefficients(double[] Fixed, InputMap Varying);

/// <summary>A residual that must be zero. Its first entry is the variable that it defines.</summary>
/// <param name="Row">The residual.</param>
/// <param name="Multiplier">The place of its Lagrange multiplier, just after that variable.</param>
internal readonly record struct Constraint(int Row, int Multiplier);

/// <summary>
/// A sparse weighted sum of squares in some variables x, whose numbers depend on inputs. The residuals are r = c + A x, and the
/// sum is that of w r[p] r[q] over the terms, and of the tables. Immutable.
/// </summary>
internal sealed class LeastSquares
{
    public required int InputCount { get; init; }

    /// <summary>Of the curvature, with a row for each variable and each multiplier.</summary>
    public required IFactorLayout Layout { get; init; }

    /// <summary>Where each row of A starts among its entries, and where the last ends.</summary>
    public required int[] RowStarts { get; init; }

    /// <summary>For each entry of A.</summary>
    public required (int Row, int Column)[] Entries { get; init; }

    /// <summary>The values of those entries.</summary>
    public required Coefficients Slopes { get; init; }

    /// <summary>c.</summary>
    public required Coefficients Offsets { get; init; }

    /// <summary>The two residuals of each term: row by row, its square and then its products with earlier ones.</summary>
    public required (int First, int Second)[] Terms { get; init; }

    /// <summary>w.</summary>
    public required Coefficients Weights { get; init; }

    /// <summary>Further residuals, which have curvatures of their own. There are none beside constraints.</summary>
    public required ResidualTable[] Tables { get; init; }

    /// <summary>Each after those of the variables that it reads.</summary>
    public required Constraint[] Constraints { get; init; }

    /// <summary>
    /// The curvature of half the sum, bordered by the constraints' slopes. It is given apart, since most of its elements repeat.
    /// </summary>
    public required InputMap Diagonal { get; init; }

    /// <inheritdoc cref="Diagonal"/>
    public required InputMap OffDiagonal { get; init; }

    public InputMap[] Maps => [Slopes.Varying, Offsets.Varying, Weights.Varying, Diagonal, OffDiagonal];

    /// <summary>Rough processor cycles to find the least sum.</summary>
    public double Work => Layout.WorkOfSystem + Tables.Sum(table => table.Work)
        + (4.0 * Entries.Length) + (12.0 * RowStarts.Length) + (4.0 * Terms.Length) + (2.0 * Maps.Sum(map => map.Count));
}
