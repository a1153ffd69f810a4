using PointMass.Data;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Prediction;

/// <summary>
/// The values behind flags of <c>dinterval</c> and <c>dround</c>, drawn afresh. The fit's own draws of them agree with the flags
/// by construction, so flags that were computed from those would only copy the data.
/// </summary>
internal sealed class Censoring
{
    // How many deterministic nodes may stand between a value and its flag.
    private const int Depth = 4;

    private readonly NodeGraph graph;
    private readonly Dictionary<int, Expr> fresh = [], flagged = [];
    private readonly List<DerivedColumn> draws = [];

    /// <param name="model">The model.</param>
    /// <param name="data">Its data.</param>
    /// <param name="graph">What they unrolled to.</param>
    public Censoring(ModelSyntax model, IDataSource data, NodeGraph graph)
    {
        this.graph = graph;
        int[] flags = Array.FindAll(graph.Order, node => IsFlag(graph.Nodes[node]));
        NodeGraph open = flags is [] ? graph : WithoutValues(model, data);
        foreach (var statement in flags.GroupBy(flag => graph.Nodes[flag].Origin))
        {
            var values = statement.ToDictionary(flag => flag, flag => Translate(graph, flag, open) is { } twin
                ? Expand(open.Nodes[twin].Arguments[0], open, Depth)
                : null);

            // What several flags share is a parameter, and stays as the fit has it.
            var uses = values.Values.SelectMany(value => value?.Variables() ?? []).CountBy(node => node).ToDictionary();
            foreach (var (flag, value) in values)
            {
                List<int> parents = value?.Variables() ?? [];
                if (parents.TrueForAll(parent => Translate(open, parent, graph) is not null)
                    && parents.Exists(parent => uses[parent] == 1 && CanBeDrawn(Translate(open, parent, graph)!.Value)))
                {
                    flagged[flag] =
                        value!.Substitute(parent => ValueOf(Translate(open, parent, graph)!.Value, uses[parent] == 1));
                }
            }
        }
    }

    /// <summary>The new values, for <see cref="DerivedRows"/> to draw before its columns.</summary>
    public IReadOnlyList<DerivedColumn> Draws => draws;

    public static bool IsFlag(Node node) => node is { Kind: NodeKind.Observed, Law: IntervalLaw or RoundedLaw };

    /// <summary>The new value of a node that has a flag; otherwise null.</summary>
    public Expr? FreshValueOf(int node) => fresh.GetValueOrDefault(node);

    /// <summary>A flag's arguments, with the new value in place of the fitted one; null if it has none.</summary>
    public Expr[]? ArgumentsOf(int flag) =>
        flagged.TryGetValue(flag, out Expr? value) ? [value, .. graph.Nodes[flag].Arguments[1..]] : null;

    private static Expr Expand(Expr value, NodeGraph open, int depth) => value.Substitute(node =>
        depth > 0 && open.Nodes[node].Kind == NodeKind.Deterministic
            ? Expand(open.Nodes[node].Definition, open, depth - 1)
            : null);

    private static int? Translate(NodeGraph from, int node, NodeGraph to) =>
        from == to ? node
        : from.VariableOf(node) is { IsHidden: false } variable && to.Find(variable.Name) is { } twin
            ? twin.First + node - variable.First
        : null;

    private bool CanBeDrawn(int node) => graph.Nodes[node].Law is { CanBeDrawn: true };

    private Expr ValueOf(int node, bool isOwn)
    {
        Node old = graph.Nodes[node];
        if (isOwn && CanBeDrawn(node) && fresh.TryAdd(node, Expr.Variable(graph.Nodes.Length + draws.Count)))
        {
            draws.Add(DerivedColumn.Of(graph, node) with { Law = old.Law, Arguments = old.Arguments });
        }

        return fresh.GetValueOrDefault(node) ?? (double.IsNaN(old.Value) ? Expr.Variable(node) : old.Value);
    }

    // A value that was seen is folded into its flag's law. Unrolled without it, the flag shows which node that was.
    private NodeGraph WithoutValues(ModelSyntax model, IDataSource data)
    {
        var definitions = new ModelNames(model.Model).Definitions;
        var edited = new EditedData(data);
        IEnumerable<ExpressionSyntax> reached = definitions.Values.SelectMany(relations => relations).OfType<StochasticSyntax>()
            .Where(relation => relation.Law.Name is "dinterval" or "dround").SelectMany(relation => relation.Law.Parts.Take(1));
        for (int depth = 0; depth <= Depth; depth++)
        {
            string[] names = [.. reached.SelectMany(part => part.Descendants()).OfType<ReferenceSyntax>()
                .Select(reference => reference.Name).Distinct().Where(definitions.ContainsKey)];
            foreach (Variable variable in names.Select(graph.Find).OfType<Variable>()
                .Where(one => DataVariables.IsObserved(graph, one)))
            {
                edited.Forget(graph, variable);
            }

            reached = names.SelectMany(name => definitions[name]).OfType<DeterministicSyntax>()
                .Select(relation => relation.Value);
        }

        try
        {
            return Unroller.Unroll(model with { IsFitted = true }, edited);
        }
        catch (InputException)
        {
            // The model needs those values as constants. Then only the unseen ones can be drawn afresh.
            return graph;
        }
    }
}
