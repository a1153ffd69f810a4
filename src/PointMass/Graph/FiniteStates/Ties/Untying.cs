using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Unties rows that read each other only through totals of their states, so that they can be summed out. That is another model,
/// so a chain must correct each of its moves for the <see cref="Ties"/>.
/// </summary>
internal sealed class Untying
{
    // A total that few laws read is part of one row, as "ever alive" is.
    private const int FewestReadersOfTotal = 8, FewestRows = 8;

    private const int MostParameters = 64;

    // A forecast stays this share of one state's part inside the range of its total, since at an end it could rule a path out.
    private const double Margin = 0.1;

    // A tilt changes the odds of a state by at most the exponential of this.
    private const double SteepestTilt = 2;

    private readonly NodeGraph graph;
    private readonly TotalFinder finder;
    private readonly List<Variable> variables;
    private readonly List<Node> nodes;

    private Untying(NodeGraph graph, TotalFinder finder) =>
        (this.graph, this.finder, variables, nodes) = (graph, finder, [.. graph.Variables], [.. graph.Nodes]);

    /// <summary>
    /// Null if the model has no such totals, or if its discrete unknowns cannot all be summed out without them.
    /// </summary>
    private static FactorGraph? TryFactorise(Draft draft, Func<Draft, FactorGraph> rest)
    {
        var graph = draft.Nodes;
        if (graph.Variables.Any(variable => variable.IsHeld) || !graph.Variables.Any(variable => HasManyStates(graph, variable)))
        {
            return null;
        }

        var finder = new TotalFinder(graph);
        if (!finder.HasFew || new Untying(graph, finder).TryUntie() is not { } untied)
        {
            return null;
        }

        var factors = rest(draft with { Nodes = untied });
        bool IsInChain(int node) => factors.UnknownAt(node) is not null || untied.Nodes[node].Kind == NodeKind.Fixed;
        return factors.Rewriting.States is { } summed && summed.Rows.Count() >= FewestRows
            && factors.Unknowns.All(unknown => !unknown.IsInteger && unknown.Slot == unknown.Node)
            && summed.Weights.InputsOf(summed.Results).All(IsInChain)
            ? factors
            : null;
    }

    private static bool HasManyStates(NodeGraph graph, Variable variable) => variable.Length >= FewestRows
        && variable.Nodes.Any(node => graph.Nodes[node] is { Kind: NodeKind.Unknown, Law.IsDiscrete: true });

    private static IEnumerable<Expr> TermsOf(Expr sum) => sum.Op == Op.Add ? sum.Arguments.SelectMany(TermsOf) : [sum];

    private NodeGraph? TryUntie()
    {
        bool[] followsStates = FollowersOfStates();
        if (TryForecast(followsStates) is not { } forecast)
        {
            return null;
        }

        int count = finder.Totals.Count;
        int[] offsets =
            Hide("offsets of forecasts", forecast.Expressions.Select(_ => new Node(NodeKind.Fixed, 0, null, [], null)));
        Expr[] forecasts = [.. forecast.Expressions.Zip(offsets, (expr, offset) => expr + Expr.Variable(offset))];
        var readers =
            TotalReplacement.Apply(graph, finder.Numbers.ToDictionary(sum => sum.Key, sum => forecasts[sum.Value]), nodes);
        var check = new SupportCheck(nodes);
        if (readers.Count < FewestReadersOfTotal * count
            || !readers.TrueForAll(node => check.IsValid(graph.Nodes[node], nodes[node])))
        {
            return null;
        }

        int[] tilts =
            Hide("tilts", finder.Totals.SelectMany((total, k) => TiltsOf(total.Sum, forecasts[k], forecasts[count + k])));
        var logTilt = Expr.Sum([.. finder.Totals.Select((total, k) => forecasts[count + k] * (total.Sum - forecasts[k]))]);

        // Any reader may now depend on the parameters, so those come first.
        int[] order =
            [.. graph.Order.Where(node => !followsStates[node]), .. graph.Order.Where(node => followsStates[node]), .. tilts];
        return new NodeGraph(variables, [.. nodes], order)
        {
            Vectors = graph.Vectors,
            Predictors = graph.Predictors,
            Ties =
                new Ties(graph, [.. finder.Totals.Select(total => total.Sum)], [.. readers], forecast, offsets, tilts, logTilt),
        };
    }

    /// <summary>By node: whether it is discrete, or descends from a node that is.</summary>
    private bool[] FollowersOfStates()
    {
        var follows = new bool[graph.Nodes.Length];
        foreach (int node in graph.Order)
        {
            follows[node] = graph.Nodes[node].Law is { IsDiscrete: true };
            Array.ForEach(
                graph.Nodes[node].Arguments, argument => argument.ForEachVariable(parent => follows[node] |= follows[parent]));
        }

        return follows;
    }

    /// <summary>From the real unknowns, the scalars and the shortest arrays first. It starts with no tilt.</summary>
    private LinearForecast? TryForecast(bool[] followsStates)
    {
        int[] parameters = [.. graph.Variables.OrderBy(variable => variable.Length).SelectMany(variable => variable.Nodes)
            .Where(node => graph.Informed[node] && !followsStates[node] && graph.Nodes[node].Kind == NodeKind.Unknown)
            .Take(MostParameters)];
        var check = new SupportCheck(nodes);
        var totals = finder.Totals.ConvertAll(total =>
        {
            var (least, greatest) = check.RangeOfSum(total.Sum);
            double part = double.IsFinite(greatest - least) ? (greatest - least) / total.Terms : 1;
            return (Range: new ValueRange(least + (Margin * part), greatest - (Margin * part)), Part: part, total.Terms);
        });
        if (parameters.Length == 0 || !totals.TrueForAll(total => double.IsFinite(total.Range.Least) && total.Part > 0))
        {
            return null;
        }

        var tilts = totals.Select(total => new ValueRange(-SteepestTilt / total.Part, SteepestTilt / total.Part));
        var forecast = new LinearForecast(parameters, [.. totals.Select(total => total.Range), .. tilts]);
        foreach (var (k, (range, part, terms)) in totals.Index())
        {
            forecast.Fix(k, range.Least + (part * terms / 2));
        }

        return forecast;
    }

    /// <summary>
    /// Between them they multiply the posterior by the exponential of the slope times the total's excess over its forecast.
    /// </summary>
    private static IEnumerable<Node> TiltsOf(Expr total, Expr forecast, Expr slope)
    {
        var terms = TermsOf(total).ToLookup(term => term.IsConstant);
        var share = (forecast - terms[true].Sum(term => term.Value)) / terms[false].Count();
        return terms[false].Select(term => new Node(NodeKind.Observed, 0, TiltLaw.Instance, [slope * (term - share)], null));
    }

    /// <summary>Adds a hidden variable, and returns its nodes.</summary>
    private int[] Hide(string name, IEnumerable<Node> added)
    {
        var (first, origin) = (nodes.Count, new Origin(name));
        nodes.AddRange(added.Select(node => node with { Origin = origin }).ToList());
        variables.Add(new Variable(name, [nodes.Count - first], first) { IsHidden = true });
        return [.. variables[^1].Nodes];
    }

    public sealed class Rewrite : IRewrite
    {
        public FactorGraph Apply(Draft draft, Func<Draft, FactorGraph> rest) =>
            TryFactorise(draft, rest) is { } untied && draft.Switches.Uses(Mechanism.Untying) ? untied : rest(draft);
    }
}
