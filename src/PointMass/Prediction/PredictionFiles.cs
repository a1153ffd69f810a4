using System.Text;
using PointMass.Draws;

namespace PointMass.Prediction;

/// <summary>Writes derived draws and the summary of a forecast as CSV.</summary>
internal static class PredictionFiles
{
    /// <summary>Their names in a run's folder.</summary>
    public const string Forecast = "forecast.csv", ForecastDraws = "forecast-draws.csv";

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

    public static void WriteForecast(string path, IReadOnlyList<DerivedColumn> columns, IReadOnlyList<NodeSummary> summaries) =>
        AtomicFile.Write(path, file =>
        {
            bool hasTimes = columns.Any(column => column.Time is not null);
            bool hasLabels = columns.Any(column => column.Label is not null);
            Write(file,
                $"variable,step,mean,sd,q2.5,q25,q50,q75,q97.5{(hasTimes ? ",time" : "")}{(hasLabels ? ",label" : "")}\n");
            foreach (var (column, node) in columns.Zip(summaries))
            {
                Write(file, CsvText.Field(node.Name));
                WriteValues(file,
                    [column.Step, node.Mean, node.Sd, node.Lower95, node.Lower50, node.Median, node.Upper50, node.Upper95]);
                Write(file, hasTimes ? $",{CsvText.Field(column.Time ?? "NA")}" : "");
                Write(file, hasLabels ? $",{CsvText.Field(column.Label ?? "NA")}\n" : "\n");
            }
        });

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
