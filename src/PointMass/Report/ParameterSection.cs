using PointMass.Diagnostics;

namespace PointMass.Report;

/// <summary>The parameters: a table, then each one's density and trace.</summary>
internal static class ParameterSection
{
    private const int MostRows = 1000, MostPlots = 200, OpenRows = 24, OpenPlots = 12;
    private const int MostDraws = 20_000, TracePoints = 1000, Height = 150;

    public static void Write(Markup page, ReportInput input, List<int> parameters, CancellationToken cancellation)
    {
        List<Parameter> all = [];
        foreach (int node in parameters)
        {
            if (input.SummaryOf(node) is { Sd: not 0 } summary)
            {
                all.Add(new Parameter(node, summary));
            }
        }

        if (all.Count == 0)
        {
            return;
        }

        page.Add($"<h2 id=\"parameters\">Parameters</h2>\n");
        WriteTable(page, all);

        // Where not all can be plotted, those that mix worst matter most.
        List<Parameter> plotted = all.Count <= MostPlots
            ? all
            : [.. all.OrderBy(parameter => parameter.Summary.BulkEss).Take(MostPlots)];
        int perChain = Math.Min(input.Draws.DrawsPerChain, Math.Max(1, MostDraws / input.Draws.Chains));
        double[][] draws = PosteriorSample.Read(
            input, [.. plotted.Select(parameter => parameter.Node)], perChain * input.Draws.Chains, cancellation);
        page.Add($"<header><p class=\"note\">A posterior that follows its prior has learnt little. ")
            .Add($"The chains' traces should overlap and be level.</p>")
            .Add($"{PageStyle.Key(new("outer", "posterior"), new("prior", "prior"))}</header>\n");
        for (int i = 0; i < plotted.Count; i++)
        {
            if (i == OpenPlots)
            {
                page.Add(
                    $"<details><summary>{plotted.Count - i} more{(plotted == all ? "" : ", of those that mix worst")}</summary>");
            }

            if (Band.Sorted(draws[i]) is { Length: > 0 } sorted)
            {
                page.Add($"<figure class=\"parameter\"><h3>{plotted[i].Summary.Name}{AsideOf(plotted[i].Summary)}</h3>")
                    .Add($"<div class=\"pairs\">")
                    .Add($"{DensityChart.Draw(input.Graph, plotted[i].Node, sorted, Chart.HalfWidth, Height)}")
                    .Add($"{Trace(input, plotted[i].Summary.Name, draws[i], perChain)}</div></figure>\n");
            }
        }

        if (plotted.Count > OpenPlots)
        {
            page.Add($"</details>\n");
        }
    }

    private static Markup AsideOf(NodeSummary node) => PageStyle.Aside(node.Label, node.Time);

    private static void WriteTable(Markup page, List<Parameter> all)
    {
        page.Add($"<div class=\"{(all.Count > OpenRows ? "table long" : "table")}\"><table>")
            .Add($"<tr><th>parameter<th>mean<th>sd<th>2.5%<th>median<th>97.5%<th>MCSE<th>R-hat<th>bulk ESS<th>tail ESS\n");
        foreach (NodeSummary node in all.Take(MostRows).Select(parameter => parameter.Summary))
        {
            page.Add($"<tr><td>{node.Name}{AsideOf(node)}");
            foreach (double value in (double[])[node.Mean, node.Sd, node.Lower95, node.Median, node.Upper95])
            {
                page.Add($"<td>{Scale.Format(value, node.Sd / 10)}");
            }

            page.Add($"<td>{Scale.Format(node.Mcse, node.Mcse / 2)}")
                .Add($"<td class=\"{(node.RHat > Convergence.GoodRHat ? "poor" : "")}\">{Scale.Format(node.RHat, 0.001)}");
            foreach (double size in (double[])[node.BulkEss, node.TailEss])
            {
                page.Add($"<td class=\"{(size < Convergence.GoodEss ? "poor" : "")}\">{Scale.Format(size, 1)}");
            }
        }

        page.Add($"</table></div>\n");
        if (all.Count > MostRows)
        {
            page.Add($"<p class=\"note\">The other {all.Count - MostRows:N0} are in summary.csv.</p>\n");
        }
    }

    private static Markup Trace(ReportInput input, string name, double[] draws, int perChain)
    {
        int chains = input.Draws.Chains, points = Math.Clamp(TracePoints / chains, 1, perChain);
        Scale x = new Scale { IsWhole = true }.Include(0, input.Draws.DrawsPerChain);
        var chart = new Chart(Chart.HalfWidth, Height, x, new Scale().Include(draws).Pad());
        double[] xs = new double[points], ys = new double[points];
        for (int chain = 0; chain < chains; chain++)
        {
            for (int i = 0; i < points; i++)
            {
                (xs[i], ys[i]) =
                    (1 + ((double)i * input.Draws.DrawsPerChain / points), draws[(chain * perChain) + (i * perChain / points)]);
            }

            chart.Line($"trace chain{chain % PageStyle.ChainColours}", xs, ys);
        }

        return chart.ToSvg($"Trace of {name}", "draw", x.Ticks(6));
    }

    private sealed record Parameter(int Node, NodeSummary Summary);
}
