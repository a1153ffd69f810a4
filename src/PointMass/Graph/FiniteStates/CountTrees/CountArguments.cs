using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Writes the arguments of a row's laws in terms of one count each: a state, or a sum of states such as <c>S + G</c>. One
/// instance reads row after row.
/// </summary>
internal sealed class CountArguments(NodeGraph graph, WeightGraph weights)
{
    private const int MostParts = 64, LargestArguments = 300;

    private readonly HashSet<int> inRow = [];
    private readonly Dictionary<int, int[]?> partsOfNode = [];
    private int[] count = [];
    private int room;

    public void Start(ArraySegment<int> row)
    {
        inRow.Clear();
        partsOfNode.Clear();
        foreach (int node in row)
        {
            partsOfNode[node] = graph.Nodes[node].Kind == NodeKind.Deterministic ? PartsOf(graph.Nodes[node].Definition) : [node];
            inRow.Add(node);
        }
    }

    /// <summary>
    /// A node's arguments over <see cref="TableCatalog.Count"/> and the slots of the weight graph, and the states that add up to
    /// that count, in rising order. Null if they read two counts, or are very long.
    /// </summary>
    public (Expr[] Arguments, int[] Count)? TryWrite(int node)
    {
        (count, room) = ([], LargestArguments);
        var arguments = Array.ConvertAll(graph.Nodes[node].Arguments, Write);
        return room < 0 ? null : (arguments, count);
    }

    /// <summary>Null unless it is a sum of states.</summary>
    private int[]? PartsOf(Expr expr)
    {
        if (expr.Op == Op.Variable)
        {
            return partsOfNode.GetValueOrDefault(expr.Index);
        }

        if (expr.Op != Op.Add || expr.Size > 2 * MostParts
            || PartsOf(expr.Arguments[0]) is not { } first || PartsOf(expr.Arguments[1]) is not { } second)
        {
            return null;
        }

        int[] parts = [.. first, .. second];
        Array.Sort(parts);
        return parts.Length > MostParts ? null : parts;
    }

    private Expr Write(Expr expr)
    {
        if (--room < 0 || expr.IsConstant)
        {
            return expr;
        }

        if (PartsOf(expr) is { } parts)
        {
            (room, count) = (count.Length == 0 || count.AsSpan().SequenceEqual(parts) ? room : -1, parts);
            return TableCatalog.Count;
        }

        if (expr.Op == Op.Variable)
        {
            return inRow.Contains(expr.Index)
                ? Write(graph.Nodes[expr.Index].Definition) : weights.Read(weights.SlotOf(expr.Index));
        }

        var arguments = Array.ConvertAll(expr.Arguments, Write);
        return room < 0 || Array.Exists(arguments, argument => argument == TableCatalog.Count || argument.Arguments.Length > 0)
            ? expr.With(arguments)
            : weights.Read(weights.Operations.Add(expr.With(arguments)));
    }
}
