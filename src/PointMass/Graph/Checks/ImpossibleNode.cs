using System.Text;
using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Explains why a node has no density, in the model's own names.</summary>
internal static class ImpossibleNode
{
    private const int MostShown = 10;

    /// <summary>
    /// Names the node, its place, its value, its law with the values of its arguments, and its parents' values.
    /// </summary>
    /// <param name="graph">The model.</param>
    /// <param name="node">An observed or unknown node.</param>
    /// <param name="values">A value for every node. Deterministic nodes left as NaN are worked out from their parents.</param>
    public static string Describe(NodeGraph graph, int node, double[] values)
    {
        values = Complete(graph, values);
        var (kind, _, law, arguments, origin) = graph.Nodes[node];
        string[] numbers = Array.ConvertAll(arguments, argument => NumberText.Of(argument.Evaluate(values)));
        if (law is NegativeBinomialOfShareLaw or TruncatedLaw { Inner: NegativeBinomialOfShareLaw }
            or ShiftedLaw { Inner: NegativeBinomialOfShareLaw })
        {
            numbers = [NumberText.Of((arguments[0] / (arguments[0] + arguments[1])).Evaluate(values)), .. numbers[2..]];
        }

        if (law is CellLaw && arguments is [_, _, { IsConstant: true }, _] && numbers[2] != numbers[3])
        {
            return $"{origin!.Place}: the counts that end at {graph.NameOf(node)} add up to {numbers[3]}, "
                + $"but the size of dmulti is {numbers[2]}.";
        }

        var text = new StringBuilder($"{origin!.Place}: ");
        text.Append(kind == NodeKind.Observed ? "the observation " : "")
            .Append(double.IsNaN(values[node]) ? $"{graph.NameOf(node)} has no possible value" : $"{Show(node)} is impossible")
            .Append(" under ").Append(LawText(law!, numbers)).Append('.');

        // The unknowns behind a deterministic parent are what a user can change, so they follow it.
        var parents = arguments.SelectMany(argument => argument.Variables()).Distinct().ToList();
        int direct = parents.Count;
        for (int i = 0; i < parents.Count && parents.Count <= MostShown; i++)
        {
            if (graph.Nodes[parents[i]].Kind == NodeKind.Deterministic)
            {
                parents.AddRange([.. graph.Nodes[parents[i]].Definition.Variables().Except(parents)]);
            }
        }

        text.Append(direct == 0
            ? " Its arguments are fixed by the model and the data."
            : $" Its parents: {List(parents[..direct].Select(Show))}.");
        return text.Append(parents.Count > direct ? $" Behind them: {List(parents[direct..].Select(Show))}." : "").ToString();

        string Show(int other) => $"{graph.NameOf(other)} = {NumberText.Of(values[other])}";
    }

    private static double[] Complete(NodeGraph graph, double[] values)
    {
        double[] complete = [.. values];
        foreach (int node in graph.Order.Where(node => double.IsNaN(values[node])))
        {
            var known = graph.Nodes[node];
            complete[node] = known.Kind == NodeKind.Deterministic ? graph.Compute(node, complete) : known.Value;
        }

        return complete;
    }

    private static string LawText(Law law, string[] numbers)
    {
        if (law is ShiftedLaw shifted)
        {
            string weight = numbers[^1] == "1" ? "" : $"{numbers[^1]} * ";
            return $"dsum({numbers[^2]}, {weight}{LawText(shifted.Inner, numbers[..^2])})";
        }

        if (law is CellLaw)
        {
            return $"dmulti, with a weight of {numbers[0]} for its cell"
                + (numbers is [_, var total, var size, var counted]
                    ? $". The weights add up to {total}, and the counts to {counted} for a size of {size}"
                    : "");
        }

        if (law is not TruncatedLaw truncated)
        {
            return $"{law.Name}({List(numbers)})";
        }

        int count = numbers.Length - (truncated.HasLower ? 1 : 0) - (truncated.HasUpper ? 1 : 0);
        string lower = truncated.HasLower ? numbers[count] : "", upper = truncated.HasUpper ? numbers[^1] : "";
        return $"{law.Name}({List(numbers[..count])}) T({lower}, {upper})";
    }

    private static string List(IEnumerable<string> items) =>
        string.Join(", ", items.Take(MostShown + 1).Select((item, index) => index < MostShown ? item : "..."));
}
