using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Products of falling factorials N (N - 1) ... (N - k + 1), as the N-mixture laws need them.</summary>
internal static class FallingFactorials
{
    /// <summary>
    /// Writes the product over some counts as a sum of single ones, from the largest count to their total, and gives the logs of
    /// the coefficients.
    /// </summary>
    public static Tensor LogProduct(ArrayCall call)
    {
        double[] counts = [.. call.AllElements.Select(count => count.Value).OrderDescending()];
        double rest = counts.Skip(1).Sum();
        call.Spend(rest * rest / 100);
        var logs = new double[(int)rest + 1];
        logs.AsSpan(1).Fill(double.NegativeInfinity);
        int last = 0;
        foreach (double count in counts.Skip(1))
        {
            // Times (N - m), the factorial of k terms becomes that of k + 1 terms, plus (k - m) times itself.
            for (int m = 0; m < count; m++)
            {
                for (int i = ++last; i >= 0; i--)
                {
                    logs[i] = Arithmetic.LogAddExp(
                        logs[i] + Math.Log(counts[0] + i - m), i > 0 ? logs[i - 1] : double.NegativeInfinity);
                }
            }
        }

        return new Tensor(Array.ConvertAll(logs, Expr.Constant));
    }
}
