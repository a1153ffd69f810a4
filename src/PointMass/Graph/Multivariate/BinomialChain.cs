using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>The multinomial law, as a binomial share of what is left for each category in turn.</summary>
internal static class BinomialChain
{
    public static void Multinomial(Expansion counts)
    {
        var weights = counts.Call.Vector(0);
        var size = counts.Call.Scalar(1);
        counts.Call.Spend(Math.Pow(counts.Length, 2) / 8);

        // The last category takes the remainder, so it should be one that is unobserved and can take something.
        int[] order =
            [.. Enumerable.Range(0, counts.Length).OrderBy(i => Sparse.IsZero(weights[i]) ? 0 : counts.IsObserved(i) ? 1 : 2)];
        var tails = Balanced.TailSums(Array.ConvertAll(order, i => weights[i]));
        var taken = new List<Expr>();
        bool mayBeEmpty = Sparse.IsZero(size);
        foreach (var (position, category) in order.Index())
        {
            var left = taken.Count == 0 ? size : size - Expr.Sum([.. taken]);
            bool isLast = position == order.Length - 1, isObserved = counts.IsObserved(category);
            if (Sparse.IsZero(weights[category]) && !isLast)
            {
                RuleOut(counts, category, isObserved);
            }
            else if (isLast && Sparse.IsZero(weights[category]) && !mayBeEmpty)
            {
                throw counts.Call.Error("the probabilities of dmulti are all 0");
            }
            else if (isLast && !isObserved)
            {
                counts.Derive(category, left);
            }
            else
            {
                // The first tail is the whole, which must not be 0. A later one may be, and then nothing is left to share.
                var tail = taken.Count == 0 && !mayBeEmpty ? tails[position] : tails[position] + Expr.Equal(tails[position], 0);
                taken.Add(counts.Draw(category, BinomialLaw.Instance, isLast ? 1 : weights[category] / tail, left));
            }
        }
    }

    /// <summary>A category that can take nothing. If it is observed, its law refuses any count but 0.</summary>
    private static void RuleOut(Expansion counts, int category, bool isObserved)
    {
        if (isObserved)
        {
            counts.Draw(category, BinomialLaw.Instance, 0, 0);
        }
        else
        {
            counts.Derive(category, 0);
        }
    }
}
