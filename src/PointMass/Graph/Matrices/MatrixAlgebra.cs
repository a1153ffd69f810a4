using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// The language's linear algebra. A small matrix is worked out in scalar expressions, and a large one by a matrix function.
/// </summary>
internal static class MatrixAlgebra
{
    // With more multiplications than this, a product of two matrices is one operation.
    private const double LargestWrittenProduct = 20_000;

    public static Tensor Inverse(ArrayCall call)
    {
        var matrix = call.Square(0);
        return call.IsLarge(matrix.Size)
            ? new Tensor(
                [matrix.Size, matrix.Size], call.Matrices.Call(new LinearSolve(matrix.Size, null), call.Arguments[0].Elements))
            : matrix.Inverse().ToTensor();
    }

    public static Tensor Solve(ArrayCall call)
    {
        var (size, (rows, columns)) = (call.Square(0).Size, ShapeOf(call, 1));
        return call.IsLarge(size) && rows == size && !call.Arguments[0].IsConstant
            ? new Tensor(Shape.Squeeze([rows, columns]), call.Matrices.Call(new LinearSolve(size, columns), call.AllElements))
            : Product(call with { Arguments = [Inverse(call), call.Arguments[1]] });
    }

    /// <summary>The upper triangular root, as in R.</summary>
    public static Tensor Cholesky(ArrayCall call)
    {
        var matrix = call.Symmetric(0);
        if (!call.IsLarge(matrix.Size))
        {
            var roots = Array.ConvertAll(matrix.Factorise(), Expr.Sqrt);
            return SquareMatrix.Of(matrix.Size, (i, j) => i > j ? 0 : i == j ? roots[i] : Sparse.Multiply(roots[i], matrix[j, i]))
                .ToTensor();
        }

        Expr zero = 0;
        var upper = SquareMatrix.Of(matrix.Size, (_, _) => zero);
        foreach (var (row, column, value) in call.Reader.Symmetric(matrix).Root(call.Matrices).Entries)
        {
            upper[column, row] = value;
        }

        return upper.ToTensor();
    }

    public static Tensor LogDeterminant(ArrayCall call) => call.Symmetric(0) is var matrix && call.IsLarge(matrix.Size)
        ? call.Reader.Symmetric(matrix).LogDeterminant(call.Matrices)
        : Expr.Sum(Array.ConvertAll(matrix.Factorise(), Expr.Log));

    public static Tensor Transpose(ArrayCall call)
    {
        var (rows, columns) = ShapeOf(call, 0);
        var x = call.Arguments[0].Elements;
        return new Tensor(
            [columns, rows], [.. Enumerable.Range(0, x.Length).Select(i => x[(i / columns) + (i % columns * rows)])]);
    }

    public static Tensor Product(ArrayCall call)
    {
        var (left, right) = (call.Arguments[0], call.Arguments[1]);
        var ((rows, inner), (depth, columns)) = (ShapeOf(call, 0), ShapeOf(call, 1));

        // A vector is a column, unless it only fits as a row.
        (rows, inner) = left.Dimensions.Length == 1 && inner != depth ? (1, rows) : (rows, inner);
        (depth, columns) = right.Dimensions.Length == 1 && inner != depth ? (1, depth) : (depth, columns);
        if (inner != depth)
        {
            throw call.Error(
                $"{call.Name} cannot multiply {Shape.Describe(left.Dimensions)} by {Shape.Describe(right.Dimensions)}");
        }

        var product = call.IsLarge(Math.Min(inner, Math.Min(rows, columns)))
            && (double)rows * inner * columns > LargestWrittenProduct
            ? call.Matrices.Call(new MatrixProduct(rows, inner, columns), call.AllElements)
            : WrittenProduct(call, rows, inner, columns);
        return new Tensor(Shape.Squeeze([rows, columns]), product) { IsRow = rows == 1 };
    }

    private static Expr[] WrittenProduct(ArrayCall call, int rows, int inner, int columns)
    {
        // The zeros of a transition matrix are structure. Those of a design matrix are data, and its rows keep one shape.
        var (left, right) = (call.Arguments[0], call.Arguments[1]);
        bool isSparse = left.SquareSize > 1 || right.SquareSize > 1;
        bool IsResult(Tensor factor) => call.Evaluation.Nodes.Unfold(factor.Elements[0]).Op == Op.Result;
        bool isStored = call.IsLarge(inner) && (IsResult(left) || IsResult(right));
        call.Spend((double)rows * inner * columns);
        var product = new Expr[rows * columns];
        for (int i = 0; i < product.Length; i++)
        {
            (Expr A, Expr B) Pair(int k) => (left.Elements[(i % rows) + (k * rows)], right.Elements[k + (i / rows * inner)]);
            product[i] = isStored ? Sparse.Dot(Enumerable.Range(0, inner).Select(Pair))
                : Sparse.Sum(inner, k => isSparse ? Sparse.Multiply(Pair(k).A, Pair(k).B) : Pair(k).A * Pair(k).B);
        }

        return product;
    }

    private static (int Rows, int Columns) ShapeOf(ArrayCall call, int argument) => call.Arguments[argument].Dimensions switch
    {
        [] or [_] => (call.Arguments[argument].Length, 1),
        [var rows, var columns] => (rows, columns),
        _ => throw call.Wrong(argument, "a vector or a matrix"),
    };
}
