namespace PointMass.Numerics;

/// <summary>Where the lower triangle of a sparse symmetric matrix is kept, and how it is factorised. Immutable.</summary>
internal interface IFactorLayout
{
    /// <summary>The rows of the matrix.</summary>
    int Size { get; }

    /// <summary>The length of a vector that it acts on, which is padded with zeros.</summary>
    int PaddedSize { get; }

    /// <summary>Rough processor cycles to clear the matrix, factorise it and solve with it once.</summary>
    double WorkOfSystem { get; }

    /// <summary>The same for solving with one triangle of the factor.</summary>
    double WorkOfSolve { get; }

    /// <summary>Of an element, or of its mirror image.</summary>
    int IndexOf(int a, int b);

    IFactor NewFactor();
}

/// <summary>
/// A symmetric matrix, and a product L D L' that equals it or is near it. Vectors have the layout's padded size. Not thread-safe.
/// </summary>
internal interface IFactor
{
    /// <summary>By <see cref="IFactorLayout.IndexOf"/>. Factorising may overwrite them.</summary>
    Span<double> Elements { get; }

    /// <summary>The diagonal of the inverse of D.</summary>
    ReadOnlySpan<double> Reciprocals { get; }

    void Clear();

    /// <summary>Returns the log of the size of D's determinant, or NaN unless just so many pivots are negative.</summary>
    double Factorise(int negativePivots = 0);

    /// <summary>x becomes the matrix's inverse times x.</summary>
    void Solve(Span<double> x);

    /// <summary>x becomes the solution of L y = x.</summary>
    void SolveLower(Span<double> x);

    /// <summary>x becomes the solution of L' y = x.</summary>
    void SolveUpper(Span<double> x);

    /// <summary>x becomes L' x.</summary>
    void MultiplyUpper(Span<double> x);
}
