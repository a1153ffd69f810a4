using PointMass.Distributions;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Graph;

/// <summary>A function of whole arrays that matches its arguments as R does. One that is left out is NaN.</summary>
/// <param name="Parameters">Their names, with spaces between.</param>
/// <param name="Required">How many of the first must be given.</param>
/// <param name="Apply">Works out the result.</param>
internal sealed record NamedFunction(string Parameters, int Required, Func<ArrayCall, Tensor> Apply);

/// <summary>The functions of arrays that NIMBLE has beyond <see cref="ArrayFunctions"/>.</summary>
internal static class NamedFunctions
{
    public static NamedFunction? Find(string name) => name switch
    {
        "var" => new("x", 1, Variance),
        "any" => new("x", 1, call => 1 - Fold(Array.ConvertAll(call.AllElements, x => Equal(x, 0)), Op.Min)),
        "all" => new("x", 1, call => 1 - Fold(Array.ConvertAll(call.AllElements, x => Equal(x, 0)), Op.Max)),
        "any_na" or "any_nan" => new("x", 1, call => 1 - Fold(Array.ConvertAll(call.AllElements, x => Equal(x, x)), Op.Min)),
        "cumsum" => new("x", 1, call => new Tensor(Balanced.Running(call.AllElements, (a, b) => a + b))),
        "cumprod" => new("x", 1, call => new Tensor(Balanced.Running(call.AllElements, (a, b) => a * b))),
        "besselK" => new("x nu expon.scaled", 2, call => new Tensor(call.Arguments[0].Dimensions, Array.ConvertAll(
            call.Arguments[0].Elements, x => NimbleFunctions.BesselK(x, call.Scalar(1), Or(call, 2, 0))))),
        "forwardsolve" or "backsolve" => new("A b", 2, call => SolveTriangle(call, isLower: name == "forwardsolve")),
        "carBounds" => new("C adj num M", 4, call => CarBounds.Of(call, -1, 1)),
        "carMinBound" => new("C adj num M", 4, call => CarBounds.Of(call, -1)),
        "carMaxBound" => new("C adj num M", 4, call => CarBounds.Of(call, 1)),
        "seq" or "nimSeq" => new("from to by length.out", 1, Sequence),
        "which" => new("x", 1, Which),
        "nimResized" => new("x dim", 2, Resized),
        "seq_along" => new("x", 1, call => Tensor.Range(1, call.Arguments[0].Length)),
        "rep" or "nimRep" => new("x times length.out each", 1, Repeat),
        "numeric" or "integer" or "logical" or "nimNumeric" or "nimInteger" or "nimLogical" =>
            new("length value init fillZeros recycle", 0, call => Filled(call, 1, [Count(call, 0, 0)])),
        "matrix" or "nimMatrix" => new("value nrow ncol init fillZeros recycle type", 0, Matrix),
        "array" or "nimArray" => new("value dim init fillZeros recycle nDim type", 0, call =>
            Filled(call, 0, Array.ConvertAll(call.Vector(1), extent => Count(call, extent)))),
        _ => null,
    };

    /// <summary><c>from:to</c> as a value in run code, where it may count down.</summary>
    public static Tensor Range(ArrayCall call)
    {
        if ((call.Scalar(0), call.Scalar(1)) is not ({ IsConstant: true, Value: var from }, { IsConstant: true, Value: var to }))
        {
            throw call.Error("a range that depends on an unknown is not supported", "Sum over a fixed range, with an 'if'.");
        }

        int length = Count(call, Math.Floor(Math.Abs(to - from) + 1e-10) + 1);
        call.Spend(length);
        return new Tensor([.. Enumerable.Range(0, length).Select(i => Constant(to < from ? from - i : from + i))]);
    }

    private static Tensor Which(ArrayCall call) => call.Arguments[0].IsConstant
        ? new Tensor([.. call.AllElements.Index().Where(x => x.Item.Value is not (0 or double.NaN))
            .Select(x => Constant(x.Index + 1))])
        : throw call.Error("unknowns decide which elements this picks", "Loop over the elements, with an 'if'.");

    /// <summary>The elements stay in their order, and zeros follow.</summary>
    private static Tensor Resized(ArrayCall call)
    {
        var zeros = Recycled(call, [0], Array.ConvertAll(call.Vector(1), extent => Count(call, extent)));
        return zeros.With([.. call.Arguments[0].Elements.Concat(zeros.Elements).Take(zeros.Length)]);
    }

