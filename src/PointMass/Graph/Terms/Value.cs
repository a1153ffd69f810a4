using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// What a term comes to: a number, a scalar expression or an array. Numbers are not boxed, because most terms are
/// arithmetic on subscripts. A value is pending while it waits for a node whose statement has not run yet.
/// </summary>
internal readonly struct Value
{
    private static readonly object Waiting = new();

    private readonly object? content;

    private Value(double number, object? content) => (Number, this.content) = (number, content);

    public static Value Pending => new(double.NaN, Waiting);

    public double Number { get; }

    public bool IsNumber => content is null;

    public bool IsPending => content == Waiting;

    /// <summary>The array, unless it is a single value.</summary>
    public Tensor? Array => content as Tensor;

    public int[] Dimensions => Array?.Dimensions ?? [];

    public int Length => Array?.Length ?? 1;

    public bool IsConstant => IsNumber || Array is { IsConstant: true };

    /// <summary>One element. A single value stands for any of them.</summary>
    public Expr this[int index] => content is Tensor array ? array.Elements[index] : content as Expr ?? Number;

    public static implicit operator Value(double number) => new(number, null);

    public static implicit operator Value(Expr scalar) => scalar.IsConstant ? scalar.Value : new Value(double.NaN, scalar);

    public static implicit operator Value(Tensor array) => array.Length == 1 ? array.Elements[0] : new Value(double.NaN, array);

    /// <summary>One element of a constant value.</summary>
    public double NumberAt(int index) => Array?.NumberAt(index) ?? Number;

    public Tensor ToTensor() => Array ?? this[0];
}
