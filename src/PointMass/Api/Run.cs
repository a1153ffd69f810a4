using System.Text;
using PointMass.Data;
using PointMass.Diagnostics;
using PointMass.Draws;
using PointMass.Report;
using PointMass.Runs;

namespace PointMass;

/// <summary>
/// A fit that lives in a folder. The folder holds all that the fit needs, so it can be moved, and sampling can be stopped,
/// resumed and extended with the same draws as if it had never paused. One instance is for one thread at a time, but
/// several instances or processes may sample different chains of one run.
/// </summary>
public sealed class Run
{
    /// <summary>Up to 256 MB of draws are also kept in memory, which spares the summary reading them back.</summary>
    private const long MirroredValues = 1 << 25;

    private RunManifest manifest;
    private FitPlan? plan;

    private Run(RunFolder files, RunManifest manifest, FitPlan? plan) =>
        (Files, this.manifest, this.plan) = (files, manifest, plan);

    /// <summary>The folder, as it was named.</summary>
    public string Folder => Files.Path;

    /// <summary>The seed, which repeats the fit.</summary>
    public long Seed => Settings.Seed;

    /// <summary>The number of chains.</summary>
    public int Chains => Settings.Chains;

    /// <summary>The draws that each chain has when the run is finished.</summary>
    public int Draws => Settings.Draws;

    /// <summary>For a run that was just created, the <see cref="ModelDescription.Warnings"/> of its model.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    internal RunFolder Files { get; }

    internal RunSettings Settings => manifest.Settings;

    /// <summary>The compiled model. A run that was opened compiles its own copies, once.</summary>
    internal FitPlan Plan => plan ??= Recompile();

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
        string text = model.RequireText();
        var files = new RunFolder(folder);
        RunManifest? old = files.RequireAvailable(overwrite);
        FitPlan plan = FitPlan.Create(model, data, options);
        if (old is not null)
        {
            files.Clear(old);
        }

