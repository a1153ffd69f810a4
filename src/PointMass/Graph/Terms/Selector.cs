using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Picks by an unknown subscript. The elements of a row such as <c>P[z, ]</c> share its comparisons.</summary>
/// <param name="subscript">The subscript.</param>
/// <param name="extent">The length of its axis.</param>
internal sealed class Selector(Expr subscript, int extent)
{
    private static readonly Expr Zero = 0, One = 1, OutOfRange = double.NaN;

    private readonly Expr isValid = Expr.Equal(subscript, Expr.Min(Expr.Max(Expr.Floor(subscript), One), extent));
    private readonly Expr?[] tests = new Expr?[extent];

    public Expr Subscript => subscript;

    /// <summary>
    /// Transition arrays are mostly zeros, and a model may pick from them a million times: the zeros are one object, so that a
    /// run of them needs no choice. In a table of numbers they stay apart, since its rows would otherwise differ in shape.
    /// </summary>
    public Expr Among(Expr[] options)
    {
        foreach (ref var option in Array.TrueForAll(options, option => option.IsConstant) ? [] : options.AsSpan())
        {
            option = option.IsConstant && BitConverter.DoubleToInt64Bits(option.Value) == 0 ? Zero : option;
        }

        return Expr.Select(isValid, Choice.Among(options, subscript, 1, tests), OutOfRange);
    }
}
