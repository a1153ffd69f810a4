using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>A deterministic node that the chain holds in place of the innovation that drives it.</summary>
/// <param name="Node">The deterministic node, such as <c>logN[t + 1]</c>.</param>
/// <param name="Innovation">The unknown that it replaces, such as <c>r[t]</c>.</param>
/// <param name="Definition">The level in terms of the innovation.</param>
/// <param name="Inverse">The innovation in terms of the level.</param>
internal sealed record Level(int Node, int Innovation, Expr Definition, Inversion Inverse);

/// <summary>
/// Changes variables from innovations to levels. With <c>x[t] &lt;- x[t - 1] + r[t]</c> every r touches all later data; in
/// terms of x the same posterior is a Markov series. Each level depends only on earlier ones, and no innovation is solved
/// for in terms of itself, so the change is triangular and its Jacobian is the product of the levels' own.
/// </summary>
internal sealed class Levels
{
    private const int LargestDefinition = 2000;

    // A density of more innovations than this would tie together too many levels for any grid.
    private const int MostTiedInnovations = 3;

    private readonly NodeGraph graph;
    private readonly bool[] isWhole, informed;
    private readonly HashSet<Origin> recursions;
    private readonly Dictionary<Variable, bool> tiedElsewhere = [];
    private readonly HashSet<int> spoken = [];
    private readonly HashSet<Origin> hopeful = [];
    private readonly Dictionary<int, Level> byNode = [];

    private Levels(NodeGraph graph, bool[] informed, HashSet<Origin> recursions)
    {
        (this.graph, this.informed, this.recursions) = (graph, informed, recursions);
        isWhole = new bool[graph.Nodes.Length];
        foreach (int node in graph.Order)
        {
            isWhole[node] = graph.Nodes[node].Law?.IsDiscrete ?? IsWhole(graph.Nodes[node].Definition);
        }
    }

    public static IReadOnlyCollection<Level> Find(NodeGraph graph, bool[] informed, HashSet<Origin> recursions)
    {
        if (recursions.Count == 0)
        {
            return [];
        }

        var levels = new Levels(graph, informed, recursions);
        var statements = graph.Order
            .Where(node => informed[node] && graph.Nodes[node].Kind == NodeKind.Deterministic)
            .Where(node => recursions.Contains(graph.Nodes[node].Origin!))
            .Where(node => !graph.VariableOf(node).IsHidden)
            .GroupBy(node => graph.Nodes[node].Origin!, (_, nodes) => nodes.ToArray())
            .ToList();

        var withInnovations = statements.Where(nodes => levels.Ambiguity(nodes) < int.MaxValue);
        levels.hopeful.UnionWith(withInnovations.Select(nodes => graph.Nodes[nodes[0]].Origin!));

        // A statement with one choice goes first: S takes the infections, which leaves the recoveries to I.
        while (statements.MinBy(levels.Ambiguity) is { } next)
        {
            statements.Remove(next);
            levels.Claim(next);
        }

        return levels.IsCircular() ? [] : levels.byNode.Values;
    }

    /// <summary>Whether writing an innovation in terms of slots would lead back to it.</summary>
    private bool IsCircular()
    {
        var solutions = byNode.Values.ToDictionary(level => level.Innovation, level => level.Inverse.Solution);
        var (entered, finished) = (new bool[isWhole.Length], new bool[isWhole.Length]);
        var open = new Stack<int>(solutions.Keys);
        while (open.TryPeek(out int node))
        {
            if (entered[node])
            {
                finished[open.Pop()] = true;
                continue;
            }

            entered[node] = true;
            bool isInlined = graph.Nodes[node].Kind == NodeKind.Deterministic && !byNode.ContainsKey(node);
            var rewritten = isInlined ? graph.Nodes[node].Definition : solutions.GetValueOrDefault(node);
            foreach (int parent in rewritten?.Variables() ?? [])
            {
                if (entered[parent] && !finished[parent])
                {
                    return true;
                }

                open.Push(parent);
            }
        }

        return false;
    }

    private int Ambiguity(int[] statement)
    {
        int direct = graph.Nodes[statement[^1]].Definition.Variables().Count(IsFreeInnovation);
        return direct == 0 ? int.MaxValue : direct;
    }

