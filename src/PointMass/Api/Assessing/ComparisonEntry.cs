using PointMass.Assessment;
using PointMass.Filtering;

namespace PointMass;

/// <summary>One run of a <see cref="Comparison"/>. What it cannot have becomes a warning. Use it on a deep stack.</summary>
internal sealed class ComparisonEntry
{
    private readonly string folder;
    private readonly List<string> warnings;
    private readonly AssessmentFiles files;
    private readonly FitResult result;
    private readonly Fitted fit;
    private readonly Job job;

    public ComparisonEntry(
        Run run, AssessmentOptions? options, IProgress<FitProgress>? progress, List<string> warnings,
        CancellationToken cancellation)
    {
        (folder, this.warnings, files) = (run.Folder, warnings, new AssessmentFiles(run.Files));
        result = run.Summarise(options?.Threads, progress, cancellation);
        (fit, job) = Assessments.Prepare(result, options, progress, cancellation);
        Warn(result.Verdict.Trust == Trust.Good ? [] : [result.Verdict.Headline]);
    }

    /// <exception cref="InputException">The two have different observations.</exception>
    public void RequireSameData(ComparisonEntry other)
    {
        ObservedData own = new(fit.Graph), theirs = new(other.fit.Graph);
        if (own.Beyond(theirs) is { } mine)
        {
            throw new InputException($"{folder} and {other.folder} were fitted to different observations, so they cannot be "
                + $"compared: the first has {mine}, and the second {theirs.Beyond(own)}. Give both models the same numbers, "
                + "on the same scale and with the same gaps.");
        }
    }

    public EvidenceResult? Evidence() => UnlessRefused(() =>
    {
        if (files.ReadEvidence() is not { } evidence)
        {
            Assessments.RequireConverged(result);
            files.Write(evidence = EvidenceEstimator.Of(fit, job));
        }

        Warn(EvidenceDoubts.Warnings(fit));
        return evidence;
    });

    public IReadOnlyList<Hindcast> Hindcasts(int? last, int steps) => UnlessRefused<IReadOnlyList<Hindcast>>(() =>
    {
        var hindcaster = new Hindcaster(fit, job);
        int origins = last ?? hindcaster.UsualOrigins;
        var saved = files.ReadHindcasts().FindAll(own => own.Origin >= hindcaster.End - origins && own.Step <= steps);
        if (saved.Count == hindcaster.CountOf(origins, steps))
        {
            return saved;
        }

        var made = hindcaster.Run(origins, steps);
        files.Write(made);
        Warn(made.Warnings);
        return made.Forecasts;
    }) ?? [];

    private void Warn(IEnumerable<string> messages) => warnings.AddRange(messages.Select(message => $"{folder}: {message}"));

    private T? UnlessRefused<T>(Func<T> work)
        where T : class
    {
        try
        {
            return work();
        }
        catch (InputException refusal)
        {
            Warn([refusal.Message]);
            return null;
        }
    }
}
