using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Rewrites expressions over nodes as expressions over slots. A deterministic node is replaced by its definition, unless
/// that would make the model quadratic in size; then it is stored, in a slot that is recomputed when its parents move.
/// </summary>
internal sealed class Inliner
{
    private const int DeepestRecursion = 12;
    private const int LargestSharedDefinition = 2000;
    private const int MostTelescopedTerms = 8;

    private readonly NodeGraph graph;
    private readonly HashSet<Origin> recursions;
    private readonly HashSet<Origin> storedStatements = [];
    private readonly Dictionary<int, Level> byInnovation;
    private readonly HashSet<int> levelNodes;
    private readonly Func<int, Expr?> replace;
    private readonly List<int> stored = [];
    private readonly Dictionary<int, Expr> storedDefinitions = [];
    private readonly Expr?[] inlined;
    private readonly int[] depths;
    private readonly int[] children;

    public Inliner(NodeGraph graph, bool[] informed, HashSet<Origin> recursions, IReadOnlyCollection<Level> levels)
    {
        (this.graph, this.recursions, replace) = (graph, recursions, Replace);
        byInnovation = levels.ToDictionary(level => level.Innovation);
        levelNodes = [.. levels.Select(level => level.Node)];
        inlined = new Expr?[graph.Nodes.Length];
        (depths, children) = (new int[inlined.Length], new int[inlined.Length]);
        int[] order = Array.FindAll(graph.Order, node => informed[node]);
        Action<int> count = parent => children[parent]++;
        foreach (int node in order)
        {
            foreach (var argument in graph.Nodes[node].Arguments)
            {
                argument.ForEachVariable(count);
            }
        }

        // A recursion that runs too deep is stored from its first node on, so that its nodes keep one shape.
        for (int i = 0; i < order.Length; i++)
        {
            Replace(order[i]);
            if (depths[order[i]] > DeepestRecursion && storedStatements.Add(graph.Nodes[order[i]].Origin!))
            {
                Array.Clear(inlined);
                Array.Clear(depths);
                stored.Clear();
                i = -1;
            }
        }
    }

    /// <summary>The stored nodes, each after those that it depends on.</summary>
    public IReadOnlyList<int> Stored => stored;

    public Expr DefinitionOfStored(int node) => storedDefinitions[node];

    /// <summary>The level that stands in for an unknown, if one does.</summary>
    public Level? LevelOf(int innovation) => byInnovation.GetValueOrDefault(innovation);

    /// <summary>Thread-safe for expressions over informed nodes, all of which are worked out at construction.</summary>
    public Expr Inline(Expr expr) => expr.Substitute(replace);

    /// <summary>Null for a node that is a slot.</summary>
    private Expr? Replace(int node)
    {
        if (graph.Nodes[node].Kind == NodeKind.Deterministic)
        {
            return levelNodes.Contains(node) ? null : inlined[node] ??= InlineDefinition(node);
        }

        return byInnovation.TryGetValue(node, out var level) ? inlined[node] ??= Inline(level.Inverse.Solution) : null;
    }

    private Expr InlineDefinition(int node)
    {
        var origin = graph.Nodes[node].Origin!;
        var expr = Inline(graph.Nodes[node].Definition);
        bool isLargeAndShared = expr.Size > LargestSharedDefinition && children[node] > 8;
        if (!expr.IsConstant && (storedStatements.Contains(origin) || isLargeAndShared))
        {
            stored.Add(node);
            storedDefinitions[node] = expr;
            return Expr.Variable(node);
        }

        if (!recursions.Contains(origin))
        {
            return expr;
        }

        // A running total of differences telescopes: R[t] <- R[t - 1] + (S[t - 1] - S[t]) never grows.
        if (expr.Size < LargestSharedDefinition && new LinearForm(expr) is { Terms.Count: <= MostTelescopedTerms } sum
            && sum.Terms.All(term => term.Part.Op == Op.Variable))
        {
            return sum.ToExpr();
        }

        depths[node] = 1 + graph.Nodes[node].Definition.Variables().Select(parent => depths[parent]).DefaultIfEmpty().Max();
        return expr;
    }
}