    private static bool IsGiven(ArrayCall call, int argument) =>
        call.Arguments[argument].Elements is not [{ IsConstant: true, Value: double.NaN }];

    private static Expr Or(ArrayCall call, int argument, double otherwise) =>
        IsGiven(call, argument) ? call.Scalar(argument) : otherwise;

    private static int Count(ArrayCall call, int argument, double otherwise) => Count(call, Or(call, argument, otherwise));

    private static int Count(ArrayCall call, Expr count) =>
        count is { IsConstant: true, Value: >= 0 and <= Limits.Operation } && double.IsInteger(count.Value)
            ? (int)count.Value
            : throw call.Error($"the sizes given to {call.Name} must be whole numbers up to 5,000,000, fixed by the data");

    private static Tensor Variance(ArrayCall call)
    {
        var x = call.Vector(0);
        var mean = Sum(x) / x.Length;
        return Sum(Array.ConvertAll(x, element => Square(element - mean))) / (x.Length - 1);
    }

    private static Tensor Filled(ArrayCall call, int value, int[] dimensions) =>
        Recycled(call, IsGiven(call, value) ? call.Arguments[value].Elements : [0], dimensions);

    private static Tensor Recycled(ArrayCall call, Expr[] values, int[] dimensions)
    {
        double count = Shape.Count(dimensions);
        call.Spend(count);
        return new Tensor(dimensions, [.. Enumerable.Range(0, (int)count).Select(i => values[i % values.Length])]);
    }

    private static Tensor Matrix(ArrayCall call)
    {
        double length = call.Arguments[0].Length;
        int rows = Count(call, 1, Math.Ceiling(length / Math.Max(1, Count(call, 2, 1))));
        return Filled(call, 0, [rows, Count(call, 2, Math.Ceiling(length / Math.Max(1, rows)))]);
    }

    private static Tensor Repeat(ArrayCall call)
    {
        var given = call.Arguments[0].Elements;
        int each = Count(call, 3, 1);
        var x = Recycled(call, given, [given.Length, each]).Elements.Select((_, i) => given[i / each]).ToArray();
        return IsGiven(call, 2) ? Recycled(call, x, [Count(call, 2, 0)])
            : IsGiven(call, 1) ? ArrayFunctions.Find("rep")!.Apply(call with { Arguments = [new Tensor(x), call.Arguments[1]] })
            : new Tensor(x);
    }

    private static Tensor Sequence(ArrayCall call)
    {
        var (from, to) = (call.Scalar(0), call.Scalar(1));
        if (!IsGiven(call, 3) ? !IsGiven(call, 1) : IsGiven(call, 1) && IsGiven(call, 2))
        {
            throw call.Error($"{call.Name} takes 'from' and 'to', or 'length.out' in place of 'to' or 'by'");
        }

        var by = IsGiven(call, 2) ? call.Scalar(2)
            : !IsGiven(call, 1) ? 1
            : IsGiven(call, 3) ? (to - from) / Math.Max(1, Count(call, 3, 0) - 1)
            : Select(Less(to, from), -1, 1);
        int length = Count(call, IsGiven(call, 3) ? call.Scalar(3) : Floor(((to - from) / by) + 1e-10) + 1);
        return new Tensor([.. Recycled(call, [from], [length]).Elements.Select((first, i) => first + (i * by))]);
    }

    /// <summary>Reads only that triangle of the matrix.</summary>
    private static Tensor SolveTriangle(ArrayCall call, bool isLower)
    {
        var (matrix, right) = (call.Square(0), call.Arguments[1]);
        int size = matrix.Size;
        Expr[] x = (right.Dimensions is [var rows, ..] ? rows : 1) == size
            ? [.. right.Elements]
            : throw call.Wrong(1, $"a vector of {size}, or a matrix with that many rows");
        if (call.IsLarge(size))
        {
            var triangle = SquareMatrix.Of(size, (i, j) => i == j || i > j == isLower ? matrix[i, j] : 0).ToTensor();
            return right.With(MatrixAlgebra.Solve(call with { Arguments = [triangle, right] }).Elements);
        }

        int Nth(int step) => isLower ? step : size - 1 - step;
        for (int i = 0; i < x.Length; i++)
        {
            int column = i - (i % size), row = Nth(i % size);
            var known = Sparse.Sum(i % size, j => Sparse.Multiply(matrix[row, Nth(j)], x[column + Nth(j)]));
            x[column + row] = Sparse.Subtract(x[column + row], known) / matrix[row, row];
        }

        return new Tensor(right.Dimensions, x);
    }
}
