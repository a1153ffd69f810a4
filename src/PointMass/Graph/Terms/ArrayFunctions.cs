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
        "t" => new(1, MatrixAlgebra.Transpose),
        "asRow" => new(1, call => new Tensor([1, call.Arguments[0].Length], call.Vector(0))),
        "asCol" => new(1, call => new Tensor([call.Arguments[0].Length, 1], call.Vector(0))),
        "diag" => new(1, Diagonal),
        "%*%" => new(2, MatrixAlgebra.Product),
        "inverse" => new(1, MatrixAlgebra.Inverse),
        "solve" => new(2, MatrixAlgebra.Solve),
        "chol" => new(1, MatrixAlgebra.Cholesky),
        "logdet" => new(1, MatrixAlgebra.LogDeterminant),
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
}
