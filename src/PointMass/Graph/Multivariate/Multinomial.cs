using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>The multinomial law, whose weights need not add up to 1.</summary>
internal static class Multinomial
{
    public static void Expand(Expansion counts)
    {
        var (weights, size) = (counts.Call.Vector(0), counts.Call.Scalar(1));
        if (Array.TrueForAll(weights, Sparse.IsZero) && !Sparse.IsZero(size))
        {
            throw counts.Call.Error("the probabilities of dmulti are all 0");
        }

        if (Enumerable.Range(0, counts.Length).All(counts.IsObserved))
        {
            ByCells(counts, weights, size);
        }
        else
        {
            ByBinomialShares(counts, weights, size);
            counts.Require(argument: 0, weights, position: 0);
        }
    }

    /// <summary>
    /// The model with some vectors that were observed whole turned into unknowns, to be drawn last. Other nodes keep the observed
    /// counts, which are constants in their expressions.
    /// </summary>
    public static NodeGraph ToBeDrawnAgain(NodeGraph graph, List<int[]> vectors)
    {
        Node[] nodes = [.. graph.Nodes];
        foreach (int[] cells in vectors)
        {
            var weights = Array.ConvertAll(cells, cell => nodes[cell].Arguments[0]);
            var tails = Balanced.TailSums(weights);
            var taken = Balanced.Running([0, .. cells.Select(Expr.Variable)], Sparse.Add);
            double size = cells.Sum(cell => nodes[cell].Value);
            foreach (var (i, cell) in cells.Index())
            {
                Expr[] arguments = [weights[i] / (tails[i] + Expr.Equal(tails[i], 0)), size - taken[i]];
                nodes[cell] = new Node(NodeKind.Unknown, double.NaN, BinomialLaw.Instance, arguments, nodes[cell].Origin);
            }
        }

        int[] redrawn = [.. vectors.SelectMany(cells => cells)];
        return new NodeGraph(graph.Variables, nodes, [.. graph.Order.Except(redrawn), .. redrawn]) { Vectors = graph.Vectors };
    }

    /// <summary>With every count known, the density is a sum of terms that each need one weight.</summary>
    private static void ByCells(Expansion counts, Expr[] weights, Expr size)
    {
        for (int i = 0; i < counts.Length - 1; i++)
        {
            counts.Draw(i, CellLaw.Instance, weights[i]);
        }

        double count = Enumerable.Range(0, counts.Length).Sum(counts.DataOf);
        counts.Draw(counts.Length - 1, CellLaw.Instance, weights[^1], Sparse.Sum(weights.Length, i => weights[i]), size, count);
    }

    /// <summary>Each category in turn takes a binomial share of what is left.</summary>
    private static void ByBinomialShares(Expansion counts, Expr[] weights, Expr size)
    {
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
