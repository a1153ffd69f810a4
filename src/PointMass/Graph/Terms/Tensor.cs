using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>An array of scalar expressions, column-major. A range keeps only its ends until its elements are asked for.</summary>
internal sealed class Tensor
{
    private readonly int from;
    private Expr[]? elements;

    public Tensor(int[] dimensions, Expr[] elements) =>
        (Dimensions, Length, this.elements) = (dimensions, elements.Length, elements);

    public Tensor(Expr[] elements)
        : this([elements.Length], elements)
    {
    }

    private Tensor(int from, int length) => (Dimensions, Length, this.from) = ([length], length, from);

    public int[] Dimensions { get; }

    public int Length { get; }

    public Expr[] Elements => elements ??= [.. Enumerable.Range(from, Length).Select(number => Expr.Constant(number))];

    /// <summary>Whether it is a product with one row, which keeps only its length among its extents.</summary>
    public bool IsRow { get; init; }

    public bool IsRange => elements is null;

    public bool IsConstant => elements is null || Array.TrueForAll(elements, element => element.IsConstant);

    /// <summary>Its number of rows if it is a square matrix or one number, else 0.</summary>
    public int SquareSize => Length == 1 ? 1 : Dimensions is [var rows, var columns] && rows == columns ? rows : 0;

    public static Tensor Range(int from, int length) => new(from, length);

    public static implicit operator Tensor(Expr scalar) => new([], [scalar]);

    /// <summary>Other elements in the same shape.</summary>
    public Tensor With(Expr[] others) => new(Dimensions, others) { IsRow = IsRow };

    /// <summary>One element of a constant array.</summary>
    public double NumberAt(int index) => elements is null ? from + index : elements[index].Value;
}
