using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Recognises a row as a population of binomial survivors and Poisson gains, which is counted binomially.</summary>
internal sealed class CountRowReader(NodeGraph graph, WeightGraph weights)
{
    /// <summary>Larger counts are dear to sum out, and their probabilities could underflow.</summary>
    public const int LargestCount = 80, LargestTotal = 900;

    private readonly HashSet<int> inRow = [];

    // By the survivors and the gains that it adds up: each period, and the survivors from it.
    private readonly Dictionary<(int Survivors, int Gains), Period> periods = [];
    private readonly Dictionary<(int Survivors, int Gains), int> successors = [];

    /// <summary>Null if the row has any other form.</summary>
    public CountRow? TryRead(ArraySegment<int> row)
    {
        inRow.Clear();
        periods.Clear();
        successors.Clear();
        inRow.UnionWith(row);
        if (!row.All(TryRead) || periods.Values.ToLookup(period => period.Survivors) is not { } bySurvivors)
        {
            return null;
        }

        var chain = new List<Period>();
        for (int survivors = -1; bySurvivors[survivors].ToList() is [var period];)
        {
            chain.Add(period);
            survivors = successors.GetValueOrDefault((period.Survivors, period.Gains), int.MinValue);
        }

        var found = new CountRow(row, [.. chain]);
        bool isWhole = chain.Count == periods.Count
            && found.States.Order().SequenceEqual(row.Where(node => graph.Nodes[node].Kind == NodeKind.Unknown).Order());
        return isWhole && found.TotalCount <= LargestTotal ? found : null;
    }

    private bool TryRead(int index)
    {
        var (kind, count, law, arguments, _) = graph.Nodes[index];
        if (kind == NodeKind.Deterministic || arguments.Length == 0 || arguments[0].Variables().Exists(inRow.Contains))
        {
            return kind == NodeKind.Deterministic;
        }

        (int Survivors, int Gains) parts = (-1, -1);
        if (law is not BinomialLaw || !TryAddParts(arguments[1], ref parts))
        {
            return law is PoissonLaw && kind == NodeKind.Unknown;
        }

        if (!periods.TryGetValue(parts, out var period))
        {
            periods[parts] = period = new(parts.Survivors, parts.Gains, RateOf(parts.Survivors), RateOf(parts.Gains), []);
        }

        if (kind == NodeKind.Observed)
        {
            period.Visits.Add(new Visit((int)count, RateOf(index)));
        }

        return kind == NodeKind.Observed ? count is >= 0 and <= LargestCount : successors.TryAdd(parts, index);
    }

    private int RateOf(int node) => node < 0 ? weights.Zero : weights.Operations.Add(graph.Nodes[node].Arguments[0]);

    private bool TryAddParts(Expr size, ref (int Survivors, int Gains) parts)
    {
        if (size.Op != Op.Variable || !inRow.Contains(size.Index))
        {
            return size.Op == Op.Add && TryAddParts(size.Arguments[0], ref parts) && TryAddParts(size.Arguments[1], ref parts);
        }

        var node = graph.Nodes[size.Index];
        if (node.Kind == NodeKind.Deterministic)
        {
            return TryAddParts(node.Definition, ref parts);
        }

        ref int part = ref node.Law is PoissonLaw ? ref parts.Gains : ref parts.Survivors;
        (bool isFirst, part) = (part < 0, size.Index);
        return isFirst;
    }
}
