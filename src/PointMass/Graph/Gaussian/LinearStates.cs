using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Some normal unknowns, and how each informed node depends on them: not at all, linearly, or otherwise.</summary>
internal sealed class LinearStates
{
    // An expression's width is 0 if it reads no state, a bound on its number of terms if it is linear, and else this.
    private const int Nonlinear = int.MaxValue, WorthRemembering = 64, MostArrays = 24;

    private readonly int[] widths;
    private readonly Dictionary<Expr, int> known = [];

    private LinearStates(NodeGraph graph, int[] states)
    {
        (Graph, States, widths) = (graph, states, new int[graph.Nodes.Length]);
        Array.ForEach(states, state => widths[state] = 1);
        var (reached, rows) = (new HashSet<int[]>(), new List<int>());
        foreach (int index in graph.Order.Where(node => graph.Informed[node]))
        {
            var node = graph.Nodes[index];
            if (node.Law is null)
            {
                int width = WidthOf(node.Definition);
                bool isStep = width is > 0 and < Nonlinear && graph.Recursions.Contains(node.Origin!);
                (widths[index], Widest) = isStep ? (1, Math.Max(Widest, width)) : (width, Widest);
            }
            else if (node.Law is PrecisionRowLaw row)
            {
                rows.Add(index);
                reached.UnionWith(Reads(index) || Reads(node.Arguments[0]) || Reads(node.Arguments[3]) ? [row.Vector] : []);
            }
            else if (Reads(index) || Array.Exists(node.Arguments, Reads))
            {
                Sort(index);
            }
        }

        rows.FindAll(node => reached.Contains(((PrecisionRowLaw)graph.Nodes[node].Law!).Vector)).ForEach(Sort);
        HasRows = reached.Count > 0;
        IsNormal &= reached.All(vector => Array.TrueForAll(vector, node => graph.Nodes[node].Law is PrecisionRowLaw))
            && !Others.Exists(node => graph.Nodes[node].Law is PrecisionRowLaw);
    }

    public NodeGraph Graph { get; }

    public int[] States { get; }

    /// <summary>The states, and the observations that are normal about a linear function of them.</summary>
    public List<int> Normal { get; } = [];

    /// <summary>The other nodes whose laws read the states.</summary>
    public List<int> Others { get; } = [];

    /// <summary>Whether the states are jointly normal, given the other unknowns.</summary>
    public bool IsNormal { get; private set; } = true;

    /// <summary>Whether some of the normal nodes are rows of a precision matrix.</summary>
    public bool HasRows { get; }

    /// <summary>About the most states in one term, or in one step of a recursion.</summary>
    public int Widest { get; private set; }

    public IEnumerable<Variable> Arrays => States.Select(Graph.VariableOf).Distinct();

    /// <summary>
    /// Takes arrays of normal unknowns, series first and then the largest, for as long as they stay jointly normal. So in a
    /// factor model it takes the factors and the means, but not the loadings. Null if there are none.
    /// </summary>
    /// <param name="graph">The model.</param>
    /// <param name="allowsOthers">Whether laws that are not linear and normal may read them.</param>
    /// <param name="mayTake">Which nodes may be states.</param>
    public static LinearStates? Find(NodeGraph graph, bool allowsOthers, Func<int, bool> mayTake)
    {
        bool IsCandidate(int node) =>
            graph.Informed[node] && graph.Nodes[node] is { Kind: NodeKind.Unknown, Law: NormalLaw or PrecisionRowLaw }
                && mayTake(node);
        var arrays = graph.Variables.ToDictionary(array => array.First, array => array.Nodes.Where(IsCandidate).ToArray());
        var candidates = arrays.Values.Where(own => own.Length > 0).ToList();
        var series = candidates.Count > 1 ? SeriesOf(graph) : _ => false;
        LinearStates? best = null;
        foreach (int[] array in candidates.OrderByDescending(own => (series(own[^1]), own.Length)).Take(MostArrays))
        {
            // An unknown whose law reads the states must be one of them, as a level must if its slope is.
            for (int[] added = best?.Reads(array[0]) == true ? [] : array, states = best?.States ?? []; added.Length > 0;)
            {
                var tried = new LinearStates(graph, states = [.. states.Union(added).Order()]);
                best = tried.IsNormal && (allowsOthers || tried.Others.Count == 0) ? tried : best;
                added = best != tried && tried.Others.Count > 0 && tried.Others.TrueForAll(IsCandidate)
                    ? [.. tried.Others.Select(node => graph.VariableOf(node).First).Distinct().SelectMany(first => arrays[first])]
                    : [];
                added = [.. added.Except(states)];
            }
        }

        return best;
    }

