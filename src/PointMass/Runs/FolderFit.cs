using PointMass.Adaptation;
using PointMass.Diagnostics;
using PointMass.Draws;

namespace PointMass.Runs;

/// <summary>Some or all chains of a run's folder, locked for sampling until this is disposed.</summary>
internal sealed class FolderFit : IFitStore, IDisposable
{
    /// <summary>Up to 256 MB of draws are also kept in memory, which spares the summary reading them back.</summary>
    private const long MirroredValues = 1 << 25;

    private readonly RunFolder folder;
    private readonly List<FileChainStore> chains = [];
    private readonly List<string> warnings = [];
    private readonly int[] segmentsAtStart;

    /// <param name="folder">The run's folder.</param>
    /// <param name="manifest">Its <c>run.json</c>, as last read.</param>
    /// <param name="numbers">The chains to take.</param>
    /// <param name="isNew">Whether the caller has just made the run, so that no other process can have changed it.</param>
    /// <exception cref="InputException">Another process has a chain, or its draws have been changed.</exception>
    public FolderFit(RunFolder folder, RunManifest manifest, IEnumerable<int> numbers, bool isNew = false)
    {
        this.folder = folder;
        try
        {
            foreach (int number in numbers)
            {
                chains.Add(new FileChainStore(folder, manifest.Settings, number, manifest.RecordOf(number)));
            }

            Manifest = isNew ? manifest : RunManifest.Read(folder);
        }
        catch
        {
            Dispose();
            throw;
        }

        segmentsAtStart = [.. chains.Select(chain => chain.Status?.Segments.Count ?? 0)];
    }

    public RunManifest Manifest { get; private set; }

    public IReadOnlyList<IChainStore> Chains => chains;

    /// <summary>Why <c>summary.csv</c> is still that of an earlier round; null if it is not.</summary>
    public FileInUseException? SummaryFailure { get; private set; }

    /// <summary>What the user should know of the sampling so far.</summary>
    public IEnumerable<string> Warnings => warnings.Distinct().Concat(
        from chain in chains.Zip(segmentsAtStart)
        from segment in chain.First.Status?.Segments.Skip(chain.Second) ?? []
        group chain.First.Number by segment.Reason into numbers
        select $"{(numbers.Count() == 1 ? "Chain" : "Chains")} {string.Join(", ", numbers)} kept all draws and warmed up "
            + $"again, because {numbers.Key}. The new draws are as valid, but are not those of an unbroken run.")
        .Concat(FamilyChoice.Warnings(chains.SelectMany(chain => chain.Status?.Families ?? [])));

    /// <summary>Changes the draws that the run asks for. Nothing is written if that is refused.</summary>
    /// <exception cref="InputException">A chain has more already, or might soon.</exception>
    public void AskFor(int draws)
    {
        RunSettings settings = Manifest.Settings;
        if (draws == settings.Draws)
        {
            return;
        }

        bool isLower = draws < settings.Draws;
        IEnumerable<int> unheld = Enumerable.Range(1, settings.Chains).Except(chains.Select(chain => chain.Number));
        using FolderFit? others = isLower ? new FolderFit(folder, Manifest, unheld) : null;
        if (isLower && folder.MostRows(settings) is var most && most > draws)
        {
            throw new InputException(
                $"{folder.Path} has a chain of {most} draws, and cannot be cut to {draws}. Name a total of {most} or more.");
        }

        settings = settings with { Draws = draws, MostThin = null };
        Manifest = Manifest with { Settings = settings, Chains = Manifest.PeekChains(folder) };
        Manifest.Write(folder);
    }

    /// <summary>Readies the chains to be sampled and then summarised.</summary>
    public void Begin()
    {
        bool isFresh = chains.Count == Manifest.Settings.Chains && chains.TrueForAll(chain => chain.Status is null);
        foreach (FileChainStore chain in chains)
        {
            chain.Mirror = isFresh ? new RowBlocks(Manifest.Settings.Columns.Count) : null;
            chain.CloseIfDone(Manifest.Settings);
        }

        DropLargeMirrors(Manifest.Settings);
    }

    public IDraws ReadDraws(RunSettings settings, int threads) => chains.TrueForAll(chain => chain.Mirror is not null)
        ? new MemoryDraws(settings.Columns, chains.ConvertAll(chain => chain.Mirror!))
        : folder.ReadDraws(settings, threads);

    public void EndRound(FitRound round, RunSettings next)
    {
        DropLargeMirrors(next);
        Manifest = Manifest with { Settings = next, Chains = round.Statuses };
        SummaryFailure = TryWrite(() => SummaryTable.Write(folder.Summary, round.Summaries));

        // If the run is to go on, run.json must say so first. Otherwise it only gains the chains' times and moves.
        if (next.Iterations == round.Settings.Iterations)
        {
            TryWrite(() => Manifest.Write(folder));
        }
        else
        {
            Manifest.Write(folder);
        }
    }

    public void Dispose() => chains.ForEach(chain => chain.Dispose());

    private FileInUseException? TryWrite(Action write)
    {
        try
        {
            write();
            return null;
        }
        catch (FileInUseException failure)
        {
            warnings.Add($"{failure.Message} The draws are safe, and resuming the run writes the file again.");
            return failure;
        }
    }

    private void DropLargeMirrors(RunSettings settings)
    {
        if ((long)settings.Chains * settings.Draws * settings.Columns.Count > MirroredValues)
        {
            chains.ForEach(chain => chain.Mirror = null);
        }
    }
}
