using System.Globalization;
using System.Text;
using PointMass.Diagnostics;
using PointMass.Draws;

namespace PointMass.Prediction;

/// <summary>Writes derived draws and their summaries as CSV.</summary>
internal static class PredictionFiles
{
    /// <summary>The probabilities that the hubs for influenza and COVID-19 ask for.</summary>
    public static readonly double[] HubQuantiles =
        [0.01, 0.025, .. Enumerable.Range(1, 19).Select(step => step / 20.0), 0.975, 0.99];

    private static readonly double[] UsualQuantiles = [0.025, 0.25, 0.5, 0.75, 0.975];

    /// <summary>Writes a row a draw, in the layout of R's <c>posterior::as_draws_df</c>.</summary>
    public static void WriteDraws(string path, DerivedRows rows, CancellationToken cancellation) => AtomicFile.Write(path, file =>
    {
        Write(file, $".chain,.iteration,{string.Join(',', rows.Columns.Select(column => CsvText.Field(column.Name)))}\n");
        foreach (var (draw, row) in rows.Read(cancellation).Index())
        {
            var (chain, iteration) = Math.DivRem(draw, rows.Draws.DrawsPerChain);
            Write(file, $"{chain + 1},{iteration + 1}");
            WriteValues(file, row.Span);
            file.WriteByte((byte)'\n');
        }
    });

    /// <summary>Writes a row for each column: with its step if they are a forecast, and otherwise with its diagnostics.</summary>
    /// <param name="path">The file.</param>
    /// <param name="rows">The values.</param>
    /// <param name="summaries">A summary of each column.</param>
    /// <param name="probabilities">Those whose quantiles to add to the usual ones.</param>
    /// <param name="quantilesOf">Gives the quantiles of the column of some name.</param>
    public static void WriteSummary(
        string path, DerivedRows rows, NodeSummary[] summaries, IEnumerable<double> probabilities,
        Func<string, double[], double[]> quantilesOf) => AtomicFile.Write(path, file =>
    {
        bool isForecast = rows.TimeAxis is not null;
        double[] added = [.. probabilities.Except(UsualQuantiles)];
        var labels = new LabelColumns(summaries);
        Write(file, (isForecast ? "variable,step,mean,sd,q2.5,q25,q50,q75,q97.5" : SummaryTable.Header)
            + $"{string.Concat(added.Select(probability => $",q{TextOf(100 * probability)}"))}{labels.Header}\n");
        foreach (var (column, node) in rows.Columns.Zip(summaries))
        {
            double[] usual = [node.Lower95, node.Lower50, node.Median, node.Upper50, node.Upper95];
            Write(file, CsvText.Field(node.Name));
            WriteValues(file, isForecast
                ? [column.Step, node.Mean, node.Sd, .. usual]
                : [node.Mean, node.Sd, node.Mcse, .. usual, node.RHat, node.BulkEss, node.TailEss]);
            WriteValues(file, added is [] ? [] : quantilesOf(node.Name, added));
            Write(file, labels.Of(node) + "\n");
        }
    });

    /// <summary>Writes some columns of a forecast in the hubverse's layout, which has a row for each quantile.</summary>
    public static void WriteHub(
        string path, DerivedRows rows, IEnumerable<DerivedColumn> targets, string? scenario, double[] probabilities,
        Func<string, double[], double[]> quantilesOf) => AtomicFile.Write(path, file =>
    {
        Write(file, $"reference_date,{(scenario is null ? "" : "scenario_id,")}"
            + "target,horizon,target_end_date,location,output_type,output_type_id,value\n");
        foreach (DerivedColumn column in targets)
        {
            string[] task =
            [
                rows.LastTime ?? "NA", .. scenario is null ? [] : (string[])[scenario], column.Variable, $"{column.Step}",
                column.Time ?? "NA", column.Label ?? (column.Series == "" ? "NA" : column.Series), "quantile",
            ];
            foreach (var (probability, value) in probabilities.Zip(quantilesOf(column.Name, probabilities)))
            {
                Write(file, $"{string.Join(',', task.Select(CsvText.Field))},{TextOf(probability)}");
                WriteValues(file, [value]);
                file.WriteByte((byte)'\n');
            }
        }
    });

    private static string TextOf(double number) => number.ToString("0.############", CultureInfo.InvariantCulture);

    private static void Write(Stream file, string text) => file.Write(Encoding.UTF8.GetBytes(text));

    private static void WriteValues(Stream file, ReadOnlySpan<double> values)
    {
        Span<byte> text = stackalloc byte[DrawText.Room];
        foreach (double value in values)
        {
            double rounded = value;
            file.WriteByte((byte)',');
            file.Write(double.IsNaN(value) ? "NA"u8 : text[..DrawText.Write(ref rounded, text)]);
        }
    }
}