    private bool IsFreeInnovation(int node) =>
        graph.Nodes[node].Kind == NodeKind.Unknown && !spoken.Contains(node)
            && graph.VariableOf(node) is { IsHidden: false, Length: > 1 };

    /// <summary>
    /// Whether some density, such as a row of a table of recaptures, depends on many of an array's elements without going
    /// through a recursion. In terms of levels it would be dearer still, and the levels would be no Markov series.
    /// </summary>
    private bool IsTiedElsewhere(Variable innovations)
    {
        if (tiedElsewhere.TryGetValue(innovations, out bool isTied))
        {
            return isTied;
        }

        var (sources, found) = (new Dictionary<int, int[]>(), new HashSet<int>());
        Action<int> gather = parent =>
        {
            bool isElement = parent >= innovations.First && parent < innovations.First + innovations.Length;
            found.UnionWith(isElement ? [parent] : sources.GetValueOrDefault(parent) ?? []);
        };
        foreach (int node in graph.Order.Where(node => informed[node] && !recursions.Contains(graph.Nodes[node].Origin!)))
        {
            found.Clear();
            Array.ForEach(graph.Nodes[node].Arguments, argument => argument.ForEachVariable(gather));
            if (found.Count > MostTiedInnovations)
            {
                return tiedElsewhere[innovations] = true;
            }

            if (found.Count > 0 && graph.Nodes[node].Kind == NodeKind.Deterministic)
            {
                sources[node] = [.. found];
            }
        }

        return tiedElsewhere[innovations] = false;
    }

    private void Claim(int[] statement)
    {
        var origin = graph.Nodes[statement[0]].Origin!;
        var definitions = Array.ConvertAll(statement, node => Expand(graph.Nodes[node].Definition, origin, depth: 0));
        if (Array.Exists(definitions, definition => definition is null))
        {
            return;
        }

        var variables = Array.ConvertAll(definitions, definition => definition!.Variables());
        var uses = variables.SelectMany(used => used).CountBy(node => node).ToDictionary();
        int before = byNode.Count;
        for (int i = 0; i < statement.Length; i++)
        {
            var own = graph.VariableOf(statement[i]);
            var innovations = variables[i]
                .Where(node => uses[node] == 1 && IsFreeInnovation(node) && graph.VariableOf(node) != own)
                .Where(node => !IsTiedElsewhere(graph.VariableOf(node))).ToList();
            foreach (int innovation in innovations
                .OrderBy(node => innovations.Count > 1 && IsReadByAny(node, variables[i], origin)).ThenBy(FollowsItself))
            {
                var inverse = Inversion.Solve(definitions[i]!, innovation, Expr.Variable(statement[i]), IsNeverZero);
                if (inverse is not null && (!isWhole[innovation] || (inverse.IsShift && isWhole[statement[i]])))
                {
                    byNode[statement[i]] = new Level(statement[i], innovation, definitions[i]!, inverse);
                    break;
                }
            }
        }

        if (byNode.Count > before)
        {
            spoken.UnionWith(uses.Keys);
        }
    }

    /// <summary>A definition in terms of unknowns and of nodes that are or may become levels; null if it keeps growing.</summary>
    private Expr? Expand(Expr definition, Origin statement, int depth)
    {
        bool failed = depth > 16;
        var expanded = definition.Substitute(parent =>
        {
            if (failed || graph.Nodes[parent] is not { Kind: NodeKind.Deterministic } node
                || node.Origin == statement || hopeful.Contains(node.Origin!) || byNode.ContainsKey(parent))
            {
                return null;
            }

            var inner = Expand(node.Definition, statement, depth + 1);
            failed = inner is null;
            return inner;
        });
        return failed || expanded.Size > LargestDefinition ? null : expanded;
    }

    /// <summary>
    /// Whether the law of another flow of the same step reads a flow, as that of deaths among those who have not recovered does.
    /// A level that took its place could not be simulated forward, since it would wait for that other flow.
    /// </summary>
    private bool IsReadByAny(int flow, List<int> others, Origin statement) => others.Exists(other =>
        graph.Nodes[other].Kind == NodeKind.Unknown
        && Array.Exists(graph.Nodes[other].Arguments, argument => Expand(argument, statement, depth: 0)?.Uses(flow) == true));

