using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Which items are in a sample of fixed size, as 0s and 1s. A sample's probability is in proportion to the product of its
/// weights. Each item in turn is a Bernoulli choice, given how many are left to take.
/// </summary>
internal static class SampleWithoutReplacement
{
    public static void Expand(Expansion x)
    {
        var (weights, given) = (x.Call.Vector(0), x.Call.Scalar(1));
        int size = given.IsConstant && double.IsInteger(given.Value) && given.Value >= 0 && given.Value <= x.Length
            ? (int)given.Value
            : throw x.Call.Error($"the size of dsample must be a whole number from 0 to {x.Length}, fixed by the data");
        x.Call.Spend(Math.Pow(x.Length, 2) * size);
        int[] order = [.. Enumerable.Range(0, x.Length).OrderBy(item => !x.IsObserved(item))];

        // totals[i][k] is the total weight of the samples of k among the items from the ith on.
        var totals = new Expr[x.Length + 1][];
        totals[^1] = [1, .. Enumerable.Repeat<Expr>(0, size)];
        for (int i = x.Length - 1; i >= 0; i--)
        {
            totals[i] = [.. totals[i + 1].Select((without, k) => Sparse.Add(without, With(i, k)))];
        }

        var taken = new List<Expr>();
        foreach (var (i, item) in order.Index())
        {
            var left = size - Expr.Sum([.. taken]);
            if (i == x.Length - 1 && !x.IsObserved(item))
            {
                x.Derive(item, left);
            }
            else
            {
                Expr[] chances = [.. totals[i].Select((total, k) => With(i, k) / total)];
                taken.Add(x.Draw(item, BernoulliLaw.Instance, Choice.Among(chances, left, first: 0)));
            }
        }

        Expr With(int i, int k) => k == 0 ? 0 : Sparse.Multiply(weights[order[i]], totals[i + 1][k - 1]);
    }
}
