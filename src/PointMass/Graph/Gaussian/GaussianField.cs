namespace PointMass.Graph;

/// <summary>
/// States that the chain holds, which are jointly normal given some parameters, and have data of other laws. Immutable.
/// </summary>
/// <param name="System">Their own laws, and any normal data. Its nodes are the states' slots.</param>
/// <param name="Inputs">The system's.</param>
/// <param name="Parameters">The unknowns that the system depends on.</param>
/// <param name="DataFactors">The other factors that read the states.</param>
/// <param name="Pairs">The places in the system of each two states that one of those factors reads, the later first.</param>
internal sealed record GaussianField(
    GaussianSystem System, SystemInputs Inputs, Unknown[] Parameters, int[] DataFactors, (int Row, int Column)[] Pairs)
{
    private const int MostInOneFactor = 30;

    public int[] Slots => System.Nodes;

    /// <summary>
    /// Null if there is none, if its factor would be too dense, or if the data read it through stored operations.
    /// </summary>
    public static GaussianField? Find(FactorGraph graph)
    {
        var (nodes, rewriting) = (graph.Nodes, graph.Rewriting);
        if (rewriting.HasSums || rewriting.Innovations.Length + rewriting.Indicators.Count > 0
            || LinearStates.Find(nodes, allowsOthers: true, _ => true) is not { Others.Count: > 0 } states)
        {
            return null;
        }

        var (others, stored) = (states.Others.ToHashSet(), graph.Stored.Downstream(states.States).ToHashSet());
        int[] factors = [.. Enumerable.Range(0, graph.FactorCount).Where(factor => others.Contains(graph.NodeOf(factor)))];
        var (cliques, slots) = (new List<int[]>(), new List<int>());
        foreach (int factor in factors)
        {
            graph.SlotsOf(factor, slots);
            cliques.Add([.. slots.Where(slot => slot < graph.SpareSlot && states.Reads(slot))]);
            if (slots.Exists(stored.Contains) || cliques[^1].Length > MostInOneFactor)
            {
                return null;
            }
        }

        if (SystemBuilder.TryApproximate(states, cliques) is not { } system)
        {
            return null;
        }

        // The move walks only a few parameters. Those of the data can be left to NUTS.
        system = system.Parameters(nodes).Length > ParameterGroups.LargestJointGroup ? system with { Scales = [] } : system;
        var places = system.Nodes.Index().ToDictionary(state => state.Item, state => state.Index);
        var pairs = cliques.SelectMany(clique => clique.SelectMany(_ => clique, (a, b) => (Row: places[a], Column: places[b])));
        return new GaussianField(
            system, SystemInputs.Of(system, graph),
            Array.ConvertAll(system.Parameters(nodes), node => graph.UnknownAt(node)!), factors,
            [.. pairs.Where(pair => pair.Row >= pair.Column).Distinct().Order()]);
    }
}
