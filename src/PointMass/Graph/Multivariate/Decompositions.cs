using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// The matrices that a model's laws have decomposed. All nodes that are given the same elements share the work.
/// </summary>
internal sealed class Decompositions
{
    private readonly Dictionary<(Tensor Matrix, bool IsPrecision), Decomposition> known = new(new SameElements());

    /// <exception cref="InputException">The argument is not a symmetric matrix, or is too large.</exception>
    public Decomposition Of(ArrayCall call, int argument, bool isPrecision)
    {
        if (!known.TryGetValue((call.Arguments[argument], isPrecision), out var found))
        {
            var matrix = call.Symmetric(argument, mayBeSparse: true);
            known[(call.Arguments[argument], isPrecision)] = found = call.IsLarge(matrix.Size)
                ? new(call, call.Reader.Normal(call.Reader.Symmetric(matrix), isCovariance: !isPrecision))
                : new(matrix, isPrecision);
        }

        return found;
    }

    private sealed class SameElements : IEqualityComparer<(Tensor Matrix, bool IsPrecision)>
    {
        public bool Equals((Tensor Matrix, bool IsPrecision) a, (Tensor Matrix, bool IsPrecision) b) =>
            a.IsPrecision == b.IsPrecision && a.Matrix.SquareSize == b.Matrix.SquareSize
            && (a.Matrix == b.Matrix || a.Matrix.Elements.Zip(b.Matrix.Elements, AreSame).All(same => same));

        public int GetHashCode((Tensor Matrix, bool IsPrecision) key) =>
            key.Matrix.Elements.Take(4 * key.Matrix.SquareSize).Aggregate(0, (hash, element) => (31 * hash) + HashOf(element));

        private static bool AreSame(Expr a, Expr b) => a == b || (a.IsConstant && b.IsConstant && a.Value == b.Value);

        private static int HashOf(Expr element) => element.IsConstant ? element.Value.GetHashCode() : element.GetHashCode();
    }
}

/// <summary>One matrix of a normal or Wishart law, which gives the conditionals in any order of the components.</summary>
internal sealed class Decomposition
{
    private readonly Dictionary<string, Conditionals> chains = [];
    private readonly SquareMatrix? small;
    private readonly bool isPrecision;

    public Decomposition(SquareMatrix matrix, bool isPrecision) => (small, this.isPrecision) = (matrix, isPrecision);

    /// <exception cref="InputException">The matrix is too large.</exception>
    public Decomposition(ArrayCall call, NormalMatrix matrix)
    {
        Large = matrix;
        if (matrix.IsCovariance && !matrix.Shape.IsDiagonal)
        {
            call.RequireDense(matrix.Shape.Size);
        }
        else if (matrix.Shape.Size > Limits.DenseRows && matrix.Shape.Among([.. Enumerable.Reverse(matrix.SparseOrder)])
            .Pattern.Columns.Sum(row => 1L + row[^1] - row[0]) > Limits.SparseFactor)
        {
            throw call.Error(
                $"{call.Name} is given a matrix of {NumberText.Of(matrix.Shape.Size)} rows, and {Limits.MatrixText}");
        }
    }

    /// <summary>Null if it is small enough to be worked out in scalar expressions.</summary>
    public NormalMatrix? Large { get; }

    /// <summary>The best order of the components, if none is observed.</summary>
    public int[] Order => Large?.SparseOrder ?? [.. Enumerable.Range(0, small!.Size)];

    /// <exception cref="InputException">The data show that the matrix is not positive definite.</exception>
    public Conditionals Chain(ArrayCall call, int[] order)
    {
        string key = string.Join(',', order);
        if (!chains.TryGetValue(key, out var chain))
        {
            var ordered = small is null ? null : SquareMatrix.Of(small.Size, (i, j) => small[order[i], order[j]]);
            chains[key] = chain = ordered is null ? Large!.Chain(order, call.Matrices)
                : isPrecision ? Conditionals.OfPrecision(ordered)
                : Conditionals.OfCovariance(ordered);
            if (Array.Exists(chain.Precisions, IsInvalid))
            {
                throw call.Error($"the matrix given to {call.Name} must be positive definite");
            }
        }

        return chain;
    }

    private static bool IsInvalid(Expr precision) => precision is { IsConstant: true, Value: not (> 0 and <= double.MaxValue) }
        || (precision.Op == Op.Multiply && precision.Arguments[1] is { IsConstant: true, Value: double.NaN });
}
