using PointMass.Diagnostics;
using PointMass.Draws;
using PointMass.Runs;

namespace PointMass;

/// <summary>
/// A fit that lives in a folder. The folder holds all that the fit needs, so it can be moved, and sampling can be stopped,
/// resumed and extended with the same draws as if it had never paused. A later version of PointMass keeps the draws, warms up
/// again and goes on. One instance is for one thread at a time, but several instances or processes may sample different chains.
/// </summary>
public sealed class Run
{
    private readonly StoredModel stored;
    private readonly List<string> warnings = [];
    private RunManifest manifest;

    /// <summary>The draws that <see cref="WithDraws"/> asked for, until the folder says so too.</summary>
    private int? askedDraws;

    private Run(RunFolder files, RunManifest manifest, StoredModel stored) =>
        (Files, this.manifest, this.stored) = (files, manifest, stored);

    /// <summary>The folder, as it was named.</summary>
    public string Folder => Files.Path;

    /// <summary>The seed, which repeats the fit.</summary>
    public long Seed => Settings.Seed;

    /// <summary>The number of chains.</summary>
    public int Chains => Settings.Chains;

    /// <summary>The draws that each chain has when the run is finished.</summary>
    public int Draws => askedDraws ?? Settings.Draws;

    /// <summary>
    /// For a run that was just created, the <see cref="ModelDescription.Warnings"/> of its model. Sampling adds its own, such as
    /// that a chain had to warm up again.
    /// </summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>For a run that <see cref="Update"/> just made, what was added and revised, in words; otherwise null.</summary>
    public string? Changes { get; private init; }

    internal StoredModel Stored => stored;

    /// <inheritdoc cref="RunManifest.FirstFormat"/>
    internal int FirstFormat => manifest.FirstFormat;

    internal RunFolder Files { get; }

    internal RunSettings Settings => manifest.Settings;

    /// <inheritdoc cref="StoredModel.Plan"/>
    internal FitPlan Plan => stored.Plan;

    /// <summary>Why the last sampling left <c>summary.csv</c> as it was; null if it did not.</summary>
    internal IOException? SummaryFailure { get; private set; }

    /// <summary>Whether this instance made the folder.</summary>
    private bool IsNew { get; init; }

    /// <summary>Compiles a model and makes a folder for its run, without sampling yet.</summary>
    /// <param name="folder">A new or empty folder.</param>
    /// <param name="model">The model.</param>
    /// <param name="data">Its data.</param>
    /// <param name="options">How to fit it; the defaults when null. The threads are chosen when sampling.</param>
    /// <param name="overwrite">Whether to replace a run that is in the folder. Other files are never deleted.</param>
    /// <exception cref="InputException">The model, the data, an option or the folder cannot be used.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public static Run Create(string folder, Model model, ModelData data, FitOptions? options = null, bool overwrite = false)
    {
        options ??= new FitOptions();
        RunInputs inputs = options.InputsWith(model.RequireText(), data);
        var files = new RunFolder(folder);
        bool replaces = RunSetup.RequireAvailable(files, overwrite);
        FitPlan plan = FitPlan.Create(model, data, options);
        RunManifest manifest =
            RunSetup.Create(files, plan.Settings, inputs with { Bound = plan.WriteBound() }, replaces, plan.Tables);
        var run = new Run(files, manifest, new StoredModel(files, manifest, plan)) { IsNew = true };
        run.warnings.AddRange(plan.Warnings);
        return run;
    }

    /// <summary>Opens a run, finished or not.</summary>
    /// <exception cref="InputException">The folder is not a run.</exception>
    public static Run Open(string folder)
    {
        var files = new RunFolder(folder);
        RunManifest manifest = RunManifest.Read(files);
        return new Run(files, manifest, new StoredModel(files, manifest, null));
    }

