using System.Globalization;
using PointMass.Data;
using PointMass.Diagnostics;
using PointMass.Draws;
using PointMass.Runs;

namespace PointMass.Assessment;

/// <summary>
/// Writes the tables of a run's assessment, and reads them back. A table that has not been made reads as empty.
/// </summary>
internal sealed class AssessmentFiles(RunFolder folder)
{
    private const string Summary = "mean,sd,q2.5,q25,q50,q75,q97.5";

    public string[] Write(FilterResult result) =>
    [
        Write(ResultFiles.Filtered, Summary, result.States, state => state, FiguresOf),
        Write(ResultFiles.Residuals, $"observed,{Summary},p_below,p_at_most,residual,log_density", result.Residuals,
            own => own.Forecast,
            own => [own.Observed, .. FiguresOf(own.Forecast), own.PBelow, own.PAtMost, own.Value, own.LogDensity]),
    ];

    public string[] Write(HindcastResult result) =>
    [
        Write(ResultFiles.Hindcast, $"origin,step,observed,{Summary},log_density,crps,naive", result.Forecasts,
            own => own.Forecast,
            own => [own.Origin, own.Step, own.Observed, .. FiguresOf(own.Forecast), own.LogDensity, own.Crps, own.Naive],
            own => own.OriginTime),
        Write(ResultFiles.Retrospective, $"origin,{Summary}", result.Retrospective, own => own.State,
            own => [own.Origin, .. FiguresOf(own.State)], own => own.OriginTime),
    ];

    public string Write(EvidenceResult result)
    {
        string path = folder.PathOf(ResultFiles.Evidence);
        AtomicFile.WriteLines(path, ["log_evidence,se", $"{TextOf(result.LogEvidence)},{TextOf(result.StandardError)}"]);
        return path;
    }

    /// <exception cref="InputException">The file is damaged.</exception>
    public List<NodeSummary> ReadFiltered() => Read(ResultFiles.Filtered, row => row.Summary());

    /// <inheritdoc cref="ReadFiltered"/>
    public List<Residual> ReadResiduals() => Read(ResultFiles.Residuals, row => new Residual(row.Summary(), row["observed"])
    {
        PBelow = row["p_below"],
        PAtMost = row["p_at_most"],
        Value = row["residual"],
        LogDensity = row["log_density"],
    });

    /// <inheritdoc cref="ReadFiltered"/>
    public List<Hindcast> ReadHindcasts() => Read(ResultFiles.Hindcast, row =>
        new Hindcast(row.Summary(), (int)row["origin"], (int)row["step"], row["observed"])
        {
            OriginTime = row.Text("origin_time"),
            Naive = row["naive"],
            LogDensity = row["log_density"],
            Crps = row["crps"],
        });

    /// <inheritdoc cref="ReadFiltered"/>
    public List<RetrospectiveState> ReadRetrospective() =>
        Read(ResultFiles.Retrospective, row =>
            new RetrospectiveState(row.Summary(), (int)row["origin"], row.Text("origin_time")));

    /// <inheritdoc cref="ReadFiltered"/>
    public EvidenceResult? ReadEvidence() =>
        Read(ResultFiles.Evidence, row => new EvidenceResult(row["log_evidence"], row["se"])).FirstOrDefault();

    /// <summary>As R reads it. A large value may vary only in its later digits.</summary>
    public static string TextOf(double value) =>
        double.IsNaN(value) ? "NA" : double.IsInfinity(value) ? (value > 0 ? "Inf" : "-Inf")
        : value.ToString(Math.Abs(value) < 1e4 ? "G9" : "G15", CultureInfo.InvariantCulture);

    private static double[] FiguresOf(NodeSummary node) =>
        [node.Mean, node.Sd, node.Lower95, node.Lower50, node.Median, node.Upper50, node.Upper95];

    private string Write<T>(
        string file, string headings, IReadOnlyList<T> rows, Func<T, NodeSummary> nodeOf, Func<T, double[]> figuresOf,
        Func<T, string?>? originOf = null)
    {
        var (path, labels) = (folder.PathOf(file), new LabelColumns([.. rows.Select(nodeOf)]));
        bool hasOrigins = originOf is not null && rows.Any(row => originOf(row) is not null);
        string LineOf(T row) => $"{CsvText.Field(nodeOf(row).Name)},{string.Join(',', Array.ConvertAll(figuresOf(row), TextOf))}"
            + labels.Of(nodeOf(row)) + (hasOrigins ? $",{CsvText.Field(originOf!(row) ?? "NA")}" : "");
        string header = $"variable,{headings}{labels.Header}{(hasOrigins ? ",origin_time" : "")}";
        AtomicFile.WriteLines(path, rows.Select(LineOf).Prepend(header));
        return path;
    }

    private List<T> Read<T>(string file, Func<Row, T> read)
    {
        string path = folder.PathOf(file);
        if (!File.Exists(path) || File.ReadLines(path).Skip(1).FirstOrDefault() is null)
        {
            return [];
        }

        var table = Table.From(DelimitedText.Read(TextFile.Read(path), path, TableRules.Plain), TableRules.Plain);
        Dictionary<string, double[]> numbers = [];
        return [.. Enumerable.Range(0, table.RowCount).Select(row => read(new Row(table, row, numbers)))];
    }

    private sealed record Row(Table Table, int Number, Dictionary<string, double[]> Numbers)
    {
        public double this[string column] =>
            (Numbers.GetValueOrDefault(column) ?? (Numbers[column] = Require(column).Numbers()))[Number];

        public string? Text(string column) =>
            Table.FindColumn(column)?.TextAt(Number) is { } text and not ("NA" or "") ? text : null;

        public NodeSummary Summary() => new(Require("variable").TextAt(Number), Require("variable").TextAt(Number).Split('[')[0])
        {
            Time = Text("time"),
            Label = Text("label"),
            Mean = this["mean"],
            Sd = this["sd"],
            Lower95 = this["q2.5"],
            Lower50 = this["q25"],
            Median = this["q50"],
            Upper50 = this["q75"],
            Upper95 = this["q97.5"],
        };

        private Column Require(string column) => Table.FindColumn(column)
            ?? throw new InputException($"{Table.Source} has no column '{column}'. Delete it, or make it again.");
    }
}