        var manifest = RunManifest.Start(files, plan.Settings, text, data.Inputs, options.Initial?.Inputs);
        return new Run(files, manifest, plan) { Warnings = plan.Warnings, IsNew = true };
    }

    /// <summary>Opens a run, finished or not.</summary>
    /// <exception cref="InputException">The folder is not a run.</exception>
    public static Run Open(string folder)
    {
        var files = new RunFolder(folder);
        return new Run(files, RunManifest.Read(files), null);
    }

    /// <summary>Raises the number of draws a chain. They are made by the next call that samples.</summary>
    /// <exception cref="InputException">The run already asks for more.</exception>
    public void Extend(int draws)
    {
        manifest = RunManifest.Read(Files);
        if (draws < Draws)
        {
            throw new InputException(
                $"{Folder} is a run of {Draws} draws a chain, and cannot be cut to {draws}. Name the new total.");
        }

        FitOptions.RequireDraws(draws, Chains);
        if (draws > Draws)
        {
            Save(Settings with { Draws = draws }, PeekStatuses());
        }
    }

    /// <summary>Says in plain words if the draws still to come are unlikely to fit on the disk; null if they are.</summary>
    public string? CheckDiskSpace() => DiskSpace.Shortage(Folder, DiskSpace.Needed(Files, Settings));

    /// <summary>Samples whatever is still to be sampled, and writes <c>summary.csv</c> and the final <c>run.json</c>.</summary>
    /// <remarks>If no chain of a run that was just created can start, its folder is emptied again.</remarks>
    /// <param name="threads">The most threads to use; one for each processor when null.</param>
    /// <param name="progress">Told how far the fit has come, a few times a second.</param>
    /// <param name="cancellation">Stops the chains, each with a checkpoint that a later call goes on from.</param>
    /// <exception cref="InputException">
    /// The data are impossible, a checkpoint is damaged, or another process has a chain.
    /// </exception>
    /// <exception cref="IOException">The folder cannot be written. The draws so far stay readable.</exception>
    /// <exception cref="OperationCanceledException">Sampling was stopped.</exception>
    public FitResult Sample(
        int? threads = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        int threadCount = FitOptions.ThreadsOrDefault(threads);
        var stores = new List<FileChainStore>();
        try
        {
            for (int chain = 1; chain <= Chains; chain++)
            {
                stores.Add(new FileChainStore(Files, Settings, chain));
            }

            // Another process may have extended a run since it was opened.
            manifest = IsNew ? manifest : RunManifest.Read(Files);
            bool mirrored = stores.TrueForAll(store => store.Status is null);
            while (true)
            {
                mirrored &= (long)Chains * Draws * Settings.Columns.Count <= MirroredValues;
                stores.ForEach(store => store.Mirror = mirrored ? store.Mirror ?? new RowBlocks(Settings.Columns.Count) : null);
                Advance(stores, threadCount, progress, cancellation);
                IDraws draws = mirrored
                    ? new MemoryDraws(Settings.Columns, stores.ConvertAll(store => store.Mirror!))
                    : new FileDraws(Files, Settings, threadCount);
                List<NodeSummary> summaries = SummaryTable.Compute(draws, threadCount, progress, cancellation);
                var result = new FitResult(Settings, draws, summaries, stores.ConvertAll(store => store.Status))
                {
                    Inputs = LoadInputs,
                };
                SummaryTable.Write(Files.Summary, result.Summaries);
                RunSettings? next = FitPlan.NextRound(Settings, result);
                Save(next ?? Settings, result.Statuses);
                if (next is null)
                {
                    return result;
                }
            }
        }
        catch (InputException) when (IsNew && stores.Count == Chains && stores.TrueForAll(store => store.Status is null))
        {
            // No chain could start, so there is nothing to resume, and the files would only stand in the way of the mended fit.
            stores.ForEach(store => store.Dispose());
            Files.Remove(manifest);
            throw;
        }
        finally
        {
            stores.ForEach(store => store.Dispose());
        }
    }

    /// <summary>
    /// Samples what is left of one chain. When all are done, <see cref="Sample"/> has only the summary to write.
    /// </summary>
    /// <param name="chain">The chain's number, from 1.</param>
    /// <param name="threads">The most threads to use; one for each processor when null.</param>
    /// <param name="progress">Told how far the chain has come, a few times a second.</param>
    /// <param name="cancellation">Stops the chain, with a checkpoint that a later call goes on from.</param>
    /// <exception cref="InputException">There is no such chain, its checkpoint is damaged, or another process has it.</exception>
    /// <exception cref="IOException">The folder cannot be written. The draws so far stay readable.</exception>
    /// <exception cref="OperationCanceledException">Sampling was stopped.</exception>
    public void SampleChain(
        int chain, int? threads = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        if (chain < 1 || chain > Chains)
        {
            throw new InputException($"{Folder} has no chain {chain}: its chains are numbered 1 to {Chains}.");
        }

        using var store = new FileChainStore(Files, Settings, chain);
        Advance([store], FitOptions.ThreadsOrDefault(threads), progress, cancellation);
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
        var draws = new FileDraws(Files, Settings, threadCount);
        List<NodeSummary> summaries = SummaryTable.Compute(draws, threadCount, progress, cancellation);
        return new FitResult(Settings, draws, summaries, PeekStatuses()) { Inputs = LoadInputs };
    }

    /// <summary>
    /// Writes the draws that <see cref="Summarise"/> would use in another tool's form, and returns the files' paths.
    /// </summary>
    /// <param name="format">The form.</param>
    /// <param name="destination">
    /// The table's file or CODA's folder; <c>draws.csv</c> or <c>coda</c> in the run's folder when null.
    /// </param>
    /// <param name="cancellation">Abandons the export.</param>
    /// <exception cref="InputException">There are no draws yet, or the destination is one of the run's own files.</exception>
    /// <exception cref="IOException">The destination cannot be written.</exception>
    public IReadOnlyList<string> Export(ExportFormat format, string? destination = null, CancellationToken cancellation = default)
    {
        var draws = new FileDraws(Files, Settings);
        destination ??= Files.PathOf(format == ExportFormat.Coda ? "coda" : "draws.csv");
        Files.RequireSpare(destination, manifest);
        if (format == ExportFormat.Coda)
        {
            return DrawExport.WriteCoda(draws, Settings, destination, cancellation);
        }

        DrawExport.WriteTable(draws, destination, cancellation);
        return [destination];
    }

    /// <summary>
    /// Writes <c>report.html</c>, one page that works offline, and returns its path. It shows the run's forecast, if any.
    /// </summary>
    /// <param name="result">What this run's <see cref="Sample"/> or <see cref="Summarise"/> returned.</param>
    /// <param name="cancellation">Abandons the report.</param>
    /// <exception cref="InputException">A file of the run is damaged.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public string WriteReport(FitResult result, CancellationToken cancellation = default)
    {
        var input = new ReportInput
        {
            Folder = Folder,
            ModelText = TextFile.Read(Files.PathOf(RunFolder.ModelFile)),
            Data = LoadData().Inputs.ToCatalog(),
            Graph = Plan.Posterior.Graph,
            Unknowns = Plan.Posterior.Unknowns,
            Settings = result.Settings,
            Draws = result.Draws,
            Summaries = result.Summaries,
            Verdict = result.Verdict,
            Chains = [.. result.Statuses.OfType<ChainStatus>()],
            Forecast = ForecastFile.Read(Files.PathOf("forecast.csv")),
        };
        string page = Workers.OnDeepStack(() => ReportPage.Render(input, cancellation));
        AtomicFile.Write(Files.Report, file => file.Write(Encoding.UTF8.GetBytes(page)));
        return Files.Report;
    }

    /// <summary>The run's own copy of its model.</summary>
    internal Model LoadModel()
    {
        string path = Files.PathOf(RunFolder.ModelFile);
        return Model.Parse(TextFile.Read(path), Settings.ModelName, path);
    }

    /// <summary>The run's own copy of its data.</summary>
    internal ModelData LoadData() => new(manifest.Inputs.Data.Load(Files));

    private (Model, ModelData) LoadInputs()
    {
        (Model model, ModelData data) = (LoadModel(), LoadData());
        return StoredInputs.ChecksumOf(model.Text!, data.Inputs, manifest.Inputs.Initial.Load(Files)) == manifest.Inputs.Checksum
            ? (model, data)
            : throw new InputException(
                $"The model or the data in {Folder} have changed since the run was made. Undo that, or start a new fit.");
    }

    private FitPlan Recompile()
    {
        ((Model model, ModelData data), DataInputs initial) = (LoadInputs(), manifest.Inputs.Initial.Load(Files));
        FitPlan fresh = FitPlan.Create(
            model, data, new FitOptions { Sampler = Settings.Sampler, Monitor = Settings.Monitor, Initial = new(initial) });
        return StanCsv.Names(fresh.Settings.Columns).SequenceEqual(StanCsv.Names(Settings.Columns))
            ? fresh with { Settings = Settings }
            : throw new InputException(
                $"This version of PointMass gives the model in {Folder} other columns than the run has. Start a new fit.");
    }

    private void Advance(
        IReadOnlyList<IChainStore> stores, int threads, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        try
        {
            if (!stores.All(store => ChainRunner.IsDone(store, Settings)))
            {
                new ChainRunner(Plan.Posterior, Settings, Plan.Initial).Run(stores, threads, progress, cancellation);
            }
        }
        catch (IOException cause)
        {
            throw new IOException(
                $"Cannot write to {Folder}: {cause.Message.TrimEnd('.')}. The draws so far can be read. Make room, "
                    + "then resume the run.", cause);
        }
    }

    private ChainStatus?[] PeekStatuses() =>
        [.. Enumerable.Range(1, Chains).Select(chain => FileChainStore.Peek(Files, Settings, chain))];

    private void Save(RunSettings settings, IReadOnlyList<ChainStatus?> statuses)
    {
        manifest = manifest with { Settings = settings };
        manifest.Write(Files, statuses);
    }
}
