using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>Finds the <see cref="Rate"/> of each real unknown that has one, the scalars and the shortest arrays first.</summary>
internal sealed class RateFinder
{
    // All pairs of rates are compared.
    private const int MostRates = 200;
    private const int LargestPredictor = 60, LargestArgument = 200;

    private readonly FactorGraph graph;
    private readonly HashSet<int> wanted = [];
    private readonly List<Rate> rates = [];
    private int room;

    private RateFinder(FactorGraph graph) => this.graph = graph;

    private Node[] Nodes => graph.Nodes.Nodes;

    public static Rate[] Find(FactorGraph graph)
    {
        var finder = new RateFinder(graph);
        var reals = graph.Unknowns.Where(unknown => !unknown.IsInteger && unknown.Slot == unknown.Node);
        foreach (var unknown in reals.OrderBy(unknown => graph.Nodes.VariableOf(unknown.Slot).Length).Take(MostRates))
        {
            if (unknown.Lower == 0)
            {
                bool isBounded = double.IsFinite(unknown.Upper);
                finder.Add(unknown.Slot, Expr.Variable(unknown.Slot) / (isBounded ? unknown.Upper : 1), isBounded);
            }
            else if (UnconstrainingTransform.Of(unknown).IsIdentity)
            {
                finder.wanted.Add(unknown.Slot);
            }
        }

        for (int i = 0; i < graph.Nodes.Order.Length && finder.wanted.Count > 0; i++)
        {
            foreach (var argument in finder.Nodes[graph.Nodes.Order[i]].Arguments)
            {
                finder.FindLinks(argument);
            }
        }

        return [.. finder.rates.Where(rate => rate.Solve(Expr.Variable(rate.Slot)) is not null)];
    }

    private static bool IsInverseLogit(Expr expr) => expr is
    {
        Op: Op.Divide,
        Arguments: [{ IsConstant: true, Value: 1 }, { Op: Op.Add, Arguments: [{ IsConstant: true, Value: 1 }, { Op: Op.Exp }] }],
    };

    private void Add(int slot, Expr value, bool isProbability) =>
        rates.Add(new Rate(slot, value, isProbability, Array.TrueForAll(Nodes[slot].Arguments, argument => argument.IsConstant)));

    /// <summary>
    /// An unknown takes the first link in which it stands. With covariates, that is the rate of one animal or site.
    /// </summary>
    private void FindLinks(Expr expr)
    {
        if (expr.Op == Op.Exp || IsInverseLogit(expr))
        {
            room = LargestPredictor;
            var value = OverUnknowns(expr);
            foreach (int slot in room < 0 ? [] : value.Variables().FindAll(wanted.Remove))
            {
                Add(slot, value, isProbability: expr.Op != Op.Exp);
            }
        }
        else if (expr.Size <= LargestArgument)
        {
            foreach (var argument in expr.Arguments)
            {
                FindLinks(argument);
            }
        }
    }

    /// <summary>It leaves no room if the expression is too long, or reads what is not a real unknown of the chain.</summary>
    private Expr OverUnknowns(Expr expr) => (room -= expr.Size) < 0 ? expr : expr.Substitute(node =>
    {
        if (graph.UnknownAt(node) is null && Nodes[node].Kind == NodeKind.Deterministic)
        {
            return OverUnknowns(Nodes[node].Definition);
        }

        room = graph.UnknownAt(node) is { IsInteger: false } ? room : -1;
        return null;
    });
}
