using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Symbolic;

namespace PointMass.Report;

/// <summary>Draws a parameter's posterior density, with its prior's on the same scale.</summary>
internal static class DensityChart
{
    private const int Points = 100, PriorDraws = 4000, MostPriorNodes = 200;

    /// <param name="graph">The model.</param>
    /// <param name="node">The parameter.</param>
    /// <param name="sorted">Its finite draws, in order; not empty.</param>
    /// <param name="width">The plot's width.</param>
    /// <param name="height">The plot's height.</param>
    public static Markup Draw(NodeGraph graph, int node, double[] sorted, int width, int height)
    {
        double low = sorted[sorted.Length / 2000], high = sorted[^(1 + (sorted.Length / 2000))];
        bool isWhole = high - low < Points && Array.TrueForAll(sorted, double.IsInteger);
        Scale x = new Scale { IsWhole = isWhole }.Include(isWhole ? [low - 0.5, high + 0.5] : [low, high]).Pad(0);
        double[] xs = new double[isWhole ? (int)(high - low) + 1 : Points];
        double step = (x.High - x.Low) / xs.Length;
        for (int i = 0; i < xs.Length; i++)
        {
            xs[i] = x.Low + ((i + 0.5) * step);
        }

        double[] posterior = Estimate(sorted, x, xs.Length, isWhole);
        double[]? prior = Prior(graph, node, x, xs, isWhole);

        // A prior may be infinite at a bound, and must not flatten the posterior.
        Scale y = new Scale().Include(0).Include(posterior);
        var chart = new Chart(
            width, height, x, y.Include(y.High * 1.08, Math.Min(2 * y.High, new Scale().Include(prior).High)), left: 14);
        for (int i = 0; isWhole && i < xs.Length; i++)
        {
            chart.Box("inner", xs[i] - 0.4, xs[i] + 0.4, 0, posterior[i]);
        }

        if (!isWhole)
        {
            chart.Ribbon("outer", xs, new double[xs.Length], posterior);
            chart.Line("median", xs, posterior);
        }

        chart.Line("prior", prior is null ? [] : xs, prior);
        return chart.ToSvg($"Posterior and prior of {graph.NameOf(node)}", "value", x.Ticks(7), hasValues: false);
    }

    // A binned Gaussian kernel estimate with Silverman's bandwidth. Dividing by the weight that falls inside the
    // range keeps it from sagging at a bound.
    private static double[] Estimate(double[] sorted, Scale range, int points, bool isWhole)
    {
        double step = (range.High - range.Low) / points;
        double[] bins = new double[points], smooth = new double[points];
        foreach (double draw in sorted)
        {
            if (draw >= range.Low && draw <= range.High)
            {
                bins[Math.Min(points - 1, (int)((draw - range.Low) / step))] += 1 / (step * sorted.Length);
            }
        }

        double quartiles = sorted[sorted.Length * 3 / 4] - sorted[sorted.Length / 4];
        double bandwidth = Math.Clamp(0.8 * quartiles * Math.Pow(sorted.Length, -0.2) / step, 1, 5);
        for (int i = 0; !isWhole && i < points; i++)
        {
            double total = 0;
            for (int j = Math.Max(0, i - 15); j < Math.Min(points, i + 16); j++)
            {
                double weight = Math.Exp(-0.5 * (i - j) * (i - j) / (bandwidth * bandwidth));
                (smooth[i], total) = (smooth[i] + (weight * bins[j]), total + weight);
            }

            smooth[i] /= total;
        }

        return isWhole ? bins : smooth;
    }

    // Exact where the law's arguments are fixed; else from draws of the prior. Null if those would cost too much.
    private static double[]? Prior(NodeGraph graph, int index, Scale range, double[] xs, bool isWhole)
    {
        Node node = graph.Nodes[index];
        if (node.Law is { } law && Array.TrueForAll(node.Arguments, argument => argument.IsConstant))
        {
            Expr logDensity = law.LogDensity(Expr.Variable(0), node.Arguments);
            return Array.ConvertAll(xs, x =>
                logDensity.Evaluate([law.IsDiscrete ? Math.Round(x) : x]) is < 700 and var log ? Math.Exp(log) : 0);
        }

        HashSet<int> needed = Ancestry.Of(graph, [index], _ => false);
        if (needed.Count > MostPriorNodes)
        {
            return null;
        }

        var sampler = new ForwardSampler(graph, graph.Order.Where(needed.Contains));
        var random = new RandomStream(seed: 1);
        double[] values = new double[graph.Nodes.Length], draws = new double[PriorDraws];
        for (int draw = 0; draw < draws.Length; draw++)
        {
            sampler.Run(values, random);
            draws[draw] = values[index];
        }

        return Band.Sorted(draws) is { Length: > 0 } sorted ? Estimate(sorted, range, xs.Length, isWhole) : null;
    }
}
