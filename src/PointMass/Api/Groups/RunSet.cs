using PointMass.Data;
using PointMass.Draws;
using PointMass.Runs;

namespace PointMass;

/// <summary>
/// One model fitted to each of many groups, such as species or sites: a folder with a <see cref="Run"/> for each, and tables that
/// combine them. A group that fails does not stop the others. Several processes may sample different groups.
/// </summary>
public sealed class RunSet
{
    private readonly GroupIndex index;

    private RunSet(GroupIndex index) => this.index = index;

    /// <summary>The folder, as it was named.</summary>
    public string Folder => index.Folder;

    /// <summary>The seed, which repeats the fits. Each run's own seed follows from it and the group's name.</summary>
    public long Seed => index.Seed;

    /// <summary>The groups' names, in the order of the data.</summary>
    public IReadOnlyList<string> Groups => [.. index.Groups.Select(group => group.Name)];

    /// <summary>For runs that were just created, their <see cref="ModelDescription.Warnings"/>, each once.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>For runs that <see cref="Update"/> just made, what was added and revised, in words; otherwise null.</summary>
    public string? Changes { get; private init; }

    /// <summary>Compiles the model with each group's data and makes its run, without sampling yet.</summary>
    /// <param name="folder">A new or empty folder.</param>
    /// <param name="model">The model.</param>
    /// <param name="groups">The data of each group, as from <see cref="ModelData.SplitBy"/>. A name may be any text.</param>
    /// <param name="options">How to fit each; the defaults when null.</param>
    /// <param name="overwrite">Whether to replace a set of runs that is in the folder. Other files are never deleted.</param>
    /// <param name="cancellation">Abandons the compiling, and leaves the folder as it was.</param>
    /// <exception cref="InputException">An option or the folder cannot be used, or the data of no group can.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public static RunSet Create(
        string folder, Model model, IReadOnlyDictionary<string, ModelData> groups, FitOptions? options = null,
        bool overwrite = false, CancellationToken cancellation = default)
    {
        options ??= new FitOptions();
        options.Validate();
        string text = model.RequireText();
        GroupIndex? old = GroupIndex.RequireAvailable(folder, overwrite);
        var index = GroupIndex.Of(folder, options.SeedOrRandom(), [.. groups.Keys.Select(name => (name, (string?)null))]);

        Trial[] trials = Try(index, options.Threads, group =>
        {
            FitPlan plan = FitPlan.Create(model, groups[group.Name], options with { Seed = index.SeedOf(group) });
            return Trial.Of(plan, options.InputsWith(text, groups[group.Name]) with { Bound = plan.WriteBound() });
        }, cancellation);
        return new RunSet(Write(index, old, trials)) { Warnings = [.. Merge(index.Groups, trials)] };
    }

    /// <summary>Whether a folder holds a set of runs, rather than a single one or none.</summary>
    public static bool Exists(string folder) => GroupIndex.IsIn(folder);

    /// <summary>Opens a set of runs, finished or not.</summary>
    /// <exception cref="InputException">The folder does not hold one.</exception>
    public static RunSet Open(string folder) => new(GroupIndex.Read(folder));

    /// <summary>
    /// Does as <see cref="Run.Update"/> does for each group, into a new set. A group with no new data is fitted to its old ones.
    /// </summary>
    /// <param name="folder">A new or empty folder.</param>
    /// <param name="groups">The new data of each group. One that this set has no run for is recorded as failed.</param>
    /// <param name="seed">Fixes the draws; this set's seed when null.</param>
    /// <param name="overwrite">Whether to replace a set of runs that is in the folder. Other files are never deleted.</param>
    /// <param name="cancellation">Abandons the compiling, and leaves the folder as it was.</param>
    /// <exception cref="InputException">The folder cannot be used, or no group has new data that can.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public RunSet Update(
        string folder, IReadOnlyDictionary<string, ModelData> groups, long? seed = null, bool overwrite = false,
        CancellationToken cancellation = default)
    {
        UpdatePlan.RequireApart(Folder, folder);
        GroupIndex? old = GroupIndex.RequireAvailable(folder, overwrite);
        var later = GroupIndex.Of(folder, seed ?? Seed, [.. Groups.Union(groups.Keys).Select(name => (name, (string?)null))]);
        var earlier = index.Groups.Where(group => group.HasRun).ToDictionary(group => group.Name);
        Trial[] trials = Try(later, threads: null, group =>
        {
            Run run = earlier.TryGetValue(group.Name, out Group? fitted) ? Run.Open(fitted.Run.Path) : throw new InputException(
                $"{Folder} has no run of this group to update. Fit all its data with --out {group.Run.Path}.");
            var (plan, inputs, merged) =
                UpdatePlan.Create(run, groups.GetValueOrDefault(group.Name) ?? new(), later.SeedOf(group));
            return Trial.Of(plan, inputs) with { IsChanged = merged.IsChanged };
        }, cancellation);
        if (!Array.Exists(trials, trial => trial.IsChanged))
        {
            var refused = later.Groups.Zip(trials).Where(pair => pair.Second.Refusal is not null);
            throw refused.FirstOrDefault(pair => groups.ContainsKey(pair.First.Name)) is ({ } group, { } trial)
                ? new InputException($"No group can be updated. The first is {Quotation.Of(group.Name)}: {trial.Refusal}")
                : UpdatePlan.NothingNew(Folder);
        }

        UpdateRecord[] records = [.. trials.Select(trial => trial.Settings?.Update).OfType<UpdateRecord>()];
        return new RunSet(Write(later, old, trials))
        {
            Warnings = [.. Merge(later.Groups, trials)],
            Changes = $"Groups with new data: {trials.Count(trial => trial.IsChanged)} of {trials.Length}. "
                + $"Values added: {records.Sum(record => record.Added)}. "
                + $"Values revised: {records.Sum(record => record.Revised)}.",
        };
    }

    /// <summary>
    /// Sets the number of draws a chain in every run, which <see cref="Sample"/> makes. A run that has more keeps them.
    /// </summary>
    /// <exception cref="InputException">The number is out of range, or a run is damaged. No run is then changed.</exception>
    public void Extend(int draws)
    {
        var changes = new List<(RunFolder Folder, RunManifest Run, int Draws)>();
        foreach (Group group in index.Groups.Where(group => group.HasRun))
        {
            RunManifest run = RunManifest.Read(group.Run);
            FitOptions.RequireDraws(draws, run.Settings.Chains);
            bool keepsMore = draws < run.Settings.Draws && GroupOutcome.Read(group).Trust is not null;
            if (draws != run.Settings.Draws && !keepsMore)
            {
                // Loading the copies refuses a run whose model or data were edited.
                _ = run.Inputs.Load(group.Run);
                int least = draws < run.Settings.Draws ? group.Run.MostRows(run.Settings) : 0;
                changes.Add((group.Run, run, Math.Max(draws, least)));
            }
        }

        foreach ((RunFolder folder, RunManifest run, int total) in changes)
        {
            using var fit = new FolderFit(folder, run, []);
            fit.AskFor(total);
        }
    }

    /// <summary>Says in plain words if the draws still to come are unlikely to fit on the disk; null if they are.</summary>
    public string? CheckDiskSpace() => DiskSpace.Shortage(Folder, index.Groups
        .Where(group => GroupOutcome.Read(group) is { Trust: null, Error: null })
        .Sum(group => DiskSpace.Needed(group.Run, RunManifest.Read(group.Run).Settings)));

    /// <summary>
    /// Samples and summarises the runs that are unfinished or have failed. A failure is recorded for <see cref="GetResults"/>,
    /// and not thrown.
    /// </summary>
    /// <param name="groups">The names of the groups to sample; all when null.</param>
    /// <param name="report">Whether to write each run's <c>report.html</c>.</param>
    /// <param name="threads">The most threads to use in all; one for each processor when null.</param>
    /// <param name="progress">Told how far the fits have come, a few times a second.</param>
    /// <param name="cancellation">Stops the chains, each with a checkpoint that a later call goes on from.</param>
    /// <exception cref="KeyNotFoundException">There is no such group.</exception>
    /// <exception cref="IOException">Not even a failure can be recorded in the folder.</exception>
    /// <exception cref="OperationCanceledException">Sampling was stopped.</exception>
    public void Sample(
        IEnumerable<string>? groups = null, bool report = true, int? threads = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) =>
        new GroupSampler(report, progress, cancellation).Sample(Choose(groups), FitOptions.ThreadsOrDefault(threads));

    /// <summary>Says where each group stands now, and changes nothing.</summary>
    /// <param name="groups">The names of the groups to look at; all when null.</param>
    /// <exception cref="KeyNotFoundException">There is no such group.</exception>
    public IReadOnlyList<GroupResult> GetResults(IEnumerable<string>? groups = null) =>
        [.. Choose(groups).Select(GroupOutcome.Read)];

    /// <summary>
    /// Writes <c>summary.csv</c>, which combines those of the finished runs, and <c>groups.csv</c>, and returns their paths.
    /// </summary>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public IReadOnlyList<string> WriteTables()
    {
        GroupTables.Write(Folder, GetResults());
        return [Path.Combine(Folder, GroupTables.SummaryFile), Path.Combine(Folder, GroupTables.GroupsFile)];
    }

    /// <summary>
    /// Writes <c>forecast.csv</c>, which combines those that <see cref="Predictions.SaveForecast"/> wrote, and returns its path.
    /// </summary>
    /// <param name="groups">The names of the groups to take; all that have a forecast when null.</param>
    /// <exception cref="KeyNotFoundException">There is no such group.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public string WriteForecasts(IEnumerable<string>? groups = null) =>
        GroupTables.Stack(Folder, ResultFiles.Forecast, "group", Choose(groups));

    /// <summary>Combines the files that <see cref="Predictions.SaveForecastAs"/> wrote, and returns the paths.</summary>
    /// <param name="layout">What that was given.</param>
    /// <param name="groups">The names of the groups to take; all that have a forecast when null.</param>
    /// <exception cref="KeyNotFoundException">There is no such group.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public IReadOnlyList<string> WriteForecastsAs(ForecastLayout layout, IEnumerable<string>? groups = null)
    {
        Group[] chosen = [.. Choose(groups)];
        string table =
            GroupTables.Stack(Folder, layout.Scenario is null ? ResultFiles.Forecast : ResultFiles.Scenarios, "group", chosen);
        return layout.ForHub
            ? [table, GroupTables.Stack(Folder, ResultFiles.PathOf(ResultFiles.Hub, layout.Scenario), "location", chosen)]
            : [table];
    }

    /// <summary>
    /// Writes <c>derived.csv</c>, which combines those that <see cref="Predictions.SaveDerived"/> wrote, and returns its path.
    /// </summary>
    /// <inheritdoc cref="WriteForecasts" path="/param|/exception"/>
    public string WriteDerived(IEnumerable<string>? groups = null) =>
        GroupTables.Stack(Folder, ResultFiles.Derived, "group", Choose(groups));

    /// <summary>Compiles every group. Nothing is written or deleted until it is known that some group can be fitted.</summary>
    private static Trial[] Try(GroupIndex index, int? threads, Func<Group, Trial> compile, CancellationToken cancellation)
    {
        var trials = new Trial[index.Groups.Count];
        Workers.ForOnDeepStacks(trials.Length, FitOptions.ThreadsOrDefault(threads), i =>
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                trials[i] = compile(index.Groups[i]);
            }
            catch (Exception failure)
            {
                trials[i] = new Trial(null, [], GroupSampler.Explain(failure));
            }
        });
        return Array.Exists(trials, trial => trial.Settings is not null) ? trials : throw new InputException(
            trials is [var first, ..]
                ? $"No group can be fitted. The first is {Quotation.Of(index.Groups[0].Name)}: {first.Refusal}"
                : "There are no groups to fit.");
    }

    private static GroupIndex Write(GroupIndex index, GroupIndex? old, Trial[] trials)
    {
        old?.RemoveRuns();
        index = index with { Groups = [.. index.Groups.Zip(trials, (group, trial) => group with { Refusal = trial.Refusal })] };
        index.Write();
        foreach ((Group group, Trial trial) in index.Groups.Zip(trials).Where(pair => pair.Second.Settings is not null))
        {
            RunSetup.Create(group.Run, trial.Settings!, trial.Inputs!, RunSetup.HoldsRun(group.Run), trial.Tables);
        }

        return index;
    }

    private IEnumerable<Group> Choose(IEnumerable<string>? names)
    {
        Dictionary<string, Group> byName = index.Groups.ToDictionary(group => group.Name);
        return names?.Distinct().Select(name => byName[name]) ?? index.Groups;
    }

    // Most warnings are about the model, and would be the same for hundreds of groups.
    private static IEnumerable<string> Merge(IReadOnlyList<Group> groups, Trial[] trials) =>
        from pair in groups.Zip(trials)
        from warning in pair.Second.Warnings
        group pair.First.Name by warning into names
        let others = names.Count() - 1
        select $"{names.Key} (In group {Quotation.Of(names.First())}{(others > 0 ? $" and {others} more" : "")}.)";

    /// <summary>What compiling one group gave. The compiled model is let go, since there may be thousands.</summary>
    private sealed record Trial(RunSettings? Settings, IReadOnlyList<string> Warnings, string? Refusal)
    {
        public IReadOnlyList<TableAccount> Tables { get; private init; } = [];

        public RunInputs? Inputs { get; private init; }

        /// <summary>For an update, whether the data are other than the fitted ones.</summary>
        public bool IsChanged { get; init; }

        public static Trial Of(FitPlan plan, RunInputs inputs) =>
            new(plan.Settings, plan.Warnings, null) { Tables = plan.Tables, Inputs = inputs };
    }
}
