using System.Globalization;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Tests.Graph;

/// <summary>Unrolls small models, and evaluates their graphs one node at a time.</summary>
internal static class TestModel
{
    public static ModelSyntax Parse(string text) =>
        Parser.Parse(text.Contains("model", StringComparison.Ordinal) ? text : $"model {{\n{text}\n}}", "m.bug");

    public static NodeGraph Unroll(string text, string data = "") => Unroller.Unroll(Parse(text), Data(data));

    /// <summary>Reads data written as <c>n=3; y=1,NA,2; M=2x2:1,0,0,1</c>, with arrays by column.</summary>
    public static DataCatalog Data(string text)
    {
        var catalog = new DataCatalog();
        foreach (var (name, dimensions, values) in Arrays(text))
        {
            catalog.Add(new DataArray(name, dimensions, values, "data.csv"));
        }

        return catalog;
    }

    public static double[] Numbers(string text) =>
        Array.ConvertAll(
            text.Split(','), item => item.Trim() == "NA" ? double.NaN : double.Parse(item, CultureInfo.InvariantCulture));

    public static int Node(this NodeGraph graph, string name) =>
        Enumerable.Range(0, graph.Nodes.Length).Single(node => graph.NameOf(node) == name);

    /// <summary>
    /// The value of every node, with the unknowns set as in <paramref name="unknowns"/>, which is written like data.
    /// </summary>
    public static double[] At(this NodeGraph graph, string unknowns)
    {
        double[] values = graph.KnownValues();
        foreach (var (name, _, given) in Arrays(unknowns))
        {
            given.CopyTo(values, graph.Find(name)!.First);
        }

        return graph.Compute(values);
    }

    public static double[] Compute(this NodeGraph graph, double[] values)
    {
        foreach (int node in graph.Order.Where(node => graph.Nodes[node].Kind == NodeKind.Deterministic))
        {
            values[node] = graph.Compute(node, values);
        }

        return values;
    }

    public static double[] Of(this NodeGraph graph, string variable, double[] values) =>
        [.. graph.Find(variable)!.Nodes.Select(node => values[node])];

    /// <summary>The joint log density of one variable's nodes, or of all those that satisfy a test.</summary>
    public static double LogDensity(this NodeGraph graph, double[] values, Func<Variable, bool> isIncluded) =>
        graph.Order.Where(node => graph.Nodes[node].Law is not null && isIncluded(graph.VariableOf(node))).Sum(node =>
            Expr.Possible(graph.Nodes[node].Law!.LogDensity(Expr.Variable(node), graph.Nodes[node].Arguments)).Evaluate(values));

    public static string[] ParentsOf(this NodeGraph graph, string name) =>
        [.. graph.Nodes[graph.Node(name)].Arguments.SelectMany(argument => argument.Variables()).Select(
            graph.NameOf).Distinct().Order()];

    private static IEnumerable<(string Name, int[] Dimensions, double[] Values)> Arrays(string text)
    {
        foreach (string entry in text.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        {
            string[] parts = entry.Split('=', ':');
            double[] values = Numbers(parts[^1]);
            int[] dimensions = parts.Length == 3 ? [.. Numbers(parts[1].Replace('x', ',')).Select(extent => (int)extent)]
                : values.Length == 1 ? []
                : [values.Length];
            yield return (parts[0], dimensions, values);
        }
    }
}
