using PointMass.Symbolic;

namespace PointMass.Distributions;

/// <summary>Picks one of several expressions by a whole number, as a balanced tree of selections.</summary>
internal static class Choice
{
    /// <summary>The options are numbered from <paramref name="first"/>. An index out of range picks the nearer end.</summary>
    public static Expr Among(ReadOnlySpan<Expr> options, Expr index, int first)
    {
        int half = options.Length / 2;
        return half == 0
            ? options[0]
            : Expr.Select(
                Expr.Less(index, first + half),
                Among(options[..half], index, first),
                Among(options[half..], index, first + half));
    }
}
