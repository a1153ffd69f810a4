using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Filtering;

/// <summary>
/// The nodes that a filter carries: the states, and the recursions that they drive. Any other node that depends on them is
/// written out where it is used.
/// </summary>
internal sealed class CarriedNodes
{
    private readonly NodeGraph graph;
    private readonly bool[] isRandom, isCarried;
    private readonly Dictionary<int, Expr> definitions = [];
    private readonly Dependence dependence;

    public CarriedNodes(NodeGraph graph, StateChoice states)
    {
        (this.graph, isRandom) = (graph, states.IsRandom);
        var recursions = Ancestry.Recursions(graph, isRandom);
        isCarried =
            [.. graph.Nodes.Select((own, node) => states.IsState[node] || (isRandom[node] && recursions.Contains(own.Origin!)))];
        dependence = new(node => node < 0 || isRandom[node] ? 1 : 0);
    }

    /// <summary>Whether an expression reads a carried node, or a negative variable, which a filter supplies itself.</summary>
    public bool Varies(Expr expr) => expr.Op == Op.Variable
        ? expr.Index < 0 || isRandom[expr.Index]
        : !expr.IsConstant && dependence.MaskOf(expr) != 0;

    /// <summary>The same value, in terms of parameters and carried nodes.</summary>
    /// <exception cref="NoFilterException">It reads a matrix function of the states.</exception>
    public Expr WriteOut(Expr expr) => expr.Substitute(node => !isRandom[node] || isCarried[node] ? null
        : definitions.TryGetValue(node, out var known) ? known
        : definitions[node] = DefinitionOf(node));

    /// <inheritdoc cref="WriteOut"/>
    public Expr DefinitionOf(int node) => graph.Nodes[node].Definition is { Op: Op.Result } or { Function.Matrix: not null }
        ? throw new NoFilterException($"a large matrix at {graph.Nodes[node].Origin!.Place} depends on the states")
        : WriteOut(graph.Nodes[node].Definition);

    /// <summary>The carried nodes that expressions read, once they are written out.</summary>
    public int[] ReadBy(params Expr[] exprs)
    {
        List<int> found = [];
        Array.ForEach(exprs, expr => expr.ForEachVariable(node =>
        {
            if (isCarried[node])
            {
                found.Add(node);
            }
        }));
        return [.. found.Distinct()];
    }

    /// <summary>An inner product as plain arithmetic, which is all that a filter evaluates; anything else as it is.</summary>
    public static Expr Plain(Expr expr) => expr.Function == ScalarFunction.Dot
        ? Expr.Sum([.. expr.Arguments.Chunk(2).Select(pair => pair[0] * pair[1])])
        : expr;
}
