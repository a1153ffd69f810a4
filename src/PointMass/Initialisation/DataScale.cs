using PointMass.Graph;

namespace PointMass.Initialisation;

/// <summary>The units of the data, for searches that must not depend on them.</summary>
internal static class DataScale
{
    /// <summary>The largest observation in magnitude, and at least 1.</summary>
    public static double Size(NodeGraph graph) =>
        Observed(graph).Aggregate(1.0, (size, value) => Math.Max(size, Math.Abs(value)));

    /// <summary>The typical distance between neighbouring observations; 1 if they never differ.</summary>
    public static double TypicalStep(NodeGraph graph)
    {
        double[] observed = [.. Observed(graph)];
        double[] steps = [.. observed.Skip(1).Zip(observed, (a, b) => Math.Abs(a - b)).Where(step => step > 0)];
        Array.Sort(steps);
        return steps.Length == 0 ? 1 : steps[steps.Length / 2];
    }

    private static IEnumerable<double> Observed(NodeGraph graph) =>
        graph.Nodes.Where(node => node.Kind == NodeKind.Observed).Select(node => node.Value);
}
