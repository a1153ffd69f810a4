using System.Text;
using PointMass.Graph;
using PointMass.Runs;

namespace PointMass.Diagnostics;

/// <summary>The summary of every node in a set of draws, and its file.</summary>
internal static class SummaryTable
{
    /// <summary>Summarises the columns in order, leaving out the log density and the elements that the model does not define.</summary>
    public static List<NodeSummary> Compute(
        IDraws draws, int threads = 1, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        var summaries = new NodeSummary?[draws.Columns.Count - 1];
        NormalScores scores = ColumnSummariser.ScoresFor(draws.Chains, draws.DrawsPerChain);
        var summarisers = new ColumnSummariser?[threads];
        int nextReport = 0;
        draws.VisitColumns(1, summaries.Length, (worker, column, values) =>
        {
            Variable variable = draws.Columns.VariableOf(column);
            ColumnSummariser summariser = summarisers[worker] ??= new ColumnSummariser(draws.Chains, draws.DrawsPerChain, scores);
            summaries[column - 1] = summariser.Summarise(variable.NameOf(column), variable.Name, values);
            if (worker == 0 && column > nextReport)
            {
                progress?.Report(new FitProgress(FitStage.Summarising, (double)column / summaries.Length, null));
                nextReport = column + (summaries.Length / 50);
            }
        }, threads, cancellation);
        return [.. summaries.OfType<NodeSummary>()];
    }

    public static void Write(string path, IReadOnlyList<NodeSummary> summaries) => AtomicFile.Write(path, file =>
    {
        file.Write("variable,mean,sd,mcse,q2.5,q25,q50,q75,q97.5,rhat,ess_bulk,ess_tail\n"u8);
        byte[] text = new byte[DrawText.Room];
        foreach (NodeSummary node in summaries)
        {
            file.Write(Encoding.UTF8.GetBytes(CsvText.Field(node.Name)));
            bool narrow = node.Sd < 1e-4 * Math.Abs(node.Mean);
            WriteNumber(file, text, node.Mean, narrow);
            WriteNumber(file, text, node.Sd);
            WriteNumber(file, text, node.Mcse);
            WriteNumber(file, text, node.Lower95, narrow);
            WriteNumber(file, text, node.Lower50, narrow);
            WriteNumber(file, text, node.Median, narrow);
            WriteNumber(file, text, node.Upper50, narrow);
            WriteNumber(file, text, node.Upper95, narrow);
            WriteNumber(file, text, node.RHat);
            WriteNumber(file, text, node.BulkEss);
            WriteNumber(file, text, node.TailEss);
            file.WriteByte((byte)'\n');
        }
    });

    private static void WriteNumber(Stream file, byte[] text, double value, bool exactly = false)
    {
        file.WriteByte((byte)',');
        file.Write(double.IsNaN(value) ? "NA"u8 : text.AsSpan(0, exactly ? DrawText.WriteExactly(value, text) : DrawText.Write(ref value, text)));
    }
}
