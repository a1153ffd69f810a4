using PointMass.Data;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>A fitted model, unrolled over more times.</summary>
/// <param name="Graph">The longer model.</param>
/// <param name="NodeOf">For each node of the fitted graph, the same node in the longer one.</param>
/// <param name="Time">The loops and axes that were carried on.</param>
internal sealed record Horizon(NodeGraph Graph, int[] NodeOf, TimeAxes Time)
{
    /// <summary>What was in doubt: which axis is time, or where the future values belong.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>
    /// Carries on every loop over time, whether it ends at <c>length(y)</c>, at a constant of the data or at a number.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="data">The data of the fit.</param>
    /// <param name="fitted">What those two unrolled to.</param>
    /// <param name="steps">How many times to add.</param>
    /// <param name="future">Covariates for the new times.</param>
    /// <param name="along">Names the time axis, as for <see cref="TimeAxes"/>.</param>
    /// <exception cref="InputException">
    /// A covariate is missing, or going on would change the fitted part.
    /// </exception>
    public static Horizon Extend(
        ModelSyntax model, IDataSource data, NodeGraph fitted, int steps, IDataSource? future = null, string? along = null)
    {
        var time = new TimeAxes(model, fitted, data, along);
        var counts = new HashSet<string>();
        var longer = model with { Data = Lengthen(model.Data), Model = Lengthen(model.Model) };
        longer = longer with
        {
            Data = Recount(longer.Data),
            Model = Recount(longer.Model),
            Declarations = Array.ConvertAll(model.Declarations, declaration => declaration with
            {
                Subscripts = [.. declaration.Subscripts.Select((extent, axis) =>
                    time.AxisOf(declaration.Name) == axis ? End(extent!) : extent)],
            }),
        };
        var values = new FutureValues(future, time, steps, LeavesFit);
        var graph = Unroller.Unroll(longer, new LongerData(data, values, time, counts, steps));
        var horizon = new Horizon(graph, Match(fitted, graph, model.Place), time)
        {
            Warnings = [.. values.Warnings.Prepend(time.Warning).OfType<string>()],
        };

        // The draws hold for the longer model only if every stochastic node keeps its law. A summary such as mean(x[]) may
        // change, as long as no such node depends on it.
        if (horizon.Changed(fitted).FirstOrDefault(one => fitted.Nodes[one].Kind != NodeKind.Deterministic, -1)
            is >= 0 and int node)
        {
            throw new InputException(
                $"{fitted.Nodes[node].Origin!.Place}: the law of {fitted.NameOf(node)} changes when times are added, because it "
                + "depends on the length or on the whole of a series. To forecast, add rows of NA to the data and fit again.");
        }

        return graph.Order.Length > fitted.Order.Length
            ? horizon
            : throw model.Place.Error(
                "no loop of the model can be carried on in time. To forecast, add rows of NA to the data and fit again.");

        bool LeavesFit(DataArray changed)
        {
            try
            {
                var edited = new EditedData(data);
                edited.Replace(changed);
                NodeGraph other = Unroller.Unroll(model, edited);
                return !new Horizon(other, Match(fitted, other, model.Place), time).Changed(fitted).Any();
            }
            catch (InputException)
            {
                // The model objects to the values, so it reads them.
                return false;
            }
        }

        StatementSyntax[] Lengthen(StatementSyntax[] statements) => Array.ConvertAll(statements, statement => statement switch
        {
            LoopSyntax { Values: OperatorSyntax { Symbol: ":", Operands: [var from, var to] } range } loop
                when time.IsOverTime(loop) =>
                loop with { Values = range with { Operands = [from, End(to)] }, Body = Lengthen(loop.Body) },
            LoopSyntax loop => loop with { Body = Lengthen(loop.Body) },
            _ => statement,
        });

        // The count of times may itself be computed, as in n <- 100 or last <- n - 1.
        StatementSyntax[] Recount(StatementSyntax[] statements) => Array.ConvertAll(statements, statement =>
            statement is DeterministicSyntax { Target.Subscripts: [] } constant && counts.Contains(constant.Target.Name)
                ? constant with { Value = End(constant.Value) }
                : statement);

        ExpressionSyntax End(ExpressionSyntax end)
        {
            counts.UnionWith(end.Descendants().OfType<ReferenceSyntax>().Select(reference => reference.Name));
            return end is NumberSyntax number && time.IsLength(number.Value) ? number with { Value = number.Value + steps } : end;
        }
    }

    private static int[] Match(NodeGraph fitted, NodeGraph longer, Place model)
    {
        var byName = longer.Variables.ToDictionary(variable => variable.Name);
        var nodeOf = new int[fitted.Nodes.Length];
        foreach (var variable in fitted.Variables)
        {
            if (byName.GetValueOrDefault(variable.Name) is not { } grown || grown.Dimensions.Length != variable.Dimensions.Length
                || grown.Dimensions.Zip(variable.Dimensions).Any(extents => extents.First < extents.Second))
            {
                throw model.Error(
                    $"'{variable.Name}' changes its shape when times are added, so the model cannot be carried on.");
            }

            foreach (int node in variable.Nodes)
            {
                int[] subscripts = variable.SubscriptsOf(node);
                for (int axis = subscripts.Length - 1; axis >= 0; axis--)
                {
                    nodeOf[node] = (nodeOf[node] * grown.Dimensions[axis]) + subscripts[axis] - 1;
                }

                nodeOf[node] += grown.First;
            }
        }

        return nodeOf;
    }

    /// <summary>The nodes of the fit that have another value, law or definition in this graph, parents first.</summary>
    private IEnumerable<int> Changed(NodeGraph fitted)
    {
        var changed = new bool[fitted.Nodes.Length];
        var same = new HashSet<(Expr, Expr)>();
        foreach (int node in fitted.Order)
        {
            Node before = fitted.Nodes[node], after = Graph.Nodes[NodeOf[node]];
            changed[node] = before.Kind != after.Kind || !before.Value.Equals(after.Value)
                || (before.Law != after.Law && (before.Law, after.Law) is not (PrecisionRowLaw, PrecisionRowLaw))
                || !AreSame(before.Arguments, after.Arguments);
            if (changed[node])
            {
                yield return node;
            }
        }

        bool AreSame(Expr[] a, Expr[] b) => a.Length == b.Length && a.Zip(b).All(pair => IsSame(pair.First, pair.Second));

        // Each unrolling makes its own matrix functions.
        static object? KindOf(ScalarFunction? function) =>
            function?.Matrix is { } matrix ? (matrix.GetType(), matrix.ResultCount) : function;

        bool IsSame(Expr a, Expr b) => a.Op == b.Op && Equals(KindOf(a.Function), KindOf(b.Function)) && a.Op switch
        {
            Op.Constant => a.Value.Equals(b.Value),
            Op.Variable => NodeOf[a.Index] == b.Index && !changed[a.Index],
            _ when a.Size < 50 => AreSame(a.Arguments, b.Arguments),
            _ => same.Contains((a, b)) || (AreSame(a.Arguments, b.Arguments) && same.Add((a, b))),
        };
    }
}
