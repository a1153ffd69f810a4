using System.Globalization;

namespace PointMass;

/// <summary>
/// A number or an array in a model that is being built: a constant, data, an unknown, or a formula of those. A
/// <see cref="double"/> converts to one. Functions and operators work on arrays element by element. Immutable.
/// </summary>
public sealed class Quantity
{
    private const string CounterPrefix = "t.";

    private readonly Binding binding;

    internal Quantity(Fragment fragment)
        : this(fragment, Binding.Whole)
    {
    }

    private Quantity(Fragment fragment, Binding binding) => (Fragment, this.binding) = (fragment, binding);

    /// <summary>How tightly its text holds together, which says where it needs brackets.</summary>
    private enum Binding
    {
        Comparison,
        Sum,
        Product,
        Sign,
        Subscripted,
        Whole,
    }

    /// <summary>The number of its elements, missing ones included.</summary>
    public Quantity Length => Call("length", this);

    internal Fragment Fragment { get; }

    /// <summary>An element or a slice. Subscripts start at 1, as they do in results.</summary>
    public Quantity this[params Quantity[] subscripts] => new(
        Fragment.Of(
            $"{TextAt(Binding.Whole)}[{string.Join<Quantity>(", ", subscripts)}]",
            [Fragment, .. subscripts.Select(at => at.Fragment)]),
        Binding.Subscripted);

    /// <summary>A constant.</summary>
    public static implicit operator Quantity(double value) => new(
        Fragment.Of(value switch
        {
            double.PositiveInfinity => "1 / 0",
            double.NegativeInfinity => "-1 / 0",
            double.NaN => "0 / 0",
            _ => value.ToString("R", CultureInfo.InvariantCulture),
        }),
        !double.IsFinite(value) ? Binding.Product : double.IsNegative(value) ? Binding.Sign : Binding.Whole);

    /// <summary>The sum.</summary>
    public static Quantity operator +(Quantity left, Quantity right) => Join(left, "+", right, Binding.Sum);

    /// <summary>The difference.</summary>
    public static Quantity operator -(Quantity left, Quantity right) => Join(left, "-", right, Binding.Sum);

    /// <summary>The product.</summary>
    public static Quantity operator *(Quantity left, Quantity right) => Join(left, "*", right, Binding.Product);

    /// <summary>The ratio.</summary>
    public static Quantity operator /(Quantity left, Quantity right) => Join(left, "/", right, Binding.Product);

    /// <summary>The negative.</summary>
    public static Quantity operator -(Quantity value) =>
        new(Fragment.Of($"-{value.TextAt(Binding.Subscripted)}", value.Fragment), Binding.Sign);

    /// <summary>1 where it holds, else 0.</summary>
    public static Quantity operator <(Quantity left, Quantity right) => Join(left, "<", right, Binding.Comparison);

    /// <summary>1 where it holds, else 0.</summary>
    public static Quantity operator >(Quantity left, Quantity right) => Join(left, ">", right, Binding.Comparison);

    /// <summary>1 where it holds, else 0.</summary>
    public static Quantity operator <=(Quantity left, Quantity right) => Join(left, "<=", right, Binding.Comparison);

    /// <summary>1 where it holds, else 0.</summary>
    public static Quantity operator >=(Quantity left, Quantity right) => Join(left, ">=", right, Binding.Comparison);

    /// <summary>
    /// A variable by its name: data, or one that <see cref="ModelBuilder.Draw"/> or <see cref="ModelBuilder.Define"/> gives.
    /// </summary>
    /// <exception cref="ArgumentException">It is not a name, or is one of <c>t.1</c>, <c>t.2</c>, ..., which the loops
    /// use.</exception>
    public static Quantity Variable(string name) =>
        name.StartsWith(CounterPrefix, StringComparison.Ordinal) && name.Skip(CounterPrefix.Length).All(char.IsAsciiDigit)
            ? throw new ArgumentException($"'{name}' is kept for the counter of a loop. Choose another name.", nameof(name))
            : new Quantity(Fragment.Of(Fragment.ValidName(name)));

    /// <summary>The exponential.</summary>
    public static Quantity Exp(Quantity x) => Call("exp", x);

    /// <summary>The natural logarithm.</summary>
    public static Quantity Log(Quantity x) => Call("log", x);

    /// <summary>The square root.</summary>
    public static Quantity Sqrt(Quantity x) => Call("sqrt", x);

    /// <summary>A power.</summary>
    public static Quantity Pow(Quantity x, Quantity exponent) => Call("pow", x, exponent);

    /// <summary>1 / (1 + exp(-x)).</summary>
    public static Quantity InverseLogit(Quantity x) => Call("ilogit", x);

    /// <summary><paramref name="then"/> where the condition is not 0, else <paramref name="otherwise"/>.</summary>
    public static Quantity IfElse(Quantity condition, Quantity then, Quantity otherwise) =>
        Call("ifelse", condition, then, otherwise);

    /// <summary>A vector of the given elements.</summary>
    public static Quantity Vector(params Quantity[] elements) => Call("c", elements);

    /// <summary>The whole numbers from <paramref name="first"/> to <paramref name="last"/>, to take a slice with.</summary>
    public static Quantity Range(Quantity first, Quantity last) =>
        new(Fragment.Of($"({RangeText(first, last)})", first.Fragment, last.Fragment));

    /// <summary>Any function of BUGS by its name, such as <c>sum</c>, <c>cos</c> or <c>inverse</c>.</summary>
    /// <exception cref="ArgumentException"><paramref name="function"/> is not a name.</exception>
    public static Quantity Call(string function, params Quantity[] arguments) => new(Fragment.Call(function, arguments));

    /// <summary>The same quantity in BUGS.</summary>
    public override string ToString() => Fragment.Text;

    internal static Quantity Counter(int loop) => new(Fragment.Of(CounterPrefix + loop.ToString(CultureInfo.InvariantCulture)));

    internal static string RangeText(Quantity first, Quantity last) =>
        $"{first.TextAt(Binding.Sign)}:{last.TextAt(Binding.Sign)}";

    // Sums and products group to the left, as in C#. Comparisons do not group at all.
    private static Quantity Join(Quantity left, string symbol, Quantity right, Binding binding) => new(
        Fragment.Of(
            $"{left.TextAt(binding == Binding.Comparison ? Binding.Sum : binding)} {symbol} {right.TextAt(binding + 1)}",
            left.Fragment,
            right.Fragment),
        binding);

    private string TextAt(Binding needed) => binding >= needed ? Fragment.Text : $"({Fragment.Text})";
}
