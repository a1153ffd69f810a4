using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Report;

/// <summary>What it takes to compute or draw some nodes.</summary>
internal static class Ancestry
{
    /// <summary>The nodes and their ancestors, going no further up than a node that <paramref name="isGiven"/>.</summary>
    public static HashSet<int> Of(NodeGraph graph, IEnumerable<int> nodes, Func<int, bool> isGiven)
    {
        HashSet<int> found = [.. nodes];
        List<int> waiting = [.. found];
        Action<int> visit = parent =>
        {
            if (found.Add(parent))
            {
                waiting.Add(parent);
            }
        };
        for (int next = 0; next < waiting.Count; next++)
        {
            foreach (Expr argument in isGiven(waiting[next]) ? [] : graph.Nodes[waiting[next]].Arguments ?? [])
            {
                argument.ForEachVariable(visit);
            }
        }

        return found;
    }
}
