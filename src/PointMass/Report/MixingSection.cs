using PointMass.Diagnostics;
using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Report;

/// <summary>How the sampler fared: effective draws along time, and acceptance by move.</summary>
internal static class MixingSection
{
    private const int MostStretches = 300, MostMoves = 200;

    public static void Write(Markup page, ReportInput input, IEnumerable<PlottedVariable> plottedVariables)
    {
        page.Add($"<h2 id=\"mixing\">Mixing</h2>\n");
        List<PlottedVariable> monitored =
            [.. plottedVariables.Where(plotted => plotted.Role != Role.Observed && input.ColumnOf(plotted.Variable.First) >= 0)];
        if (monitored.Count > 0)
        {
            page.Add($"<header><p class=\"note\">Effective sample size, the least where elements share a point. ")
                .Add($"Below {Convergence.GoodEss}, intervals are rough.</p>")
                .Add($"{PageStyle.Key(new("line", "bulk"), new("tail", "tail"))}</header>")
                .Add($"<div class=\"{(monitored.Count > 1 ? "pairs" : "single")}\">");
            foreach (PlottedVariable plotted in monitored)
            {
                page.Add($"<figure><h3>{plotted.Variable.Name}</h3>")
                    .Add($"{EffectiveSizes(input, plotted, monitored.Count > 1 ? Chart.HalfWidth : Chart.FullWidth)}</figure>");
            }

            page.Add($"</div>\n");
        }

        WriteMoves(page, input);
        WriteFamilies(page, input);
    }

    private static Markup EffectiveSizes(ReportInput input, PlottedVariable plotted, int width)
    {
        int stretch = ((plotted.Length - 1) / MostStretches) + 1, count = ((plotted.Length - 1) / stretch) + 1;
        double[] xs = new double[count], bulk = new double[count], tail = new double[count];
        for (int i = 0; i < count; i++)
        {
            (xs[i], bulk[i], tail[i]) = (plotted.Time.At((i * stretch) + ((stretch - 1) / 2.0)), double.NaN, double.NaN);
        }

        foreach (Track track in Track.Along(plotted.Variable, plotted.Axis))
        {
            for (int step = 0; step < track.Length; step++)
            {
                if (input.SummaryOf(track[step]) is { Varies: true } node)
                {
                    bulk[step / stretch] = double.MinNumber(bulk[step / stretch], node.BulkEss);
                    tail[step / stretch] = double.MinNumber(tail[step / stretch], node.TailEss);
                }
            }
        }

        Scale x = plotted.Time.Span(0, plotted.Length);
        Scale y = new Scale().Include(0, Convergence.GoodEss).Include(bulk).Include(tail);
        var chart = new Chart(width, 170, x, y.Include(1.05 * y.High));
        chart.Horizontal("rule", Convergence.GoodEss);
        chart.Line("tail", xs, tail);
        chart.Line("median thin", xs, bulk);
        return chart.ToSvg($"Effective sample size of {plotted.Variable.Name}", plotted.Time.Title, plotted.Time.Ticks(x, width));
    }

    private static void WriteMoves(Markup page, ReportInput input)
    {
        var moves = input.Chains.SelectMany(chain => chain.Moves).GroupBy(move => $"{move.Name}\n{move.Target}").ToList();
        if (moves.Count == 0)
        {
            return;
        }

        page.Add($"<div class=\"{(moves.Count > 24 ? "table long" : "table")}\"><table class=\"words\">")
            .Add($"<tr><th>move<th>of<th>settings<th>uses an iteration<th>accepted<th>by chain\n");
        foreach (IGrouping<string, MoveSummary> chains in moves.Take(MostMoves))
        {
            var range = new Scale();
            double uses = 0, accepted = 0, tried = 0;
            foreach (MoveSummary move in chains)
            {
                uses += move.UsesPerIteration / input.Chains.Count;
                range.Include(move.Acceptance);
                (accepted, tried) = double.IsNaN(move.Acceptance) ? (accepted, tried) : (accepted + move.Acceptance, tried + 1);
            }

            page.Add($"<tr><td>{chains.First().Name}<td>{chains.First().Target}<td>");
            foreach (string settings in chains.Select(move => move.Settings).Distinct().Take(4))
            {
                page.Add($"<div>{settings}</div>");
            }

            page.Add($"<td>{uses:0.00}<td>");
            if (tried > 0)
            {
                page.Add($"<span class=\"meter\"><i style=\"width:{accepted / tried:0%}\"></i></span>{accepted / tried:0%}");
            }

            page.Add($"<td>");
            if (range.High - range.Low >= 0.01)
            {
                page.Add($"{range.Low:0%} to {range.High:0%}");
            }
        }

        page.Add($"</table></div>\n");
    }

    private static void WriteFamilies(Markup page, ReportInput input)
    {
        var families = input.Chains.SelectMany(chain => chain.Families).GroupBy(family => family.Name).ToList();
        if (families.Count == 0)
        {
            return;
        }

        page.Add($"<details><summary>Why these moves</summary><div class=\"table\"><table class=\"words\">")
            .Add($"<tr><th>family<th>used by<th>why\n");
        foreach (var chains in families.OrderByDescending(chains => chains.Count(family => family.IsUsed)))
        {
            int users = chains.Count(family => family.IsUsed);
            page.Add($"<tr><td>{chains.Key}<td>{(users == 0 ? "no chain" : $"{users} of {chains.Count()} chains")}<td>");
            foreach (string reason in chains.OrderByDescending(family => family.IsUsed).Select(family => family.Reason)
                .Distinct())
            {
                page.Add($"<div>{reason}</div>");
            }
        }

        page.Add($"</table></div></details>\n");
    }
}
