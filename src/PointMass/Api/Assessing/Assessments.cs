using PointMass.Assessment;
using PointMass.Draws;
using PointMass.Filtering;

namespace PointMass;

/// <summary>How to assess a fit. The defaults are meant to be enough.</summary>
public sealed record AssessmentOptions
{
    /// <summary>
    /// The subscript that is time: a loop's counter, or an axis such as <c>y[,j]</c>. It is inferred when null.
    /// </summary>
    public string? Along { get; init; }

    /// <summary>Fixes the results; the fit's seed when null.</summary>
    public long? Seed { get; init; }

    /// <summary>The most threads to use; one for each processor when null. The results do not depend on it.</summary>
    public int? Threads { get; init; }
}

/// <summary>Checks a fitted model and scores it: filtered states and residuals, the evidence, and hindcasts.</summary>
public static class Assessments
{
    /// <summary>Finds what was known of the states at each time, and holds each observation against its forecast.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="options">How to work; the defaults when null.</param>
    /// <param name="progress">Told how far the work has come.</param>
    /// <param name="cancellation">Abandons it.</param>
    /// <exception cref="InputException">The model has no series of observations.</exception>
    public static FilterResult Filter(
        this FitResult fit, AssessmentOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) =>
        Assess((fitted, job) => new Filterer(fitted, job).Run()!, fit, options, progress, cancellation);

    /// <summary>Estimates the density of the data under the model, by which models of the same data are compared.</summary>
    /// <inheritdoc cref="Filter" path="/param"/>
    /// <exception cref="InputException">
    /// A prior is improper, the fit is unreliable, or the estimate would be too noisy.
    /// </exception>
    public static EvidenceResult Evidence(
        this FitResult fit, AssessmentOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        RequireConverged(fit);
        return Assess(EvidenceEstimator.Of, fit, options, progress, cancellation);
    }

    /// <summary>Forecasts the last observations from earlier times, with nothing that was not known then.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="last">How many origins, the latest of which is one time before the end; up to 10 when null.</param>
    /// <param name="steps">How many times to forecast from each.</param>
    /// <param name="options">How to work; the defaults when null.</param>
    /// <param name="progress">Told how far the work has come.</param>
    /// <param name="cancellation">Abandons it.</param>
    /// <exception cref="InputException">The model has no series of observations, or too short a one.</exception>
    public static HindcastResult Hindcast(
        this FitResult fit, int? last = null, int steps = 1, AssessmentOptions? options = null,
        IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        RequireOrigins(last, steps);
        return Assess((fitted, job) => new Hindcaster(fitted, job).Run(last, steps), fit, options, progress, cancellation);
    }

    /// <summary>Writes <c>filtered.csv</c> and <c>residuals.csv</c>, which the report draws, and returns their paths.</summary>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public static IReadOnlyList<string> Save(this Run run, FilterResult result) => new AssessmentFiles(run.Files).Write(result);

    /// <summary>Writes <c>evidence.csv</c>, and returns its path.</summary>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public static IReadOnlyList<string> Save(this Run run, EvidenceResult result) =>
        [new AssessmentFiles(run.Files).Write(result)];

    /// <summary>
    /// Writes <c>hindcast.csv</c> and <c>retrospective.csv</c>, which the report draws, and returns their paths.
    /// </summary>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public static IReadOnlyList<string> Save(this Run run, HindcastResult result) => new AssessmentFiles(run.Files).Write(result);

    /// <summary>Puts the tables that were saved in some groups' runs one below another, and returns the path.</summary>
    /// <param name="runs">The runs.</param>
    /// <param name="table">The name of the table in each run, such as <c>residuals.csv</c>. The new one has it too.</param>
    /// <param name="groups">The names of the groups to take; all that have the table when null.</param>
    /// <exception cref="KeyNotFoundException">There is no such group.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public static string Combine(this RunSet runs, string table, IEnumerable<string>? groups = null) => CsvStack.Write(
        Path.Combine(runs.Folder, table), "group",
        runs.GetResults(groups).Select(group => (group.Name, Path.Combine(group.Folder, table))));

    /// <exception cref="InputException">One is below 1.</exception>
    internal static void RequireOrigins(int? last, int steps)
    {
        if (last < 1 || steps < 1)
        {
            throw new InputException(last < 1
                ? $"The number of origins must be at least 1, not {last}."
                : $"The number of steps must be at least 1, not {steps}.");
        }
    }

    /// <summary>A new chain would not notice what the fit's chains disagree about.</summary>
    /// <exception cref="InputException">The fit is unreliable.</exception>
    internal static void RequireConverged(FitResult fit)
    {
        if (fit.Verdict is { Trust: Trust.Unreliable } verdict)
        {
            throw new InputException($"The evidence needs a fit that has converged. {verdict.Headline} {verdict.Advice}".Trim());
        }
    }

    /// <summary>Call it on a deep stack.</summary>
    /// <exception cref="InputException">The fit left its observations out.</exception>
    internal static (Fitted Fit, Job Job) Prepare(
        FitResult fit, AssessmentOptions? options, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        if (fit.Settings.LeftOut is not null)
        {
            throw new InputException(
                "This run drew from the priors alone, so there is no fit to assess. Fit without --prior-only.");
        }

        var (model, data) = fit.Inputs();
        return (
            new Fitted(model.Syntax, data, fit.Draws, fit.Summaries, options?.Along),
            new Job(options?.Seed ?? fit.Seed, FitOptions.ThreadsOrDefault(options?.Threads), progress, cancellation));
    }

    private static T Assess<T>(
        Func<Fitted, Job, T> work, FitResult fit, AssessmentOptions? options, IProgress<FitProgress>? progress,
        CancellationToken cancellation)
        where T : class => Workers.OnDeepStack(() =>
        {
            var (fitted, job) = Prepare(fit, options, progress, cancellation);
            return work(fitted, job);
        });
}
