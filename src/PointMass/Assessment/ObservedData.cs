using PointMass.Graph;

namespace PointMass.Assessment;

/// <summary>
/// The observations of a model, whatever it calls them. Two models' scores can be compared only if they explain the same numbers.
/// </summary>
internal sealed class ObservedData
{
    private readonly List<(string Name, double[] Values)> variables;

    public ObservedData(NodeGraph graph)
    {
        var tricks = Tricks.In(graph);
        variables =
        [
            .. from variable in graph.Variables.Except(tricks)
               let values = variable.Nodes.Select(node => graph.Nodes[node])
                   .Where(node => node is { Kind: NodeKind.Observed, Law: not Distributions.ConstraintLaw })
                   .Select(node => node.Value).ToArray()
               where values.Length > 0
               select (variable.Name, values),
        ];
    }

    /// <summary>What one has that another has not, such as <c>y (100 values)</c>; null if they have the same.</summary>
    public string? Beyond(ObservedData other)
    {
        // A matrix may be given as its columns, or the other way round.
        static IEnumerable<double> AllOf(ObservedData data) => data.variables.SelectMany(own => own.Values).Order();
        var strangers = variables.FindAll(own => !other.variables.Exists(theirs => theirs.Values.SequenceEqual(own.Values)));
        return AllOf(this).SequenceEqual(AllOf(other)) ? null
            : strangers is [] ? "nothing else"
            : string.Join(
                ", ", strangers.Select(own => FormattableString.Invariant($"{own.Name} ({own.Values.Length:N0} values)")));
    }
}
