using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>One call of an array function or a multivariate law: its arguments, with checks that say where they failed.</summary>
internal readonly record struct ArrayCall(string Name, Tensor[] Arguments, Place Place, Evaluation Evaluation)
{
    public MatrixCaller Matrices => Evaluation.MatricesAt(Place);

    public MatrixReader Reader => new(Evaluation.Nodes);

    /// <summary>The elements of all the arguments, one after another.</summary>
    public Expr[] AllElements =>
        Arguments is [var only] ? only.Elements : [.. Arguments.SelectMany(argument => argument.Elements)];

    public static ArrayCall Of(string name, Value[] values, Place place, Evaluation evaluation)
    {
        double elements = 0;
        foreach (var value in values)
        {
            // Run code can make an empty array, to fill later.
            elements += value.Length > 0 || name is "c" or "nimC" or "sum" or "nimResized"
                ? value.Length
                : throw evaluation.Error(place, $"{name} is given an array with no element");
        }

        evaluation.Spend(elements, place);
        return new ArrayCall(name, Array.ConvertAll(values, value => value.ToTensor()), place, evaluation);
    }

    public InputException Error(string cause, string advice = "") => Evaluation.Error(Place, cause, advice);

    public void Spend(double operations) => Evaluation.Spend(operations, Place);

    public Expr Scalar(int argument) =>
        Arguments[argument].Length == 1 ? Arguments[argument].Elements[0] : throw Wrong(argument, "one number");

    public Expr[] Vector(int argument) =>
        Shape.Squeeze(Arguments[argument].Dimensions).Length <= 1
            ? Arguments[argument].Elements
            : throw Wrong(argument, "a vector");

    /// <summary>A vector that must be as long as the one at <paramref name="other"/>.</summary>
    public Expr[] VectorLike(int argument, int other) =>
        Arguments[argument].Length == Arguments[other].Length
            ? Vector(argument)
            : throw Wrong(argument, Shape.Describe([Arguments[other].Length]));

    /// <summary>Whether a matrix of so many rows goes to matrix functions.</summary>
    public bool IsLarge(int rows) => rows > Evaluation.LargestWrittenOut && Evaluation.HasMatrices;

    public void RequireDense(int rows)
    {
        if (rows > Limits.DenseRows)
        {
            throw Error($"{Name} is given a matrix of {rows} rows, and {Limits.MatrixText}");
        }
    }

    /// <summary>A square matrix that is about to be decomposed.</summary>
    public SquareMatrix Square(int argument, bool mayBeSparse = false)
    {
        var matrix = Arguments[argument];
        int size = matrix.SquareSize > 0 ? matrix.SquareSize : throw Wrong(argument, "a square matrix");
        RequireDense(mayBeSparse ? 0 : size);
        Spend(IsLarge(size) ? 0 : Math.Pow(size, 3) / 3);
        return new SquareMatrix(size, [.. matrix.Elements]);
    }

    /// <summary>A square matrix that is symmetric as far as the data show.</summary>
    public SquareMatrix Symmetric(int argument, bool mayBeSparse = false) =>
        Square(argument, mayBeSparse) is { MayBeSymmetric: true } matrix
            ? matrix
            : throw Error($"the matrix given to {Name} must be symmetric");

    public InputException Wrong(int argument, string expected) =>
        Error(
            $"argument {argument + 1} of {Name} must be {expected}, but it is {Shape.Describe(Arguments[argument].Dimensions)}");
}
