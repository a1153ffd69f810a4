namespace PointMass.Graph;

/// <summary>A count that is binomial survivors of its parent plus arrivals of any law. It may lack either part.</summary>
/// <param name="Parent">Its place among the earlier vertices of the tree; -1 at a root.</param>
/// <param name="Survival">The slot of the probability of surviving, which is zero or one if there is no such draw.</param>
/// <param name="Arrivals">The number of the table of their law, or -1.</param>
/// <param name="Observations">The numbers of the tables of the data that depend on it.</param>
/// <param name="SurvivorsNode">The node of the survivors, or -1.</param>
/// <param name="ArrivalsNode">The node of the arrivals, or -1.</param>
internal sealed record CountVertex(
    int Parent, int Survival, int Arrivals, int[] Observations, int SurvivorsNode, int ArrivalsNode);

/// <summary>
/// A row in which each count depends on one other: a chain in time, a count above its visits, or a single count.
/// </summary>
/// <param name="Nodes">Its states and the nodes that read them.</param>
/// <param name="Vertices">Each after its parent.</param>
/// <param name="LargestObservation">In size. It gives a rough idea of the counts.</param>
internal sealed record CountTree(ArraySegment<int> Nodes, CountVertex[] Vertices, double LargestObservation) : BlockRow(Nodes)
{
    public override IEnumerable<int> States =>
        Vertices.SelectMany(vertex => new[] { vertex.SurvivorsNode, vertex.ArrivalsNode }).Where(node => node >= 0);

    /// <summary>Equal for rows of equal likelihood.</summary>
    public List<int> Signature()
    {
        var signature = new List<int>();
        foreach (var vertex in Vertices)
        {
            signature.AddRange(vertex.Parent, vertex.Survival, vertex.Arrivals, vertex.Observations.Length);
            signature.AddRange(vertex.Observations);
        }

        return signature;
    }
}
