using PointMass.Distributions;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Graph;

/// <summary>A function of whole arrays. An <paramref name="Arity"/> of 0 means one argument or more.</summary>
internal sealed record ArrayFunction(int Arity, Func<ArrayCall, Tensor> Apply);

/// <summary>The functions of vectors and matrices, written out in scalar expressions.</summary>
internal static class ArrayFunctions
{
    public static IEnumerable<string> Names =>
        "c sum prod max min mean sd inprod rep sort rank order interp.lin t asRow asCol diag inverse solve chol logdet length dim"
            .Split(' ').Concat(["dsum", "dinterval", "mexp"]);

    public static bool Decomposes(string name) => name is "inverse" or "solve" or "chol" or "logdet";

    public static ArrayFunction? Find(string name) => name switch
    {
        "c" or "nimC" => new(0, call => new Tensor(call.AllElements)),
        "sum" => new(0, call => Sum(call.AllElements)),
        "prod" => new(0, call => Fold(call.AllElements, Op.Multiply)),
        "max" => new(0, call => Fold(call.AllElements, Op.Max)),
        "min" => new(0, call => Fold(call.AllElements, Op.Min)),
        "mean" => new(1, call => Mean(call.AllElements)),
        "sd" => new(1, call => StandardDeviation(call.AllElements)),
        "inprod" => new(2, InnerProduct),
        "rep" => new(2, Repeat),
        "sort" => new(1, call => ByRank(call, position => call.Arguments[0].Elements[position])),
        "order" => new(1, call => ByRank(call, position => position + 1)),
        "rank" => new(1, call => new Tensor(Ranks(call))),
        "interp.lin" => new(3, Interpolate),
        "t" => new(1, Transpose),
        "asRow" => new(1, call => new Tensor([1, call.Arguments[0].Length], call.Vector(0))),
        "asCol" => new(1, call => new Tensor([call.Arguments[0].Length, 1], call.Vector(0))),
        "diag" => new(1, Diagonal),
        "%*%" => new(2, MatrixProduct),
        "inverse" => new(1, call => call.Square(0).Inverse().ToTensor()),
        "solve" =>
            new(2, call => MatrixProduct(call with { Arguments = [call.Square(0).Inverse().ToTensor(), call.Arguments[1]] })),
        "chol" => new(1, call => Cholesky(call.Symmetric(0))),
        "logdet" => new(1, call => Sum(Array.ConvertAll(call.Symmetric(0).Factorise(), Log))),
        "mexp" => new(1, Exponential),
        "dsum" => new(0, SumByElement),
        "dinterval" => new(2, call => Sum([.. call.Vector(1).Select(cut => Less(cut, call.Scalar(0)))])),
        _ => VectorLogDensities.Find(name),
    };

    private static Tensor SumByElement(ArrayCall call)
    {
        var (parts, shape) = (call.Arguments, call.Arguments[0].Dimensions);
        return Array.FindIndex(parts, part => !Shape.Conform(part.Dimensions, shape)) is >= 0 and int odd
            ? throw call.Wrong(odd, Shape.Describe(shape))
            : new Tensor(shape, [.. parts[0].Elements.Select((_, i) => Sum([.. parts.Select(part => part.Elements[i])]))]);
    }

    private static Tensor Exponential(ArrayCall call)
    {
        int size = call.Square(0).Size;
        call.Spend(Math.Pow(size, 4));
        return SquareMatrix.Of(size, (i, j) => Call(MultistateLaw.Exponential, [i + 1, j + 1, 1, .. call.AllElements]))
            .ToTensor();
    }

    private static Expr Mean(Expr[] x) => Sum(x) / x.Length;

    private static Expr StandardDeviation(Expr[] x)
    {
        var mean = Mean(x);
        return Sqrt(Sum(Array.ConvertAll(x, element => Square(element - mean))) / (x.Length - 1));
    }

    private static Tensor InnerProduct(ArrayCall call)
    {
        var (a, b) = (call.Arguments[0], call.Arguments[1]);
        return Shape.Conform(a.Dimensions, b.Dimensions)
            ? Sum([.. a.Elements.Zip(b.Elements, (x, y) => x * y)])
            : throw call.Wrong(1, Shape.Describe(a.Dimensions));
    }

    private static Tensor Repeat(ArrayCall call)
    {
        Expr[] x = call.Vector(0), times = call.Arguments[1].Length == 1 ? call.Vector(1) : call.VectorLike(1, 0);
        double total = times.Sum(count => count.Value) * (times.Length == 1 ? x.Length : 1);
        if (!Array.TrueForAll(times, count => count.IsConstant && count.Value >= 0 && double.IsInteger(count.Value)) || total < 1)
        {
            throw call.Error("the counts of rep must be whole numbers fixed by the data, and not all 0");
        }

        call.Spend(total);
        return new Tensor(times.Length == 1
            ? [.. Enumerable.Repeat(x, (int)times[0].Value).SelectMany(copy => copy)]
            : [.. x.Zip(times).SelectMany(pair => Enumerable.Repeat(pair.First, (int)pair.Second.Value))]);
    }

