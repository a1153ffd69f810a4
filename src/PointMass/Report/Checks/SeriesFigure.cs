namespace PointMass.Report;

/// <summary>Lays out plots of the first few series of the first few variables, and names what it leaves out.</summary>
/// <param name="rows">Where the rows lie.</param>
/// <param name="file">The table that has them all.</param>
/// <param name="key">The key of each figure.</param>
internal sealed class SeriesFigure(RowTimes rows, string file, Markup key)
{
    private const int MostVariables = 6, MostSeries = 6;

    public static void WriteRest(Markup page, IEnumerable<string> names, string file)
    {
        if (string.Join(", ", names) is not "" and var rest)
        {
            page.Add($"<p>No plot of {rest}: there is no room. See {file}.</p>\n");
        }
    }

    /// <param name="page">Where to write.</param>
    /// <param name="table">The rows.</param>
    /// <param name="rowOf">The node that one is of.</param>
    /// <param name="draw">Plots a series' rows at a width.</param>
    public void Write<T>(Markup page, IEnumerable<T> table, Func<T, NodeSummary> rowOf, Func<List<T>, int, Markup> draw)
    {
        var variables = rows.BySeries(table, rowOf).ToList();
        foreach (var (name, series) in variables.Take(MostVariables))
        {
            page.Add($"<figure><header><h3>{name}</h3>{key}</header><div class=\"{(series.Count > 1 ? "pairs" : "single")}\">");

            // A series that is certain throughout, as that of a dead animal is, would show nothing.
            foreach (List<T> own in series.OrderBy(own => !own.Exists(row => rowOf(row).Upper95 > rowOf(row).Lower95))
                .Take(MostSeries))
            {
                page.Add($"<div>{(series.Count > 1 ? new Markup().Add($"<h4>{rows.TitleOf(rowOf(own[0]))}</h4>") : new())}")
                    .Add($"{draw(own, series.Count > 1 ? Chart.HalfWidth : Chart.FullWidth)}</div>");
            }

            page.Add($"</div>");
            if (series.Count > MostSeries)
            {
                page.Add($"<figcaption>These are {MostSeries} of {series.Count:N0} series. {file} has all.</figcaption>");
            }

            page.Add($"</figure>\n");
        }

        WriteRest(page, variables.Skip(MostVariables).Select(variable => variable.Variable), file);
    }
}
