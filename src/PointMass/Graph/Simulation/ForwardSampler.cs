using PointMass.Numerics;

namespace PointMass.Graph;

/// <summary>Runs part of a model forward. Use one instance for each thread.</summary>
internal sealed class ForwardSampler
{
    private readonly ForwardProgram program = new();

    /// <param name="graph">The model.</param>
    /// <param name="nodes">The nodes to set, each after its parents. Fixed and undefined ones are passed over.</param>
    public ForwardSampler(NodeGraph graph, IEnumerable<int> nodes)
    {
        foreach (int index in nodes)
        {
            var node = graph.Nodes[index];
            if (node.Kind == NodeKind.Deterministic)
            {
                program.Assign(index, node.Definition);
            }
            else if (node.Law is { } law)
            {
                program.Draw(index, law, node.Arguments);
            }
        }
    }

    /// <summary>For callers to whom a node that comes out as NaN is of no use.</summary>
    /// <exception cref="InputException">One of the nodes has a law that cannot be drawn from.</exception>
    public static void RequireDrawable(NodeGraph graph, IEnumerable<int> nodes)
    {
        foreach (int index in nodes)
        {
            if (graph.Nodes[index]
                is { Law: { CanBeDrawn: false } law and not WrittenLaw { HasPartner: true }, Origin: { } origin })
            {
                throw (law as WrittenLaw)?.NoPartner(
                    graph, index) ?? new InputException(law is { IsImproper: true } or PrecisionRowLaw
                    ? $"{origin.Place}: {graph.NameOf(index)} cannot be drawn from the improper law {law.Name}. "
                        + "Give it a value, or a proper law."
                    : $"{origin.Place}: set the Cdf of {law.Name}, because {graph.NameOf(index)} must be drawn from it.");
            }
        }
    }

    /// <summary>
    /// Computes each deterministic node and draws each stochastic one, given the other <paramref name="values"/> (indexed by
    /// node). A node whose arguments are invalid becomes NaN. Allocates nothing.
    /// </summary>
    public void Run(double[] values, RandomStream random) => program.Run(values, random);
}
