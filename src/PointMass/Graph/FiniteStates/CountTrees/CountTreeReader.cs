using PointMass.Distributions;

namespace PointMass.Graph;

/// <summary>Recognises a row as a <see cref="CountTree"/>. One instance reads row after row.</summary>
internal sealed class CountTreeReader(NodeGraph graph, WeightGraph weights, TableCatalog tables)
{
    private const int None = -1;

    private readonly CountArguments arguments = new(graph, weights);
    private readonly Dictionary<int, Draw> draws = [];
    private readonly HashSet<int> placed = [];
    private readonly List<CountVertex> vertices = [];

    // A count that some law reads is a sum of states, and has a number. These are by that number.
    private readonly Dictionary<int, List<int>> observations = [];
    private readonly Dictionary<int, int> vertexOfCount = [];
    private Numbering counts = new();

    /// <summary>Null if the row has any other form.</summary>
    public CountTree? TryRead(ArraySegment<int> row)
    {
        counts = new Numbering();
        arguments.Start(row);
        draws.Clear();
        placed.Clear();
        vertices.Clear();
        observations.Clear();
        vertexOfCount.Clear();
        int[] stochastic = [.. row.Where(node => graph.Nodes[node].Law is not null)];
        bool isTree = Array.TrueForAll(stochastic, TryNote) && observations.Keys.All(count => TryPlace(count) is not null)
            && draws.Keys.All(state => placed.Contains(state) || TryPlace(counts.Of([state])) is not null);
        double largest =
            stochastic.Max(node => graph.Nodes[node].Kind == NodeKind.Observed ? Math.Abs(graph.Nodes[node].Value) : 0);
        return isTree ? new CountTree(row, [.. vertices], largest) : null;
    }

    private bool TryNote(int index)
    {
        var node = graph.Nodes[index];
        if (arguments.TryWrite(index) is not var (written, parts))
        {
            return false;
        }

        int parent = parts.Length == 0 ? None : counts.Of([.. parts]);
        if (parent != None)
        {
            observations.TryAdd(parent, []);
        }

        if (node is { Kind: NodeKind.Unknown, Law: BinomialLaw } && written is [{ Arguments: [] } chance, var size]
            && size == TableCatalog.Count && chance != size)
        {
            draws[index] = new Draw(parent, chance.IsConstant ? weights.Constant(chance.Value) : chance.Index, Table: None);
            return true;
        }

        int table = tables.NumberOf(node, written);
        if (node.Kind == NodeKind.Unknown)
        {
            draws[index] = new Draw(parent, weights.Zero, table);
        }
        else if (parent != None)
        {
            observations[parent].Add(table);
        }

        return table != None && (node.Kind == NodeKind.Unknown || parent != None);
    }

    /// <summary>Gives a count its vertex, after those of its ancestors. Null if that would take a state a second time.</summary>
    private int? TryPlace(int count)
    {
        if (vertexOfCount.TryGetValue(count, out int known))
        {
            return known;
        }

        if (Split(counts[count]) is not var (parent, survival, survivors, arrivals)
            || !(survivors == None || placed.Add(survivors)) || !(arrivals == None || placed.Add(arrivals))
            || (parent == None ? None : TryPlace(parent)) is not { } above)
        {
            return null;
        }

        int[] seen = [.. observations.GetValueOrDefault(count) ?? []];
        Array.Sort(seen);
        vertices.Add(
            new CountVertex(above, survival, arrivals == None ? None : draws[arrivals].Table, seen, survivors, arrivals));
        return vertexOfCount[count] = vertices.Count - 1;
    }

    /// <summary>
    /// A count is one draw; or survivors and arrivals that no law reads apart; or another count, all of which survives, and
    /// arrivals.
    /// </summary>
    private (int Parent, int Survival, int Survivors, int Arrivals)? Split(int[] parts)
    {
        if (parts is [int only])
        {
            var (parent, survival, table) = draws[only];
            return table == None ? (parent, survival, only, None) : (parent, survival, None, only);
        }

        foreach (int arrivals in parts.Where(state => draws[state].Table != None && !IsReadAlone(state)).Reverse())
        {
            List<int> rest = [.. parts];
            rest.Remove(arrivals);
            bool Follows(int parent) => draws[arrivals].Parent == None || draws[arrivals].Parent == parent;
            if (rest is [int survivors] && draws[survivors] is (int parent, int survival, None) && !IsReadAlone(survivors)
                && Follows(parent))
            {
                return (parent, survival, survivors, arrivals);
            }

            if (Follows(counts.Of(rest)))
            {
                return (counts.Of(rest), weights.One, None, arrivals);
            }
        }

        return null;
    }

    private bool IsReadAlone(int state) => observations.ContainsKey(counts.Of([state]));

    /// <summary>The law of a state given the count that it reads: binomial survival if it has no table.</summary>
    private sealed record Draw(int Parent, int Survival, int Table);
}
