using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Combines many expressions into trees of logarithmic depth, which recursive walks can afford.</summary>
internal static class Balanced
{
    /// <summary>The fold of each leading stretch of <paramref name="terms"/>. The results share their parts.</summary>
    public static Expr[] Running(Expr[] terms, Func<Expr, Expr, Expr> combine)
    {
        Expr[] running = [.. terms];
        for (int half = 1; half < running.Length; half *= 2)
        {
            for (int i = half; i < running.Length; i++)
            {
                if ((i & half) != 0)
                {
                    running[i] = combine(running[(i & -half) - 1], running[i]);
                }
            }
        }

        return running;
    }

    /// <summary>For each term, the sum of it and all after it, leaving out constant zeros.</summary>
    public static Expr[] TailSums(Expr[] terms)
    {
        var sums = Running([.. Enumerable.Reverse(terms)], Sparse.Add);
        Array.Reverse(sums);
        return sums;
    }
}
