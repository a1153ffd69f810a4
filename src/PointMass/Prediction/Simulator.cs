using PointMass.Data;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Prediction;

/// <summary>One run of a model forward.</summary>
/// <param name="Data">What a fit needs: the observations, covariates and constants.</param>
/// <param name="Truth">What a fit should find: the parameters, states and what is computed from them.</param>
/// <param name="Observed">The names of the observations among the data. There is at least one.</param>
internal sealed record SimulatedValues(List<DataArray> Data, List<DataArray> Truth, List<string> Observed);

/// <summary>Draws everything that the data do not give, and the observations in any case.</summary>
internal static class Simulator
{
    /// <exception cref="InputException">The model cannot be unrolled, has no observations, or gives an invalid value.</exception>
    public static SimulatedValues Run(ModelSyntax model, IDataSource given, int? steps, IReadOnlyList<string>? observe, long seed)
    {
        var names = new ModelNames(model.Model);
        var data = new EditedData(given);
        List<string> observed = [.. observe ?? ObservedVariables.ToSimulate(model)];
        List<string> sized = OfferLengths(model, names, data, observed, steps);
        var shaped = Unroller.Unroll(model, data);
        observed.RemoveAll(name => observe is null && shaped.Find(name) is null);
        if (observed.Count == 0)
        {
            throw model.Place.Error(
                "other nodes depend on every random variable, so it is not clear which are observed. Name them with --observe.");
        }

        foreach (string name in observed)
        {
            data.Forget(shaped, shaped.Find(name) is { IsRandom: true } variable ? variable
                : throw new InputException($"'{name}' cannot be observed, because it does not stand left of a ~ in the model."));
        }

        var graph = Unroller.Unroll(model, data);
        double[] values = graph.KnownValues();
        int[] unseen = [.. graph.Order.Where(node => graph.Nodes[node].Kind != NodeKind.Observed)];
        ForwardSampler.RequireDrawable(graph, unseen);
        new ForwardSampler(graph, unseen).Run(values, new RandomStream(seed));
        RequireFinite(graph, values);

        // A given array with a law is a covariate if it is as long as the observations, and otherwise a parameter.
        int rows = graph.Find(observed[0])!.Dimensions.FirstOrDefault(1);
        var inputs = data.Used.Where(array => !observed.Contains(array.Name) && !sized.Contains(array.Name)
            && (graph.Find(array.Name) is not { IsRandom: true } || (array.Values.Length > 1 && array.Dimensions[0] == rows)))
                .ToList();
        var truth = graph.Variables.Where(variable => !variable.IsHidden && !observed.Contains(variable.Name)
            && !inputs.Exists(array => array.Name == variable.Name)
            && variable.Nodes.Any(node => graph.Nodes[node].Kind is not (NodeKind.Fixed or NodeKind.Undefined)));
        return new SimulatedValues(
            [.. observed.Select(name => ArrayOf(graph.Find(name)!)), .. inputs], [.. truth.Select(ArrayOf)], observed);

        DataArray ArrayOf(Variable variable) =>
            new(variable.Name, variable.Dimensions, values[variable.First..(variable.First + variable.Length)], "the simulation");
    }

    /// <summary>
    /// Gives a length to each random vector that the model measures with <c>length()</c>, and returns their names.
    /// </summary>
    private static List<string> OfferLengths(
        ModelSyntax model, ModelNames names, EditedData data, List<string> observed, int? steps)
    {
        List<string> measured =
        [
            .. Expressions([.. model.Data, .. model.Model]).SelectMany(expression => expression.Descendants())
                .Select(NameMeasuredBy).OfType<string>().Distinct()
                .Where(name => observed.Contains(name) || (IsRandom(names, name) && data.Find(name) is null)),
        ];
        if (steps is not { } length)
        {
            return measured.Find(name => observed.Contains(name) && data.Find(name) is null) is { } unsized
                ? throw model.Place.Error(
                    $"nothing says how long '{unsized}' is. Give its length with --steps, or a data file that has it.")
                : [];
        }

        measured.ForEach(name => data.OfferEmpty(name, length));
        return measured.Count > 0 ? measured : throw model.Place.Error(
            "--steps sets length(y) for an observed y, which this model does not use. "
            + "Leave it out, and give the constant that ends the loop, as in --set T=100.");
    }

    private static bool IsRandom(ModelNames names, string name) =>
        names.Definitions.TryGetValue(name, out var relations) && relations.Exists(relation => relation is StochasticSyntax);

    private static string? NameMeasuredBy(ExpressionSyntax part) =>
        part is CallSyntax { Name: "length", Arguments: [{ Value: ReferenceSyntax { Subscripts: [] or [null] } vector }] }
            ? vector.Name
            : null;

    private static IEnumerable<ExpressionSyntax> Expressions(StatementSyntax[] statements) => statements.SelectMany(statement =>
        statement is LoopSyntax loop ? Expressions(loop.Body).Append(loop.Values) : ((RelationSyntax)statement).Parts);

    private static void RequireFinite(NodeGraph graph, double[] values)
    {
        var drawn = graph.Order.Where(node => graph.Nodes[node].Kind == NodeKind.Unknown);
        foreach (int node in drawn.Where(node => !double.IsFinite(values[node])))
        {
            var (_, _, law, arguments, origin) = graph.Nodes[node];
            string shown = string.Join(", ", arguments.Take(8).Select(argument => NumberText.Of(argument.Evaluate(values))));
            throw new InputException($"{origin!.Place}: {graph.NameOf(node)} cannot be drawn from {law!.Name}({shown}). "
                + "Vague priors give wild values: fix the parameters with --set NAME=VALUE.");
        }
    }
}
