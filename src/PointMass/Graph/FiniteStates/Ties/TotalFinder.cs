using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Finds the long sums of discrete states in a model, with no other unknown in them, that the data depend on.</summary>
internal sealed class TotalFinder
{
    // With fewer, one state makes too much difference to the total for a forecast to stand in for it.
    private const int FewestTerms = 16;

    private const int MostTotals = 400, MostTerms = 10_000_000, WorthRemembering = 200;

    private readonly OperationGraph merged;
    private readonly Dictionary<int, int> numberOfSlot = [];
    private readonly HashSet<Expr> searched = [];

    // By node: the number of states that it is made of, or -1 if it reads any other unknown.
    private readonly int[] terms;

    public TotalFinder(NodeGraph graph)
    {
        bool[] informed = graph.Informed;
        (merged, terms) = (new OperationGraph(graph.Nodes.Length), new int[graph.Nodes.Length]);
        foreach (int index in graph.Order)
        {
            ref readonly var node = ref graph.Nodes[index];
            terms[index] = !informed[index] ? -1
                : node.Kind == NodeKind.Deterministic ? TermsOf(node.Definition)
                : node.Law!.IsDiscrete ? 1 : -1;
            foreach (var argument in informed[index] && Totals.Count <= MostTotals ? node.Arguments : [])
            {
                Search(argument);
            }
        }
    }

    /// <summary>The distinct totals.</summary>
    public List<(Expr Sum, int Terms)> Totals { get; } = [];

    /// <summary>For each place where a total is written, its number.</summary>
    public Dictionary<Expr, int> Numbers { get; } = [];

    public bool HasFew => Totals.Count is > 0 and <= MostTotals;

    private int TermsOf(Expr expr)
    {
        int total = expr.Op == Op.Variable ? terms[expr.Index] : expr.Size > MostTerms || expr.Op == Op.Select ? -1 : 0;
        for (int i = 0; i < expr.Arguments.Length && total >= 0; i++)
        {
            total = TermsOf(expr.Arguments[i]) is >= 0 and int own ? Math.Min(MostTerms, total + own) : -1;
        }

        return total;
    }

    private void Search(Expr expr)
    {
        if (expr.Size < (2 * FewestTerms) - 1 || (expr.Size > WorthRemembering && !searched.Add(expr)))
        {
            return;
        }

        if (expr.Op == Op.Add && TermsOf(expr) is >= FewestTerms and int count)
        {
            if (numberOfSlot.TryAdd(merged.Add(expr), Totals.Count))
            {
                Totals.Add((expr, count));
            }

            Numbers[expr] = numberOfSlot[merged.Add(expr)];
            return;
        }

        foreach (var argument in expr.Arguments)
        {
            Search(argument);
        }
    }
}