    /// <summary>A slope that is a series in its own right is the last choice.</summary>
    private bool FollowsItself(int node)
    {
        var variable = graph.VariableOf(node);
        var parents = graph.Nodes[node].Arguments.SelectMany(argument => argument.Variables());
        return parents.Any(parent => graph.VariableOf(parent) == variable);
    }

    /// <summary>True only of what is provably zero with probability 0.</summary>
    private bool IsNeverZero(Expr expr) => expr.Op switch
    {
        Op.Constant => expr.Value != 0,
        Op.Exp => true,
        Op.Multiply or Op.Divide or Op.Negate or Op.Square or Op.Sqrt or Op.Abs => Array.TrueForAll(expr.Arguments, IsNeverZero),
        Op.Power => IsNeverZero(expr.Arguments[0]),
        _ => IsContinuous(expr) || RangeOf(expr) is { Least: > 0 } or { Greatest: < 0 },
    };

    private ValueRange RangeOf(Expr expr) => (expr.Op, expr.Arguments) switch
    {
        (Op.Constant, _) => new(expr.Value, expr.Value),
        (Op.Variable, _) => ValueRange.Of(graph.Nodes[expr.Index]),
        (_, [var only]) => ValueRange.Of(expr.Op, RangeOf(only), ValueRange.Unknown),
        (_, [var a, var b]) => ValueRange.Of(expr.Op, RangeOf(a), RangeOf(b)),
        (Op.Select, [_, var a, var b]) when (RangeOf(a), RangeOf(b)) is var (first, second) =>
            new(Math.Min(first.Least, second.Least), Math.Max(first.Greatest, second.Greatest)),
        _ => ValueRange.Unknown,
    };

    /// <summary>
    /// True only of what provably takes no one value with any probability. Two parts that share a variable might cancel over a
    /// whole region, as in <c>x + abs(x)</c>.
    /// </summary>
    private bool IsContinuous(Expr expr) => (expr.Op, expr.Arguments) switch
    {
        (Op.Variable, _) =>
            !isWhole[expr.Index] && (graph.Nodes[expr.Index].Kind == NodeKind.Unknown || byNode.ContainsKey(expr.Index)),
        (Op.Negate or Op.Square or Op.Sqrt or Op.Abs or Op.Exp or Op.Log, [var only]) => IsContinuous(only),
        (Op.Power, [var root, { IsConstant: true, Value: not 0 }]) => IsContinuous(root),
        (Op.Add or Op.Subtract, [var a, var b]) => (IsContinuous(a) || IsContinuous(b)) && AreUnrelated(a, b),
        (Op.Multiply or Op.Divide, [var a, var b]) =>
            (IsContinuous(a) || IsContinuous(b)) && AreUnrelated(a, b) && IsNeverZero(a) && IsNeverZero(b),
        _ => false,
    };

    /// <summary>Whether two expressions read different slots, neither of which is a function of the other's.</summary>
    private bool AreUnrelated(Expr a, Expr b) => a.IsConstant || b.IsConstant
        || (!a.Variables().Intersect(b.Variables()).Any()
            && (a + b).Variables().TrueForAll(node => graph.Nodes[node].Kind == NodeKind.Unknown || byNode.ContainsKey(node)));

    private bool IsWhole(Expr expr) => expr.Op switch
    {
        Op.Constant => double.IsInteger(expr.Value),
        Op.Variable => isWhole[expr.Index],
        Op.Floor or Op.Less or Op.LessOrEqual or Op.Equal => true,
        Op.Add or Op.Subtract or Op.Multiply or Op.Negate or Op.Min or Op.Max or Op.Abs =>
            expr.Size <= LargestDefinition && Array.TrueForAll(expr.Arguments, IsWhole),
        _ => false,
    };

    public sealed class Rewrite : IRewrite
    {
        public FactorGraph Apply(Draft draft, Func<Draft, FactorGraph> rest) =>
            draft.Nodes.Recursions.Count > 0
            && Find(draft.Nodes, draft.Remaining, draft.Nodes.Recursions) is { Count: > 0 } levels
            && draft.Switches.Uses(Mechanism.Levels)
                ? rest(draft with { Levels = levels })
                : rest(draft);
    }
}
