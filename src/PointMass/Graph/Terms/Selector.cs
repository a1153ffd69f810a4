using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Picks by an unknown subscript. The elements of a row such as <c>P[z, ]</c> share its comparisons.</summary>
/// <param name="subscript">The subscript.</param>
/// <param name="extent">The length of its axis.</param>
internal sealed class Selector(Expr subscript, int extent)
{
    private static readonly Expr One = 1, OutOfRange = double.NaN;

    private readonly Expr isValid = Expr.Equal(subscript, Expr.Min(Expr.Max(Expr.Floor(subscript), One), extent));
    private readonly Expr?[] tests = new Expr?[extent];

    public Expr Subscript => subscript;

    public Expr Among(Expr[] options) => Expr.Select(isValid, Choice.Among(options, subscript, 1, tests), OutOfRange);
}
