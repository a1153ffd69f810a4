using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Filtering;

/// <summary>
/// The numbers that filters read and that depend on the parameters alone. They are computed once for each draw of those, into the
/// places after the graph's nodes and the record's.
/// </summary>
internal sealed class Inputs(FilterPlan plan)
{
    private readonly List<Expr> exprs = [];
    private readonly Dictionary<Expr, int> places = [];
    private readonly int first = plan.Graph.Nodes.Length + plan.Outputs;

    public int PlaceOf(Expr expr)
    {
        if (expr.Op == Op.Variable)
        {
            return expr.Index;
        }

        if (places.TryAdd(expr, first + exprs.Count))
        {
            exprs.Add(expr);
        }

        return places[expr];
    }

    /// <summary>Room for the nodes and for the inputs so far, with the constants filled in.</summary>
    public double[] NewValues() =>
        [.. plan.Graph.KnownValues(), .. new double[plan.Outputs], .. exprs.Select(expr => expr.Value)];

    /// <summary>Computes the others from the parameters.</summary>
    public ForwardProgram NewProgram()
    {
        var program = new ForwardProgram();
        for (int i = 0; i < exprs.Count; i++)
        {
            if (!exprs[i].IsConstant)
            {
                program.Assign(first + i, exprs[i]);
            }
        }

        return program;
    }
}
