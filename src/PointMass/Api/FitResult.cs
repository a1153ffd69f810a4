using PointMass.Data;
using PointMass.Diagnostics;
using PointMass.Draws;
using PointMass.Runs;
using PointMass.Sampling;

namespace PointMass;

/// <summary>The draws of a fit, their summary, and whether to trust them. Thread-safe.</summary>
public sealed class FitResult
{
    private readonly Lazy<Dictionary<string, NodeSummary>> byName;

    internal FitResult(
        RunSettings settings, IDraws draws, IReadOnlyList<NodeSummary> summaries, IReadOnlyList<ChainStatus?> statuses)
    {
        (Settings, Draws, Summaries, Statuses) = (settings, draws, summaries, statuses);

        // Chains that lag are left out of an unfinished run's draws, whose chains then have other numbers.
        ChainStatus? StatusOf(int chain) => statuses.Count == draws.Chains ? statuses[chain - 1] : null;

        // At a wall the density may have no bound, and no one should be sent there for its mass.
        ChainMass? MassOf(int chain) => StatusOf(chain) is { Concerns: [] } status ? status.Mass : null;
        SearchSummary[] searches = [.. statuses.Select(status => status?.Search).OfType<SearchSummary>()];
        Doubt[] swapped = [.. Doubts.InLabels(draws, summaries)];
        Doubt[] doubts =
        [
            .. swapped,
            .. Doubts.From(statuses.SelectMany(status => status?.Concerns ?? [])),
            .. Doubts.InSearch(searches),
            .. Regions.Compare(
                draws, swapped is [] ? summaries : [], chain => string.Join(' ', StatusOf(chain)?.Reexpressed ?? []),
                MassOf),
        ];
        var judged = Convergence.Judge(summaries, draws.Chains, draws.DrawsPerChain, settings.UntilEss);
        Verdict = Doubts.Mention(Doubts.Weigh(judged, doubts), searches);
        byName = new(() => summaries.ToDictionary(node => node.Name));
    }

    /// <summary>The seed, which repeats the fit.</summary>
    public long Seed => Settings.Seed;

    /// <summary>The number of chains. Of an unfinished run, those that lag far behind are left out.</summary>
    public int Chains => Draws.Chains;

    /// <summary>The draws of each chain. Of an unfinished run, the chains are cut to one length.</summary>
    public int DrawsPerChain => Draws.DrawsPerChain;

    /// <summary>Whether every chain has all the draws that were asked for.</summary>
    public bool IsComplete => Chains == Settings.Chains && DrawsPerChain >= Settings.Draws;

    /// <summary>A summary of each monitored scalar and array element, arrays in column-major order.</summary>
    public IReadOnlyList<NodeSummary> Summaries { get; }

    /// <summary>Whether the draws can be trusted, and what to do if not.</summary>
    public Verdict Verdict { get; }

    /// <summary>For a fit in memory, the <see cref="ModelDescription.Warnings"/> of its model. A run has its own.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal RunSettings Settings { get; }

    internal IDraws Draws { get; }

    /// <summary>Gives the model and the data that were fitted, for <see cref="Predictions"/>.</summary>
    internal Func<(Model Model, BoundData Data)> Inputs { get; set; } =
        () => throw new InvalidOperationException("These draws have no model.");

    /// <summary>Each chain's moves and times; null for one without a checkpoint.</summary>
    internal IReadOnlyList<ChainStatus?> Statuses { get; }

    /// <summary>The summary of one scalar, such as <c>sigma</c> or <c>x[3]</c>.</summary>
    /// <exception cref="KeyNotFoundException">No such scalar was monitored.</exception>
    public NodeSummary this[string name] =>
        byName.Value.GetValueOrDefault(Draws.Columns.NameOf(ColumnOf(name)))
            ?? throw new KeyNotFoundException($"'{name}' has no summary.");

    /// <summary>The summaries of all elements of one variable, such as <c>x</c>.</summary>
    /// <exception cref="KeyNotFoundException">No such variable was monitored.</exception>
    public IReadOnlyList<NodeSummary> GetSummaries(string variable) =>
        Draws.Columns.Find(variable) is null
            ? throw NotMonitored(variable)
            : [.. Summaries.Where(node => node.Variable == variable)];

    /// <summary>
    /// The draws of one scalar, such as <c>x[3]</c> or <c>lp__</c>, an array for each chain. A run's may be read from its folder.
    /// </summary>
    /// <exception cref="KeyNotFoundException">No such scalar was monitored.</exception>
    public double[][] GetDraws(string name)
    {
        double[] column = new double[Chains * DrawsPerChain];
        Draws.Read(ColumnOf(name), 1, column);
        return [.. column.Chunk(DrawsPerChain)];
    }

    /// <summary>Writes the draws as <see cref="ExportFormat.Npy"/>, from memory if they are there.</summary>
    /// <param name="path">The array's file. The names go beside it, in one that ends in <c>.names.txt</c>.</param>
    /// <param name="cancellation">Abandons the writing.</param>
    /// <returns>The paths of the two files.</returns>
    /// <exception cref="IOException">A file cannot be written.</exception>
    public IReadOnlyList<string> WriteNpy(string path, CancellationToken cancellation = default) =>
        NpyFile.Write(Draws, path, cancellation);

    private int ColumnOf(string name) => Draws.Columns.ColumnOf(name) is >= 0 and int column ? column : throw NotMonitored(name);

    private KeyNotFoundException NotMonitored(string name) => new($"'{name}' is not among the draws, which hold "
        + string.Join(", ", Draws.Columns.Variables.Where(variable => variable.Length > 0).Select(variable => variable.Length == 1
            ? variable.NameOf(variable.First)
            : $"{variable.NameOf(variable.First)} to {variable.NameOf(variable.First + variable.Length - 1)}")) + ".");
}
