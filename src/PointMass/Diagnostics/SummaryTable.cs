using System.Text;
using PointMass.Data;
using PointMass.Draws;

namespace PointMass.Diagnostics;

/// <summary>The summary of every node in a set of draws, and its file.</summary>
internal static class SummaryTable
{
    public const string Header = "variable,mean,sd,mcse,q2.5,q25,q50,q75,q97.5,rhat,ess_bulk,ess_tail";

    /// <summary>
    /// Summarises the columns in order, leaving out the log density and the elements that the model does not define.
    /// </summary>
    public static List<NodeSummary> Compute(
        IDraws draws, int threads = 1, IProgress<FitProgress>? progress = null, ElementLabels? labels = null,
        CancellationToken cancellation = default)
    {
        var summaries = new NodeSummary?[draws.Columns.Count - 1];
        NormalScores scores = ColumnSummariser.ScoresFor(draws.Chains, draws.DrawsPerChain);
        var summarisers = new ColumnSummariser?[threads];
        int nextReport = 0;
        draws.VisitColumns(1, summaries.Length, (worker, column, values) =>
        {
            ColumnRange variable = draws.Columns.VariableOf(column);
            ColumnSummariser summariser = summarisers[worker] ??= new ColumnSummariser(draws.Chains, draws.DrawsPerChain, scores);
            summaries[column - 1] = summariser.Summarise(variable.NameOf(column), variable.Name, values);
            if (worker == 0 && column > nextReport)
            {
                progress?.Report(new FitProgress(FitStage.Summarising, (double)column / summaries.Length, null));
                nextReport = column + (summaries.Length / 50);
            }
        }, threads, cancellation);

        // A variable that is NaN throughout keeps its rows, so that it does not seem to have been overlooked.
        foreach (ColumnRange variable in draws.Columns.Variables.Where(variable => variable.First > 0))
        {
            if (Enumerable.Range(variable.First, variable.Length).All(column => summaries[column - 1] is null))
            {
                Enumerable.Range(variable.First, variable.Length).Select(column =>
                    new NodeSummary(variable.NameOf(column), variable.Name)).ToArray().CopyTo(summaries, variable.First - 1);
            }
        }

        foreach (ColumnRange variable in draws.Columns.Variables.Where(variable =>
            labels?.Variables.ContainsKey(variable.Name) == true))
        {
            for (int column = variable.First; column < variable.First + variable.Length; column++)
            {
                var (time, label) = labels!.Of(variable.Name, variable.SubscriptsOf(column));
                summaries[column - 1] = summaries[column - 1] is { } node ? node with { Time = time, Label = label } : null;
            }
        }

        return [.. summaries.OfType<NodeSummary>()];
    }

    public static void Write(string path, IReadOnlyList<NodeSummary> summaries) => AtomicFile.Write(path, file =>
    {
        var labels = new LabelColumns(summaries);
        file.Write(Encoding.UTF8.GetBytes($"{Header}{labels.Header}\n"));
        var formatter = new RowFormatter(11);
        double[] zeros = new double[11];
        byte[] line = new byte[formatter.Room];
        foreach (NodeSummary node in summaries)
        {
            double[] row =
            [
                node.Mean, node.Sd, node.Mcse, node.Lower95, node.Lower50, node.Median, node.Upper50, node.Upper95, node.RHat,
                node.BulkEss, node.TailEss,
            ];

            // A row that is its own anchor has not moved, so it is written in full.
            formatter.Anchor(node.Sd < 1e-4 * Math.Abs(node.Mean) ? row : zeros);
            file.Write(Encoding.UTF8.GetBytes(CsvText.Field(node.Name) + ","));
            file.Write(line, 0, formatter.Write(row, line) - 1);
            file.Write(Encoding.UTF8.GetBytes(labels.Of(node) + "\n"));
        }
    });
}
