using PointMass.Draws;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Prediction;
using PointMass.Symbolic;

namespace PointMass.Filtering;

/// <summary>
/// The posterior draws of what a plan's filters take as given. They are put in an order in which even the first few dozen have
/// nearly the means and variances of them all, so that an average over those is far better than one over a random few.
/// </summary>
internal sealed class ParameterDraws
{
    private const int MostValues = 20_000_000, MostBalanced = 256, MostFeatures = 16;

    private readonly NodeGraph graph;
    private readonly Replay replay;
    private readonly double[][] rows;

    /// <exception cref="InputException">The draws lack a parameter.</exception>
    public ParameterDraws(FilterPlan plan, IDraws draws, long seed, int most = int.MaxValue)
    {
        (graph, replay) = (plan.Graph, new Replay(plan.Graph, draws, NeededBy(plan), _ => false));
        var (random, count) = (new RandomStream(seed, -1), draws.Chains * draws.DrawsPerChain);
        int[] order = [.. Enumerable.Range(0, count).OrderBy(_ => random.NextBits())];
        var taken = order.Take(Math.Min(most, Math.Max(1, MostValues / (1 + replay.Columns.Length)))).ToHashSet();
        var read = replay.Columns is [] ? [] : draws.Rows(replay.Columns).Index().Where(row => taken.Contains(row.Index))
            .ToDictionary(row => row.Index, row => row.Item.ToArray());
        rows = replay.Columns is [] ? [[]] : Balanced([.. order.Take(taken.Count).Select(draw => read[draw])]);
    }

    /// <summary>1 if there are no parameters.</summary>
    public int Count => rows.Length;

    /// <summary>The nodes that the filters read and do not carry.</summary>
    public static HashSet<int> NeededBy(FilterPlan plan)
    {
        HashSet<int> needed = [];
        foreach (var expr in plan.Passes.SelectMany(pass => pass.Steps).SelectMany(step => step.Arguments)
            .Concat(plan.Wanted.Select(wanted => wanted.Formula).OfType<Expr>()))
        {
            expr.ForEachVariable(node => _ = node < plan.Graph.Nodes.Length && !plan.States.IsRandom[node] && needed.Add(node));
        }

        return needed;
    }

    /// <summary>For one thread: writes a draw into values by node. Numbers past the last start again.</summary>
    public Action<int, double[], RandomStream> NewWriter()
    {
        var sampler = new ForwardSampler(graph, replay.RunNodes);
        return (draw, values, random) =>
        {
            Spans.Scatter(rows[draw % rows.Length], replay.ReadNodes, values);
            sampler.Run(values, random);
        };
    }

    /// <summary>
    /// Herding: each next row is the one that brings the sums of the standard scores and their squares nearest 0.
    /// </summary>
    private static double[][] Balanced(double[][] rows)
    {
        int width = Math.Min(rows[0].Length, MostFeatures);
        double[][] features = Array.ConvertAll(rows, _ => new double[2 * width]);
        for (int feature = 0; feature < width; feature++)
        {
            double[] column = Array.ConvertAll(rows, row => row[(int)((long)feature * row.Length / width)]);
            double mean = column.Average(), sd = Math.Sqrt(column.Average(value => (value - mean) * (value - mean)));
            for (int i = 0; i < rows.Length && sd > 0; i++)
            {
                double score = (column[i] - mean) / sd;
                (features[i][2 * feature], features[i][(2 * feature) + 1]) = (score, ((score * score) - 1) / 2);
            }
        }

        var (sums, squares) = (new double[2 * width], Array.ConvertAll(features, own => Spans.Dot(own, own)));
        for (int next = 0; next < Math.Min(MostBalanced, rows.Length); next++)
        {
            // Every other row stays as chance gave it, so that the tails are not left out.
            var (best, least) = (next, double.PositiveInfinity);
            for (int i = next; i < rows.Length && next % 2 == 1; i++)
            {
                double growth = squares[i] + (2 * Spans.Dot(features[i], sums));
                (best, least) = growth < least ? (i, growth) : (best, least);
            }

            (rows[next], rows[best], features[next], features[best]) = (rows[best], rows[next], features[best], features[next]);
            (squares[next], squares[best]) = (squares[best], squares[next]);
            Spans.AddScaled(sums, 1, features[next]);
        }

        return rows;
    }
}
