using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>A symmetric matrix of expressions, without the elements that the data fix at zero. Immutable.</summary>
/// <param name="Pattern">Where the others are.</param>
/// <param name="Elements">In the pattern's order.</param>
internal sealed record SymmetricMatrix(LowerPattern Pattern, Expr[] Elements)
{
    public int Size => Pattern.Size;

    public bool IsConstant => Array.TrueForAll(Elements, element => element.IsConstant);

    public bool IsDiagonal => Elements.Length == Size;

    public IEnumerable<(int Row, int Column, Expr Value)> Entries =>
        Pattern.Elements.Zip(Elements, (place, value) => (place.Row, place.Column, value));

    /// <summary>Entries may lie on either side of the diagonal, and those in one place are added.</summary>
    public static SymmetricMatrix Of(int size, IEnumerable<(int Row, int Column, Expr Value)> entries)
    {
        var rows = Enumerable.Range(0, size).Select(row => new Dictionary<int, Expr> { [row] = 0 }).ToArray();
        foreach (var (row, column, value) in entries)
        {
            var (own, at) = (rows[Math.Max(row, column)], Math.Min(row, column));
            own[at] = own.TryGetValue(at, out var earlier) ? Sparse.Add(earlier, value) : value;
        }

        int[][] columns =
            [.. rows.Select((own, row) => own.Keys.Where(at => at == row || !Sparse.IsZero(own[at])).Order().ToArray())];
        return new(new LowerPattern(columns), [.. columns.SelectMany((own, row) => own.Select(at => rows[row][at]))]);
    }

    /// <summary>The matrix of some of the rows and columns, in the order given.</summary>
    public SymmetricMatrix Among(int[] rows)
    {
        if (rows.SequenceEqual(Enumerable.Range(0, Size)))
        {
            return this;
        }

        var places = new int[Size];
        Array.Fill(places, -1);
        foreach (var (place, row) in rows.Index())
        {
            places[row] = place;
        }

        return Of(rows.Length, Entries.Select(entry => (Row: places[entry.Row], Column: places[entry.Column], entry.Value))
            .Where(entry => Math.Min(entry.Row, entry.Column) >= 0));
    }

    /// <summary>An order of the rows in which the factor is sparse.</summary>
    public int[] SparseOrder() =>
        4L * Elements.Length > (long)Size * Size ? [.. Enumerable.Range(0, Size)] : NarrowOrder.Of(Pattern.Neighbours());

    public Expr LogDeterminant(MatrixCaller caller)
    {
        var ordered = Among(SparseOrder());
        return caller.Call(new LogDeterminant(ordered.Pattern), ordered.Elements)[0];
    }

    /// <summary>The lower triangular factor, in the place of a lower triangle.</summary>
    public SymmetricMatrix Root(MatrixCaller caller)
    {
        var cholesky = new Cholesky(Pattern);
        return IsDiagonal
            ? new(Pattern, Array.ConvertAll(Elements, Expr.Sqrt))
            : new(cholesky.Filled, caller.Call(cholesky, Elements));
    }

    /// <summary>The inverse, and its log determinant.</summary>
    public (SymmetricMatrix Inverse, Expr LogDeterminant) Invert(MatrixCaller caller)
    {
        var dense = new Expr[Size * (Size + 1) / 2];
        Array.Fill(dense, 0);
        foreach (var (row, column, value) in Entries)
        {
            dense[(row * (row + 1) / 2) + column] = value;
        }

        var results = caller.Call(new SymmetricInverse(Size), dense);
        return (new(LowerPattern.Dense(Size), results[..^1]), results[^1]);
    }
}