    /// <summary>
    /// Makes a folder for a run of this model and these settings on this run's data and new ones, without sampling yet. This run
    /// is not changed. If it was good and little is new, the new chains go on from where its own stopped, which is quicker.
    /// </summary>
    /// <param name="folder">A new or empty folder.</param>
    /// <param name="data">The new rows, or all rows. Values at fitted times replace the fitted ones.</param>
    /// <param name="seed">Fixes the draws; this run's seed when null.</param>
    /// <param name="overwrite">Whether to replace a run that is in the folder. Other files are never deleted.</param>
    /// <exception cref="InputException">
    /// The run or the folder cannot be used, nothing is new, or it is not clear where the new values belong.
    /// </exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public Run Update(string folder, ModelData data, long? seed = null, bool overwrite = false)
    {
        UpdatePlan.RequireApart(Folder, folder);
        var files = new RunFolder(folder);
        bool replaces = RunSetup.RequireAvailable(files, overwrite);
        var (plan, inputs, merged) = UpdatePlan.Create(this, data, seed ?? Seed);
        RunManifest made = merged.IsChanged
            ? RunSetup.Create(files, plan.Settings, inputs, replaces, plan.Tables)
            : throw UpdatePlan.NothingNew(Folder);
        var run = new Run(files, made, new StoredModel(files, made, plan)) { IsNew = true, Changes = merged.Description };
        run.warnings.AddRange(plan.Warnings);
        return run;
    }

    /// <summary>
    /// Changes the number of draws a chain, which the next call that samples makes. An unfinished run may also be lowered, as far
    /// as its longest chain.
    /// </summary>
    /// <exception cref="InputException">A chain has more already, or the run cannot be sampled. Nothing is changed.</exception>
    public void Extend(int draws)
    {
        FitOptions.RequireDraws(draws, Chains);
        using var fit = new FolderFit(Files, manifest, []);
        AskFor(fit, draws);
    }

    /// <summary>
    /// This run with another number of draws a chain, as by <see cref="Extend"/>. The folder changes only when a call that
    /// samples has got its chains, so a call that is refused leaves it as it was.
    /// </summary>
    /// <exception cref="InputException">The number is out of range.</exception>
    public Run WithDraws(int draws)
    {
        FitOptions.RequireDraws(draws, Chains);
        return new Run(Files, manifest, stored) { askedDraws = draws };
    }

    /// <summary>Says in plain words if the draws still to come are unlikely to fit on the disk; null if they are.</summary>
    public string? CheckDiskSpace() => DiskSpace.Shortage(Folder, DiskSpace.Needed(Files, Settings with { Draws = Draws }));

    /// <summary>Samples whatever is still to be sampled, and writes <c>summary.csv</c> and the final <c>run.json</c>.</summary>
    /// <remarks>If no chain of a run that was just created can start, its folder is emptied again.</remarks>
    /// <param name="threads">The most threads to use; one for each processor when null.</param>
    /// <param name="progress">Told how far the fit has come, a few times a second.</param>
    /// <param name="cancellation">Stops the chains, each with a checkpoint that a later call goes on from.</param>
    /// <exception cref="InputException">
    /// The data are impossible, a file of draws was changed, or another process has a chain.
    /// </exception>
    /// <exception cref="IOException">The folder cannot be written. The draws so far stay readable.</exception>
    /// <exception cref="OperationCanceledException">Sampling was stopped.</exception>
    public FitResult Sample(
        int? threads = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        FitLoop loop = LoopOf(threads, progress, cancellation);
        using var fit = new FolderFit(Files, manifest, Enumerable.Range(1, Chains), IsNew);
        try
        {
            FitRound? last = null;
            Attend(fit, () => last = loop.Run(fit, fit.Manifest.Settings));
            SummaryFailure = fit.SummaryFailure;
            return new FitResult(last!.Settings, last.Draws, last.Summaries, last.Statuses) { Inputs = stored.Load };
        }
        catch (InputException) when (IsNew && fit.Chains.All(chain => chain.Status is null))
        {
            // No chain could start, so there is nothing to resume, and the files would only stand in the way of the mended fit.
            fit.Dispose();
            RunSetup.Remove(Files);
            throw;
        }
    }

    /// <summary>
    /// Samples what is left of one chain. When all are done, <see cref="Sample"/> has only the summary to write.
    /// </summary>
    /// <param name="chain">The chain's number, from 1.</param>
    /// <param name="threads">The most threads to use; one for each processor when null.</param>
    /// <param name="progress">Told how far the chain has come, a few times a second.</param>
    /// <param name="cancellation">Stops the chain, with a checkpoint that a later call goes on from.</param>
    /// <exception cref="InputException">There is no such chain, its draws were changed, or another process has it.</exception>
    /// <exception cref="IOException">The folder cannot be written. The draws so far stay readable.</exception>
    /// <exception cref="OperationCanceledException">Sampling was stopped.</exception>
    public void SampleChain(
        int chain, int? threads = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        if (chain < 1 || chain > Chains)
        {
            throw new InputException($"{Folder} has no chain {chain}: its chains are numbered 1 to {Chains}.");
        }

        FitLoop loop = LoopOf(threads, progress, cancellation);
        using var fit = new FolderFit(Files, manifest, [chain]);
        Attend(fit, () => loop.Sample(fit.Chains, fit.Manifest.Settings));
    }

