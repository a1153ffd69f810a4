using PointMass.Symbolic;

namespace PointMass.Distributions;

/// <summary>Picks one of several expressions by a whole number. Any form folds once that number is a constant.</summary>
internal static class Choice
{
    // Up to here a tree of vector selections is as quick as a look-up by lane, and rows that differ can share its routine.
    private const int LargestTreeOfConstants = 128;

    /// <summary>The options are numbered from <paramref name="first"/>. An index out of range picks the nearer end.</summary>
    /// <param name="options">What to pick from.</param>
    /// <param name="index">The number.</param>
    /// <param name="first">That of the first option.</param>
    /// <param name="tests">Room for one comparison an option, which choices by the same index then share; or empty.</param>
    public static Expr Among(ReadOnlySpan<Expr> options, Expr index, int first, Span<Expr?> tests = default) =>
        index.IsConstant ? options[Math.Clamp((int)(index.Value - first), 0, options.Length - 1)]
        : options.Length > LargestTreeOfConstants && NumbersOf(options) is { } table
            ? Expr.Call(LookupTable.Of(table), index - first)
        : Tree(options, index, first, tests.IsEmpty ? new Expr?[options.Length] : tests);

    private static Expr Tree(ReadOnlySpan<Expr> options, Expr index, int first, Span<Expr?> tests)
    {
        int half = options.Length / 2;
        if (half == 0)
        {
            return options[0];
        }

        var below = Tree(options[..half], index, first, tests);
        var above = Tree(options[half..], index, first + half, tests[half..]);
        return below == above ? below : Expr.Select(tests[half] ??= Expr.Less(index, first + half), below, above);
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