    /// <summary>Whether a node's statement reads its own earlier nodes, or those of a long vector.</summary>
    public static Func<int, bool> SeriesOf(NodeGraph graph)
    {
        // The unknowns behind a matrix share their statement with it, and are no series.
        var recurrent = Ancestry.OnCycles(Ancestry.ParentStatements(graph, node => graph.Informed[node]));
        return node => recurrent.Contains(graph.Nodes[node].Origin!)
            && (graph.Nodes[node].Law is PrecisionRowLaw || !graph.VariableOf(node).IsHidden);
    }

    public bool Reads(int node) => widths[node] > 0;

    public bool Reads(Expr expr) => WidthOf(expr) > 0;

    /// <summary>Whether a node is a linear function of the states, other than one of them.</summary>
    public bool IsCombination(int node) => widths[node] is > 0 and < Nonlinear && Graph.Nodes[node].Law is null;

    /// <summary>Whether an expression reads the states, and is linear in them.</summary>
    public bool IsCombination(Expr expr) => WidthOf(expr) is > 0 and < Nonlinear;

    private void Sort(int node)
    {
        if ((Reads(node) || Graph.Nodes[node].Kind == NodeKind.Observed) && WidthOfTerm(node) is < Nonlinear and int width)
        {
            Widest = Math.Max(Widest, width);
            Normal.Add(node);
        }
        else if (Reads(node))
        {
            IsNormal = false;
        }
        else
        {
            Others.Add(node);
        }
    }

    /// <summary>That of a node's deviation, if its law is normal and reads the states in no other way.</summary>
    private int WidthOfTerm(int node)
    {
        // A long series has millions of plain ones, for which no expression need be made.
        if (Graph.Nodes[node] is { Law: NormalLaw, Arguments: [var mean, var precision] })
        {
            return WidthOf(mean) is < Nonlinear and int width && !Reads(precision) ? width + widths[node] : Nonlinear;
        }

        return NormalTerm.Of(Graph, node) is { } term && !Reads(term.Precision) && !Reads(term.LogConstant)
            ? WidthOf(term.Deviation)
            : Nonlinear;
    }

    private int WidthOf(Expr expr)
    {
        if (expr.Arguments.Length == 0)
        {
            return expr.IsConstant ? 0 : widths[expr.Index];
        }

        if (expr.Size > WorthRemembering && known.TryGetValue(expr, out int width))
        {
            return width;
        }

        if (expr.Op is Op.Add or Op.Subtract or Op.Multiply or Op.Divide)
        {
            int a = WidthOf(expr.Arguments[0]), b = WidthOf(expr.Arguments[1]);
            bool bends = expr.Op == Op.Multiply ? a > 0 && b > 0 : expr.Op == Op.Divide && b > 0;
            width = bends || Math.Max(a, b) == Nonlinear ? Nonlinear : Math.Min(a + b, States.Length);
        }
        else
        {
            width = expr.Op == Op.Negate ? WidthOf(expr.Arguments[0]) : Array.Exists(expr.Arguments, Reads) ? Nonlinear : 0;
        }

        if (expr.Size > WorthRemembering)
        {
            known[expr] = width;
        }

        return width;
    }
}