    /// <summary>
    /// Summarises the draws that the folder holds now, and changes nothing. The run may be unfinished or running.
    /// </summary>
    /// <param name="threads">The most threads to use; one for each processor when null.</param>
    /// <param name="progress">Told how far the summary has come.</param>
    /// <param name="cancellation">Abandons the summary.</param>
    /// <exception cref="InputException">There are no draws yet, or a file of them is damaged.</exception>
    public FitResult Summarise(
        int? threads = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        int threadCount = FitOptions.ThreadsOrDefault(threads);
        FileDraws draws = Files.ReadDraws(Settings, threadCount);
        List<NodeSummary> summaries = SummaryTable.Compute(draws, threadCount, progress, stored.Labels(), cancellation);
        return new FitResult(Settings, draws, summaries, manifest.PeekChains(Files)) { Inputs = stored.Load };
    }

    /// <summary>
    /// Writes the draws that <see cref="Summarise"/> would use in another tool's form, and returns the files' paths.
    /// </summary>
    /// <param name="format">The form.</param>
    /// <param name="destination">
    /// The file, or CODA's folder; <c>draws.csv</c>, <c>draws.npy</c> or <c>coda</c> in the run's folder when null.
    /// </param>
    /// <param name="cancellation">Abandons the export.</param>
    /// <exception cref="InputException">There are no draws yet, or the destination is one of the run's own files.</exception>
    /// <exception cref="IOException">The destination cannot be written.</exception>
    public IReadOnlyList<string> Export(ExportFormat format, string? destination = null, CancellationToken cancellation = default)
    {
        FileDraws draws = Files.ReadDraws(Settings);
        destination ??=
            Files.PathOf(format switch { ExportFormat.Coda => "coda", ExportFormat.Npy => "draws.npy", _ => "draws.csv" });
        Files.RequireSpare(destination, manifest);
        return format switch
        {
            ExportFormat.Coda => DrawExport.WriteCoda(draws, Settings.Warmup, Settings.Thin, destination, cancellation),
            ExportFormat.Npy => NpyFile.Write(draws, destination, cancellation),
            _ => [DrawExport.WriteTable(draws, destination, cancellation)],
        };
    }

    /// <summary>
    /// Writes <c>report.html</c>, one page that works offline, and returns its path. It shows all that is saved in the run.
    /// </summary>
    /// <param name="result">What this run's <see cref="Sample"/> or <see cref="Summarise"/> returned.</param>
    /// <param name="cancellation">Abandons the report.</param>
    /// <exception cref="InputException">A file of the run is damaged.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public string WriteReport(FitResult result, CancellationToken cancellation = default)
    {
        RunReport.Write(Files, stored, result, cancellation);
        return Files.Report;
    }

    private FitLoop LoopOf(int? threads, IProgress<FitProgress>? progress, CancellationToken cancellation) =>
        new(settings => Plan.RunnerFor(settings), FitOptions.ThreadsOrDefault(threads), progress, cancellation)
        {
            Labels = stored.Labels,
        };

    private void AskFor(FolderFit fit, int draws)
    {
        // Whatever would refuse the further draws must do so before run.json asks for them.
        if (draws > fit.Manifest.Settings.Draws)
        {
            _ = Plan;
        }

        fit.AskFor(draws);
        (manifest, askedDraws) = (fit.Manifest, null);
    }

    /// <summary>Samples, and takes note of how the folder stands afterwards, however that ends.</summary>
    private void Attend(FolderFit fit, Action sample)
    {
        try
        {
            AskFor(fit, askedDraws ?? fit.Manifest.Settings.Draws);
            fit.Begin();
            if (!IsNew && stored.ReadingWarning() is { } reading)
            {
                lock (warnings)
                {
                    warnings.AddRange(warnings.Contains(reading) ? [] : [reading]);
                }
            }

            sample();
        }
        catch (IOException cause) when (cause is not FileInUseException)
        {
            throw new IOException(
                $"Cannot write to {Folder}: {cause.Message.TrimEnd('.')}. The draws so far can be read. Make room, "
                    + "then resume the run.", cause);
        }
        finally
        {
            // The chains of one of many fits share an instance.
            lock (warnings)
            {
                manifest = fit.Manifest;
                warnings.AddRange(fit.Warnings);
            }
        }
    }
}
