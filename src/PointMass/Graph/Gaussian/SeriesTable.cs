using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Observations of one statement that form a <see cref="ResidualTable"/>. A <em>time</em> is a set of states that several of them
/// read, and a <em>series</em> is a weight, an offset and slopes that several share.
/// </summary>
internal sealed class SeriesTable
{
    // There must be this many series, each must have this many cells on average, and this share of all cells must be there.
    private const int FewestSeries = Tiles.Side, FewestTimes = 8;
    private const double LeastShare = 0.2;

    private readonly Dictionary<int[], Dictionary<int, double>> times = new(new ByContent<int>());
    private readonly List<Multiple[]> series = [];

    private SeriesTable(IEnumerable<Cell> cells)
    {
        var alike = new Dictionary<Multiple[], List<int>>(new ByContent<Multiple>());
        foreach (var (node, datum, weight, rest) in cells)
        {
            Multiple[] numbers = [weight, rest.Offset, .. rest.Terms.Select(term => term.Slope)];
            int[] states = Array.ConvertAll(rest.Terms, term => term.Node);
            var data = times.GetValueOrDefault(states) ?? (times[states] = []);
            var copies = alike.GetValueOrDefault(numbers) ?? (alike[numbers] = []);

            // Replicates at one time are separate series.
            int free = copies.FindIndex(copy => !data.ContainsKey(copy));
            if (free < 0)
            {
                free = copies.Count;
                copies.Add(series.Count);
                series.Add(numbers);
            }

            data[copies[free]] = datum;
            Nodes.Add(node);
        }
    }

    public List<int> Nodes { get; } = [];

    /// <summary>The states of each time.</summary>
    public IEnumerable<int[]> Cliques => times.Keys;

    private bool IsWorthwhile => series.Count >= FewestSeries && Nodes.Count >= FewestTimes * series.Count
        && Nodes.Count >= LeastShare * series.Count * times.Count;

    public static List<SeriesTable> Find(LinearStates states, Combinations algebra)
    {
        var nodes = states.Graph.Nodes;
        Cell CellOf(int node)
        {
            var term = NormalTerm.Of(states.Graph, node)!;
            var (datum, rest) = term.Deviation is { Op: Op.Subtract, Arguments: [{ IsConstant: true } value, var mean] }
                ? (value.Value, -mean)
                : (0, term.Deviation);
            return new(node, datum, algebra.Number(term.Precision), algebra.Of(rest));
        }

        // A table has fewer states than observations.
        return [.. states.Normal.Where(node => nodes[node] is { Kind: NodeKind.Observed, Law: not PrecisionRowLaw })
            .GroupBy(node => nodes[node].Origin)
            .Where(statement => statement.Count() >= FewestSeries * FewestTimes)
            .SelectMany(statement => statement.Select(CellOf).GroupBy(cell => cell.Others.Terms.Length))
            .Where(cells => cells.Key > 0).Select(cells => new SeriesTable(cells)).Where(table => table.IsWorthwhile)];
    }

    public ResidualTable Finish(Dictionary<int, int> places, IFactorLayout layout, Func<Multiple[], Coefficients> coefficientsOf)
    {
        int padded = Tiles.CountFor(series.Count) * Tiles.Side, rows = series[0].Length;
        double[] BySeries(Func<int, double> valueOf) => [.. Enumerable.Range(0, padded).Select(valueOf)];
        TableTime TimeOf(KeyValuePair<int[], Dictionary<int, double>> time)
        {
            int[] columns = Array.ConvertAll(time.Key, state => places[state]);
            int[] elements = [.. columns.SelectMany((a, i) => columns.Take(i + 1).Select(b => layout.IndexOf(a, b)))];
            return new(columns, elements, BySeries(time.Value.GetValueOrDefault));
        }

        // The padding repeats the last series, with no cells.
        var numbers = Enumerable.Range(0, rows * padded).Select(i => series[Math.Min(i % padded, series.Count - 1)][i / padded]);
        var patterns = times.GroupBy(time => BySeries(i => time.Value.ContainsKey(i) ? 1 : 0), TimeOf, new ByContent<double>());
        return new(
            rows - 2, padded, coefficientsOf([.. numbers]), [.. patterns.Select(own => new TablePattern(own.Key, [.. own]))]);
    }

    /// <summary>Its deviation is the datum plus the others.</summary>
    private sealed record Cell(int Node, double Datum, Multiple Weight, Combination Others);
}
