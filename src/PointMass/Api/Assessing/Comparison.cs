using PointMass.Assessment;
using PointMass.Draws;
using PointMass.Report;
using PointMass.Runs;

namespace PointMass;

/// <summary>Models of the same observations, side by side: their evidence, and the scores of their hindcasts.</summary>
public sealed class Comparison
{
    private readonly Run[] sources;

    private Comparison(Run[] sources, IReadOnlyList<ComparedRun> runs, IReadOnlyList<string> warnings) =>
        (this.sources, Runs, Warnings) = (sources, runs, warnings);

    /// <summary>In the order in which they were given.</summary>
    public IReadOnlyList<ComparedRun> Runs { get; }

    /// <summary>Why a score is missing or in doubt. Each names its run.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// Compares runs. It takes the evidence and the hindcasts that a run's folder has, if they are the ones that are asked for.
    /// Otherwise it computes them, and saves them there.
    /// </summary>
    /// <param name="runs">Two or more.</param>
    /// <param name="last">How many origins; as for <see cref="Assessments.Hindcast"/> when null.</param>
    /// <param name="steps">How many times to forecast from each.</param>
    /// <param name="options">How to work; the defaults when null.</param>
    /// <param name="progress">Told how far the work on each run has come.</param>
    /// <param name="cancellation">Abandons it.</param>
    /// <exception cref="InputException">There are fewer than two runs, or their observations differ.</exception>
    /// <exception cref="IOException">A folder cannot be written.</exception>
    public static Comparison Of(
        IReadOnlyList<Run> runs, int? last = null, int steps = 1, AssessmentOptions? options = null,
        IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        Assessments.RequireOrigins(last, steps);
        if (runs.Count < 2)
        {
            throw new InputException("A comparison needs two runs or more.");
        }

        return Workers.OnDeepStack(() =>
        {
            List<string> warnings = [];
            var entries = runs.Select(run => new ComparisonEntry(run, options, progress, warnings, cancellation)).ToList();
            entries.ForEach(entries[0].RequireSameData);
            var evidence = Ranking.ByEvidence([.. entries.Select(entry => entry.Evidence())]);
            IReadOnlyList<Hindcast>[] hindcasts = [.. entries.Select(entry => entry.Hindcasts(last, steps))];
            if (hindcasts.Where(own => own.Count > 0).Select(KeyOf).Distinct().Count() > 1)
            {
                warnings.Add("The models give the observations different times, so their hindcasts cannot be compared.");
                Array.Fill(hindcasts, []);
            }

            var logScores = Ranking.ByHindcasts(hindcasts, own => own.LogDensity, isHigherBetter: true);
            var crps = Ranking.ByHindcasts(hindcasts, own => own.Crps, isHigherBetter: false);
            ComparedRun Row(Run run, int i) => new(run.Folder, evidence[i], logScores[i], crps[i]) { Hindcasts = hindcasts[i] };
            return new Comparison([.. runs], [.. runs.Select(Row)], warnings);
        });
    }

    /// <summary>Writes a table with a row for each run.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void WriteCsv(string path)
    {
        static string Headings(string name) => $"{name},{name}_difference,{name}_se";
        static string Cells(ComparedScore score) =>
            string.Join(',', Array.ConvertAll([score.Value, score.Difference, score.StandardError], AssessmentFiles.TextOf));
        AtomicFile.WriteLines(path,
        [
            $"run,{Headings("log_evidence")},{Headings("log_score")},{Headings("crps")}",
            .. Runs.Select(run =>
                $"{CsvText.Field(run.Folder)},{Cells(run.LogEvidence)},{Cells(run.LogScore)},{Cells(run.Crps)}"),
        ]);
    }

    /// <summary>Writes one page that works offline, with the table and what it shows, and returns its path.</summary>
    /// <param name="path">The file; <c>compare.html</c> in the first run's folder when null.</param>
    /// <exception cref="InputException">It is one of a run's own files.</exception>
    /// <exception cref="IOException">It cannot be written.</exception>
    public string WriteReport(string? path = null)
    {
        path ??= sources[0].Files.PathOf(ResultFiles.Comparison);
        Array.ForEach(sources, run => run.Files.RequireSpare(path, RunManifest.Read(run.Files)));
        var models = sources.Select(run => run.Stored.Load().Model.RequireText());
        AtomicFile.WriteLines(path, [new ComparisonPage(Runs, Warnings).Render(models).TrimEnd()]);
        return path;
    }

    private static string KeyOf(IReadOnlyList<Hindcast> hindcasts) => string.Join(
        ' ', hindcasts.Select(own => $"{own.Origin},{own.Step},{AssessmentFiles.TextOf(own.Observed)}")
            .Order(StringComparer.Ordinal));
}
