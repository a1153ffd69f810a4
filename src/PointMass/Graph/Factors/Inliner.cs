using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Rewrites expressions over nodes as expressions over slots. A deterministic node is replaced by its definition, unless it is
/// cheaper to share: then its operations are stored, in slots that are recomputed when what they read moves.
/// </summary>
internal sealed class Inliner
{
    private const int DeepestRecursion = 12, SmallestStoredArgument = 8;
    private const int LargestTelescopedSum = 2000, MostTelescopedTerms = 8;

    private readonly NodeGraph graph;
    private readonly HashSet<Origin> recursions;
    private readonly HashSet<Origin> storedStatements = [];
    private readonly Dictionary<int, Level> byInnovation;
    private readonly HashSet<int> levelNodes;
    private readonly Func<int, Expr?> replace;
    private readonly Dictionary<(int Node, int Position), Expr> storedArguments = [];
    private readonly Expr?[] inlined;
    private readonly int[] depths, uses;
    private readonly bool[] isState;
    private readonly int? mostInputs;

    public Inliner(
        NodeGraph graph, bool[] informed, HashSet<Origin> recursions, IReadOnlyCollection<Level> levels, int? mostInputs = null)
    {
        (this.graph, this.recursions, this.mostInputs, replace) = (graph, recursions, mostInputs, Replace);
        byInnovation = levels.ToDictionary(level => level.Innovation);
        levelNodes = [.. levels.Select(level => level.Node)];
        isState = StateNodes.Find(graph, informed, levels);
        (inlined, depths, uses) = (new Expr?[isState.Length], new int[isState.Length], new int[isState.Length]);
        int[] order = Array.FindAll(graph.Order, node => informed[node]);
        Action<int> count = parent => uses[parent]++;
        foreach (int node in order)
        {
            foreach (var argument in graph.Nodes[node].Arguments)
            {
                argument.ForEachVariable(count);
            }
        }

        do
        {
            Array.Clear(inlined);
            Array.Clear(depths);
            Stored = new OperationGraph(graph.Nodes.Length + 1);
            InlineParameterArithmetic(node =>
                informed[node] && !isState[node] && graph.Nodes[node].Kind == NodeKind.Deterministic);
        }
        while (!TryInlineStateArithmetic(order));
        StoreLargeArguments(Array.FindAll(order, node => graph.Nodes[node].Law is not null));
    }

    /// <summary>
    /// The shared arithmetic. Its first slot follows the nodes' and one spare. Whoever adds to it last finishes it.
    /// </summary>
    public OperationGraph Stored { get; }

    /// <summary>The level that stands in for an unknown, if one does.</summary>
    public Level? LevelOf(int innovation) => byInnovation.GetValueOrDefault(innovation);

    /// <summary>Thread-safe for expressions over informed nodes, all of which are worked out at construction.</summary>
    public Expr Inline(Expr expr) => expr.Substitute(replace);

    /// <summary>The arguments of an informed node's law, over slots.</summary>
    public Expr[] ArgumentsOf(int node)
    {
        var arguments = new Expr[graph.Nodes[node].Arguments.Length];
        for (int position = 0; position < arguments.Length; position++)
        {
            arguments[position] =
                storedArguments.GetValueOrDefault((node, position)) ?? Inline(graph.Nodes[node].Arguments[position]);
        }

        return arguments;
    }

    /// <summary>
    /// The slots that may be read through a law's argument, a level, a recursion or a scalar node. Other stored nodes are only
    /// steps on the way to these. They are looked for only when the list is read, which a small model never does.
    /// </summary>
    public IEnumerable<int> SlotsInUse()
    {
        var isAskedFor = new bool[inlined.Length];
        Action<int> ask = node => isAskedFor[node] = true;
        for (int node = 0; node < inlined.Length; node++)
        {
            var own = graph.Nodes[node];
            isAskedFor[node] |= inlined[node] is not null
                && (own.Law is not null || recursions.Contains(own.Origin!) || graph.VariableOf(node).Length == 1);
            foreach (var argument in own.Law is not null ? own.Arguments : [])
            {
                argument.ForEachVariable(ask);
            }
        }

        foreach (var level in byInnovation.Values)
        {
            Expr[] parts = [level.Definition, level.Inverse.Solution, level.Inverse.LogJacobian];
            Array.ForEach(parts, part => part.ForEachVariable(ask));
        }

        var slots = new List<int>();
        Action<int> add = slots.Add;
        foreach (var value in inlined.Where((_, node) => isAskedFor[node]).Concat(storedArguments.Values))
        {
            value?.ForEachVariable(add);
        }

        foreach (int slot in slots)
        {
            yield return slot;
        }
    }

    /// <summary>A statement is stored whole or not at all, so that the factors which use it keep one shape.</summary>
    private void InlineParameterArithmetic(Func<int, bool> isParameterArithmetic)
    {
        // A statement has more ancestors than those that it refers to. Statements of one recursion have the same.
        var parents = Ancestry.ParentStatements(graph, isParameterArithmetic);
        var ranks =
            parents.Keys.ToDictionary(origin => origin, origin => Ancestry.Reached(parents, origin).Union([origin]).Count());
        var recursive = Ancestry.OnCycles(parents);
        foreach (var rank in graph.Order.Where(isParameterArithmetic).GroupBy(node => ranks[OriginOf(node)])
            .OrderBy(rank => rank.Key))
        {
            foreach (int node in rank.Where(node => recursive.Contains(OriginOf(node))))
            {
                inlined[node] = Stored.Store(Inline(graph.Nodes[node].Definition));
            }

            foreach (var statement in rank.Where(node => !recursive.Contains(OriginOf(node))).GroupBy(OriginOf))
            {
                var instances =
                    statement.Select(node => (Value: Inline(graph.Nodes[node].Definition), Uses: uses[node])).ToList();
                bool pays = PaysForParameters(instances);
                foreach (var (node, (value, _)) in statement.Zip(instances))
                {
                    inlined[node] = pays ? Stored.Store(value) : value;
                }
            }
        }
    }

