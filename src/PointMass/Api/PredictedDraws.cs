using PointMass.Diagnostics;
using PointMass.Draws;
using PointMass.Prediction;

namespace PointMass;

/// <summary>
/// Values derived from each draw of a fit: a forecast, formulas, replicates of the data or log-likelihoods. They are computed
/// when first asked for. <see cref="WriteCsv"/> streams them; the summaries and <see cref="GetDraws"/> keep them in
/// memory. Thread-safe.
/// </summary>
public sealed class PredictedDraws
{
    /// <summary>4 GB of doubles.</summary>
    private const long MostInMemory = 1L << 29;

    private readonly Dictionary<string, int> places;
    private readonly Lock computing = new();
    private double[][]? columns;
    private NodeSummary[]? summaries;

    internal PredictedDraws(DerivedRows rows)
    {
        Rows = rows;
        Names = [.. rows.Columns.Select(column => column.Name)];
        places = Names.Index().ToDictionary(name => name.Item, name => name.Index);
    }

    /// <summary>The scalars, such as <c>y[101]</c>: variable after variable, each in column-major order.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>A summary for each of <see cref="Names"/>. Its figures are NaN if a draw is not finite.</summary>
    /// <exception cref="InputException">There are too many values to hold in memory.</exception>
    public IReadOnlyList<NodeSummary> Summaries => Summarise(CancellationToken.None);

    /// <summary>For a forecast, a sentence for people on which subscript was taken as time; otherwise null.</summary>
    public string? TimeAxis => Rows.TimeAxis;

    /// <summary>What was in doubt, such as a future file whose times are not the forecast's.</summary>
    public IReadOnlyList<string> Warnings => Rows.Warnings;

    internal DerivedRows Rows { get; }

    /// <summary>The summary of one of <see cref="Names"/>.</summary>
    /// <exception cref="KeyNotFoundException">There is no such name.</exception>
    public NodeSummary this[string name] => Summaries[PlaceOf(name)];

    /// <summary>
    /// The time of a forecast or derived value, such as <c>1971</c> or <c>1985-01</c>; null if the data have no regular times.
    /// </summary>
    /// <exception cref="KeyNotFoundException">There is no value of that name.</exception>
    public string? TimeOf(string name) => Rows.Columns[PlaceOf(name)].Time;

    /// <summary>What a value's other subscripts stand for, such as its site; null if the data do not say.</summary>
    /// <exception cref="KeyNotFoundException">There is no value of that name.</exception>
    public string? LabelOf(string name) => Rows.Columns[PlaceOf(name)].Label;

    /// <summary>The values of one of <see cref="Names"/>, an array for each chain, in the order of the fit's draws.</summary>
    /// <exception cref="KeyNotFoundException">There is no such name.</exception>
    /// <exception cref="InputException">There are too many values to hold in memory.</exception>
    public double[][] GetDraws(string name) =>
        [.. Compute(CancellationToken.None)[PlaceOf(name)].Chunk(Rows.Draws.DrawsPerChain)];

    /// <summary>Quantiles of one of <see cref="Names"/>, as R computes them by default; NaN if a draw is not a number.</summary>
    /// <exception cref="KeyNotFoundException">There is no such name.</exception>
    /// <exception cref="InputException">A probability is not from 0 to 1, or there are too many values to hold.</exception>
    public double[] GetQuantiles(string name, IReadOnlyList<double> probabilities)
    {
        AsProbabilities(probabilities);
        double[] sorted = [.. Compute(CancellationToken.None)[PlaceOf(name)]];
        Array.Sort(sorted);
        return [.. probabilities.Select(probability =>
        {
            double place = (sorted.Length - 1) * probability;
            double below = sorted[(int)place], above = sorted[(int)Math.Ceiling(place)];
            return double.IsNaN(sorted[0]) ? double.NaN : below == above ? below : double.Lerp(below, above, place % 1);
        })];
    }

    /// <summary>
    /// Writes a table with the columns <c>.chain</c>, <c>.iteration</c> and <see cref="Names"/>, and a row for each draw.
    /// </summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void WriteCsv(string path, CancellationToken cancellation = default) =>
        PredictionFiles.WriteDraws(path, Rows, cancellation);

    /// <summary>Rising and distinct.</summary>
    /// <exception cref="InputException">One is not a probability.</exception>
    internal static double[] AsProbabilities(IEnumerable<double> given) =>
    [
        .. given.Select(probability => probability is >= 0 and <= 1 ? probability : throw new InputException(
            FormattableString.Invariant(
                $"A quantile is named by a probability from 0 to 1, such as 0.05, not by {probability}.")))
            .Distinct().Order(),
    ];

    internal NodeSummary[] Summarise(CancellationToken cancellation)
    {
        lock (computing)
        {
            var (chains, length) = (Rows.Draws.Chains, Rows.Draws.DrawsPerChain);
            if (summaries is null)
            {
                var summariser = new ColumnSummariser(chains, length, ColumnSummariser.ScoresFor(chains, length));
                summaries = [.. Rows.Columns.Zip(Compute(cancellation), (column, values) =>
                    (summariser.Summarise(column.Name, column.Variable, values) ?? new NodeSummary(column.Name, column.Variable))
                        with { Time = column.Time, Label = column.Label })];
            }

            return summaries;
        }
    }

    private double[][] Compute(CancellationToken cancellation)
    {
        lock (computing)
        {
            return columns ??= Transpose(Rows.Draws, cancellation);
        }
    }

    private double[][] Transpose(IDraws draws, CancellationToken cancellation)
    {
        int count = draws.Chains * draws.DrawsPerChain;
        if ((long)count * Names.Count > MostInMemory)
        {
            throw new InputException(
                $"{count} draws of {Names.Count} values are too many to hold in memory. Ask for fewer steps or variables.");
        }

        double[][] all = [.. Names.Select(_ => new double[count])];
        foreach (var (draw, row) in Rows.Read(cancellation).Index())
        {
            var values = row.Span;
            for (int column = 0; column < all.Length; column++)
            {
                all[column][draw] = values[column];
            }
        }

        return all;
    }

    private int PlaceOf(string name) => places.TryGetValue(name.Replace(" ", "", StringComparison.Ordinal), out int place)
        ? place
        : throw new KeyNotFoundException($"'{name}' is not among these values, which run from {Names[0]} to {Names[^1]}.");
}
