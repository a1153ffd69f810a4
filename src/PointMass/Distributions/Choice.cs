using PointMass.Symbolic;

namespace PointMass.Distributions;

/// <summary>Picks one of several expressions by a whole number. Any form folds once that number is a constant.</summary>
internal static class Choice
{
    // Up to here a tree of vector selections is as quick as a look-up by lane, and rows that differ can share its routine.
    private const int LargestTreeOfConstants = 128;

    /// <summary>The options are numbered from <paramref name="first"/>. An index out of range picks the nearer end.</summary>
    public static Expr Among(ReadOnlySpan<Expr> options, Expr index, int first) =>
        index.IsConstant ? options[Math.Clamp((int)(index.Value - first), 0, options.Length - 1)]
        : options.Length > LargestTreeOfConstants && NumbersOf(options) is { } table
            ? Expr.Call(LookupTable.Of(table), index - first)
        : Tree(options, index, first);

    private static Expr Tree(ReadOnlySpan<Expr> options, Expr index, int first)
    {
        int half = options.Length / 2;
        return half == 0
            ? options[0]
            : Expr.Select(
                Expr.Less(index, first + half), Tree(options[..half], index, first), Tree(options[half..], index, first + half));
    }

    private static double[]? NumbersOf(ReadOnlySpan<Expr> options)
    {
        var numbers = new double[options.Length];
        for (int i = 0; i < numbers.Length; i++)
        {
            if (!options[i].IsConstant)
            {
                return null;
            }

            numbers[i] = options[i].Value;
        }

        return numbers;
    }
}