    /// <summary>
    /// Fails on finding a recursion that runs too deep, or a table. The next try stores that statement from its first node on.
    /// </summary>
    private bool TryInlineStateArithmetic(int[] order)
    {
        foreach (int node in order)
        {
            Replace(node);
            if (depths[node] > DeepestRecursion && storedStatements.Add(OriginOf(node)))
            {
                return false;
            }
        }

        var statements = order.Where(node => isState[node] && inlined[node] is { Size: > StorageCosts.LargestTrivial })
            .GroupBy(OriginOf, node => inlined[node]!);
        return statements.FirstOrDefault(IsTable) is not { } table || !storedStatements.Add(table.Key);
    }

    /// <summary>A law's argument is weighed as a deterministic node would be.</summary>
    private void StoreLargeArguments(int[] stochastic)
    {
        List<(int Node, int Position, Expr Value)> ofStates = [], ofParameters = [];

        // A factor's routine keeps what it computed from slots that have not changed, but warm-up changes the forecasts
        // themselves.
        HashSet<int> readForecasts = graph.Ties is { } ties ? [.. ties.Readers, .. ties.Tilts] : [];
        foreach (int node in stochastic)
        {
            var arguments = graph.Nodes[node].Arguments;
            for (int position = 0; position < arguments.Length; position++)
            {
                if (arguments[position].Arguments.Length == 0 || Inline(arguments[position]) is not { IsConstant: false } value
                    || !(value.Size > SmallestStoredArgument || readForecasts.Contains(node)))
                {
                    continue;
                }

                if (readForecasts.Contains(node))
                {
                    StoreArgumentIf(true, node, position, value);
                }
                else if (arguments[position].Variables().Exists(IsState))
                {
                    ofStates.Add((node, position, value));
                }
                else if (value.Variables() is { Count: > 1 } slots && slots.TrueForAll(slot => slot >= Stored.FirstSlot))
                {
                    // It reads nothing but stored operations, so no unknown loses a move by it.
                    StoreArgumentIf(true, node, position, value);
                }
                else if (value.Size > StorageCosts.LargestTrivial)
                {
                    ofParameters.Add((node, position, value));
                }
            }
        }

        foreach (var statement in ofStates.GroupBy(argument => OriginOf(argument.Node)))
        {
            bool isTable = IsTable(statement.Select(argument => argument.Value));
            foreach (var (node, position, value) in statement)
            {
                StoreArgumentIf(isTable || PaysForStates(value, uses: 1), node, position, value);
            }
        }

        foreach (var statement in ofParameters.GroupBy(argument => OriginOf(argument.Node)))
        {
            bool pays = PaysForParameters([.. statement.Select(argument => (argument.Value, 1))]);
            foreach (var (node, position, value) in statement)
            {
                StoreArgumentIf(pays, node, position, value);
            }
        }
    }

    private void StoreArgumentIf(bool pays, int node, int position, Expr value)
    {
        if (pays)
        {
            storedArguments[(node, position)] = Stored.Store(value);
        }
    }

    private bool PaysForParameters(List<(Expr Value, int Uses)> instances) =>
        StorageCosts.PaysForParameters(instances, Stored.SlotCount) || instances.Exists(own => ReadsTooMany(own.Value));

    private bool PaysForStates(Expr value, int uses) => StorageCosts.PaysForStates(value, uses, IsState) || ReadsTooMany(value);

    private bool ReadsTooMany(Expr value) => mostInputs is not null && value.Variables().Count > mostInputs;

    private bool IsTable(IEnumerable<Expr> instances) => StorageCosts.PaysForTableOfStates(instances, Stored.FirstSlot);

    private bool IsState(int slot) => slot < isState.Length && isState[slot];

    private Origin OriginOf(int node) => graph.Nodes[node].Origin!;

    /// <summary>Null for a node that is a slot.</summary>
    private Expr? Replace(int node)
    {
        if (graph.Nodes[node].Kind == NodeKind.Deterministic)
        {
            return levelNodes.Contains(node) ? null : inlined[node] ??= InlineState(node);
        }

        return byInnovation.TryGetValue(node, out var level) ? inlined[node] ??= Inline(level.Inverse.Solution) : null;
    }

    private Expr InlineState(int node)
    {
        var (origin, expr) = (OriginOf(node), Inline(graph.Nodes[node].Definition));
        if (storedStatements.Contains(origin) || PaysForStates(expr, uses[node]))
        {
            return Stored.Store(expr);
        }

        if (!recursions.Contains(origin))
        {
            return expr;
        }

        // A running total of differences telescopes: R[t] <- R[t - 1] + (S[t - 1] - S[t]) never grows.
        if (expr.Size < LargestTelescopedSum && new LinearForm(expr) is { Terms.Count: <= MostTelescopedTerms } sum
            && sum.Terms.All(term => term.Part.Op == Op.Variable))
        {
            return sum.ToExpr();
        }

        depths[node] = 1 + graph.Nodes[node].Definition.Variables().Select(parent => depths[parent]).DefaultIfEmpty().Max();
        return expr;
    }
}