    /// <summary>Ranks from 1, with ties in the order of their positions.</summary>
    private static Expr[] Ranks(ArrayCall call)
    {
        var x = call.Vector(0);
        var ranks = new Expr[x.Length];
        if (call.Arguments[0].IsConstant)
        {
            foreach (var (rank, position) in Enumerable.Range(0, x.Length).OrderBy(i => x[i].Value).Index())
            {
                ranks[position] = rank + 1;
            }

            return ranks;
        }

        call.Spend(Math.Pow(x.Length, 2));
        for (int i = 0; i < x.Length; i++)
        {
            ranks[i] = Sum([.. x.Select((other, j) => j == i ? 1 : j < i ? LessOrEqual(other, x[i]) : Less(other, x[i]))]);
        }

        return ranks;
    }

    /// <summary>For each rank in turn, what <paramref name="item"/> gives for the position that holds it.</summary>
    private static Tensor ByRank(ArrayCall call, Func<int, Expr> item)
    {
        var ranks = Ranks(call);
        var positions = Enumerable.Range(0, ranks.Length);
        return new Tensor(call.Arguments[0].IsConstant
            ? [.. positions.OrderBy(i => ranks[i].Value).Select(item)]
            : [.. positions.Select(k => Sum([.. positions.Select(i => Select(Equal(ranks[i], k + 1), item(i), 0))]))]);
    }

    /// <summary>Flat beyond the first and last points. Each segment adds the part of its rise that lies left of x.</summary>
    private static Tensor Interpolate(ArrayCall call)
    {
        var x = call.Scalar(0);
        Expr[] knots = call.Vector(1), heights = call.VectorLike(2, 1);
        return heights[0] + Sparse.Sum(
            knots.Length - 1,
            i => (heights[i + 1] - heights[i]) * Min(Max((x - knots[i]) / (knots[i + 1] - knots[i]), 0), 1));
    }

    private static (int Rows, int Columns) MatrixShape(ArrayCall call, int argument) => call.Arguments[argument].Dimensions switch
    {
        [] or [_] => (call.Arguments[argument].Length, 1),
        [var rows, var columns] => (rows, columns),
        _ => throw call.Wrong(argument, "a vector or a matrix"),
    };

    private static Tensor Transpose(ArrayCall call)
    {
        var (rows, columns) = MatrixShape(call, 0);
        var x = call.Arguments[0].Elements;
        return new Tensor(
            [columns, rows], [.. Enumerable.Range(0, x.Length).Select(i => x[(i / columns) + (i % columns * rows)])]);
    }

    /// <summary>As in R: the identity of a given size, a matrix with a given diagonal, or the diagonal of a matrix.</summary>
    private static Tensor Diagonal(ArrayCall call)
    {
        var x = call.Arguments[0].Elements;
        if (call.Arguments[0].SquareSize is > 1 and var rows)
        {
            return new Tensor([.. Enumerable.Range(0, rows).Select(i => x[i * (rows + 1)])]);
        }

        double size = x.Length > 1 ? call.Vector(0).Length
            : x[0] is { IsConstant: true, Value: >= 1 } && double.IsInteger(x[0].Value) ? x[0].Value
            : throw call.Error("the size given to diag must be a positive whole number fixed by the data");
        call.Spend(size * size);
        return SquareMatrix.Of((int)size, (i, j) => i != j ? 0 : x.Length > 1 ? x[i] : 1).ToTensor();
    }

    /// <summary>The upper triangular root, as in R.</summary>
    private static Tensor Cholesky(SquareMatrix matrix)
    {
        var roots = Array.ConvertAll(matrix.Factorise(), Sqrt);
        return SquareMatrix.Of(matrix.Size, (i, j) => i > j ? 0 : i == j ? roots[i] : Sparse.Multiply(roots[i], matrix[j, i]))
            .ToTensor();
    }

    private static Tensor MatrixProduct(ArrayCall call)
    {
        var (left, right) = (call.Arguments[0], call.Arguments[1]);
        var ((rows, inner), (depth, columns)) = (MatrixShape(call, 0), MatrixShape(call, 1));

        // A vector is a column, unless it only fits as a row.
        (rows, inner) = left.Dimensions.Length == 1 && inner != depth ? (1, rows) : (rows, inner);
        (depth, columns) = right.Dimensions.Length == 1 && inner != depth ? (1, depth) : (depth, columns);
        if (inner != depth)
        {
            throw call.Error(
                $"{call.Name} cannot multiply {Shape.Describe(left.Dimensions)} by {Shape.Describe(right.Dimensions)}");
        }

        // The zeros of a transition matrix are structure. Those of a design matrix are data, and its rows keep one shape.
        bool isSparse = left.SquareSize > 1 || right.SquareSize > 1;
        call.Spend((double)rows * inner * columns);
        var product = new Expr[rows * columns];
        for (int i = 0; i < product.Length; i++)
        {
            product[i] = Sparse.Sum(inner, k =>
            {
                Expr a = left.Elements[(i % rows) + (k * rows)], b = right.Elements[k + (i / rows * inner)];
                return isSparse ? Sparse.Multiply(a, b) : a * b;
            });
        }

        return new Tensor(Shape.Squeeze([rows, columns]), product) { IsRow = rows == 1 };
    }
}
