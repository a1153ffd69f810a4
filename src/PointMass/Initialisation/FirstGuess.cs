using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Initialisation;

/// <summary>
/// Values from which to search: parameters scattered about their priors' centres, and states that follow from them.
/// </summary>
internal sealed class FirstGuess(ModelStructure structure, double[]? given)
{
    private readonly NodeGraph graph = structure.Graph.Nodes;

    /// <summary>The largest observation in magnitude, and at least 1.</summary>
    public double DataSize { get; } = structure.Graph.Nodes.Nodes.Where(node => node.Kind == NodeKind.Observed)
        .Aggregate(1.0, (size, node) => Math.Max(size, Math.Abs(node.Value)));

    public bool IsGiven(int node) => given is not null && !double.IsNaN(given[node]);

    /// <summary>
    /// Sets every node that the data inform. Parameters stray up to <paramref name="scatter"/> on their free scales.
    /// </summary>
    public void Fill(double[] values, RandomStream random, double scatter)
    {
        var parameters = structure.Parameters.Select(parameter => parameter.Slot).ToHashSet();
        foreach (int index in graph.Order)
        {
            var node = graph.Nodes[index];
            if (!structure.Graph.Rewriting.Informed[index] || node.Kind == NodeKind.Observed)
            {
                continue;
            }

            var unknown = structure.Graph.UnknownAt(index);
            if (IsGiven(index) && (node.Law is not null || unknown is not null))
            {
                values[index] = Checked(index, unknown);
                continue;
            }

            double[] arguments = Array.ConvertAll(node.Arguments, argument => argument.Evaluate(values));
            double value = node.Law?.Centre(arguments) ?? arguments[0];
            if (parameters.Contains(index) && node.Law is { } law)
            {
                var scale = UnconstrainingTransform.Of(unknown!);
                double away = scale.ToFree(law.Draw(random, arguments)) - scale.ToFree(value), most = scatter * random.Uniform();
                value = scale.FromFree(scale.ToFree(value) + (double.IsNaN(away) ? 0 : Math.Clamp(away, -most, most)));
            }

            values[index] = unknown is null ? value : Tamed(unknown, value, values);
        }
    }

    private static bool IsInside(Unknown unknown, double value) => unknown.IsInteger
        ? double.IsInteger(value) && value >= unknown.Lower && value <= unknown.Upper
        : UnconstrainingTransform.Of(unknown).Contains(value);

    /// <summary>A state whose dynamics run away, or have no centre, stays where the one before it is.</summary>
    private double Tamed(Unknown unknown, double value, double[] values)
    {
        double earlier = unknown.Slot > graph.VariableOf(unknown.Slot).First ? values[unknown.Slot - 1] : double.NaN;
        bool runsAway = Math.Abs(value) > 1e4 * DataSize && Math.Abs(value) > Math.Abs(earlier);
        double lastResort = unknown.IsInteger
            ? Math.Clamp(1, unknown.Lower, Math.Max(unknown.Lower, unknown.Upper))
            : UnconstrainingTransform.Of(unknown).FromFree(0);
        return IsInside(unknown, value) && !runsAway ? value : IsInside(unknown, earlier) ? earlier : lastResort;
    }

    private double Checked(int node, Unknown? unknown)
    {
        double value = given![node];
        bool isInside = unknown is null || IsInside(unknown, value);
        return isInside ? value : throw new InputException(
            $"{graph.Nodes[node].Origin!.Place}: the starting value {graph.NameOf(node)} = {NumberText.Of(value)} must be "
            + $"{(unknown!.IsInteger ? "a whole number" : "strictly")} within "
            + $"{Unknown.BoundsOf(unknown.IsInteger, unknown.Lower, unknown.Upper)}.");
    }
}
