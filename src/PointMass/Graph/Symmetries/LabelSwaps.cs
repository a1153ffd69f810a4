using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Guesses how two neighbouring labels of a mixture or a hidden Markov model could change places: in the labels themselves, and
/// along every subscript that has as many values as they do. Only the likelihood can say which guess is right.
/// </summary>
internal static class LabelSwaps
{
    private const int MostLabels = 8, MostArraysLeftOut = 6;

    /// <summary>For each pair of labels, the guesses, of which the likeliest comes first.</summary>
    public static IEnumerable<IEnumerable<Symmetry>> Of(FactorGraph graph)
    {
        var nodes = graph.Nodes;
        int[] labelled = [.. nodes.Variables.Select(variable => variable.Nodes.LastOrDefault(node => IsLabelled(graph, node), -1))
            .Where(node => node >= 0)];
        return
            from node in labelled
            group node by LabelsOf(nodes.Nodes[node]) into alike
            where alike.Key is >= 2 and <= MostLabels
            from label in Enumerable.Range(1, alike.Key - 1)
            select Guesses(graph, alike.Key, label);
    }

    private static bool IsLabelled(FactorGraph graph, int node) => graph.Rewriting.Informed[node]
        && graph.Nodes.Nodes[node]
            is { Kind: NodeKind.Unknown, Law: BernoulliLaw or CategoricalLaw } or { Law: NormalMixtureLaw };

    private static int LabelsOf(Node node) =>
        node.Law is BernoulliLaw ? 2 : node.Arguments.Length / (node.Law is NormalMixtureLaw ? 3 : 1);

    /// <summary>
    /// An array may have so many elements by chance, and a probability may be that of a label or of keeping one. An array that
    /// the model sorts changes alone.
    /// </summary>
    private static IEnumerable<Symmetry> Guesses(FactorGraph graph, int labels, int label)
    {
        Variable[] arrays = [.. graph.Nodes.Variables.Where(array => !array.IsHidden && array.IsRandom
            && array.Dimensions.Contains(labels)
            && array.Nodes.Any(node => graph.UnknownAt(node) is not null || FractionsOf(graph, node) is not []))];
        (int, double)[] relabelled = [.. graph.Unknowns.Where(own => own.IsInteger && own.Upper - own.Lower + 1 == labels)
            .Select(own => (own.Slot, own.Lower + label - 1))];
        (int, double)[] chances = labels == 2 ? [.. ChancesOfLabels(graph).Select(slot => (slot, 1.0))] : [];
        foreach (var leftOut in arrays.Take(MostArraysLeftOut).Prepend(null))
        {
            var swap = Along(graph, arrays.Where(array => array != leftOut), labels, label) with { Relabelled = relabelled };
            if (swap.Swapped is not [])
            {
                yield return swap;
                if (chances is not [])
                {
                    yield return swap with { Reflected = [.. swap.Reflected.Union(chances)] };
                }
            }
        }

        foreach (var sorted in arrays.Where(array => array.Length == labels).Take(MostArraysLeftOut))
        {
            yield return Along(graph, [sorted], labels, label);
        }
    }

    private static Symmetry Along(FactorGraph graph, IEnumerable<Variable> arrays, int labels, int label)
    {
        var (swapped, reflected, fractions) = (new List<(int, int)>(), new List<(int, double)>(), new List<(int, int)>());
        foreach (var array in arrays)
        {
            foreach (int node in array.Nodes.Where(node => graph.UnknownAt(node) is not null))
            {
                int image = ImageOf(array, node, labels, label);
                swapped.AddRange(image > node && graph.UnknownAt(image) is not null ? [(node, image)] : []);
            }

            // The last share of a Dirichlet vector reads all its fractions.
            int[][] vectors = [.. graph.Nodes.Vectors.Where(vector => graph.Nodes.VariableOf(vector[0]) == array)];
            var vectorOf = vectors.SelectMany(vector => vector, (vector, node) => (node, vector)).ToLookup(own => own.node);
            foreach (int[] vector in vectors)
            {
                int[] own = FractionsOf(graph, vector[^1]);
                int[] image = vectorOf[ImageOf(array, vector[0], labels, label)].FirstOrDefault().vector ?? vector;
                swapped.AddRange(image[0] > vector[0] ? own.Zip(FractionsOf(graph, image[^1])) : []);
                reflected.AddRange(own.Length == labels - 1 && label == own.Length ? [(own[^1], 1)] : []);
                fractions.AddRange(own.Length == labels - 1 && label < own.Length ? [(own[label - 1], own[label])] : []);
            }
        }

        return new(SwapsLabels: true) { Swapped = [.. swapped], Reflected = [.. reflected], Fractions = [.. fractions] };
    }

    private static int ImageOf(Variable array, int node, int labels, int label)
    {
        int[] subscripts = array.SubscriptsOf(node);
        for (int axis = 0, stride = 1; axis < subscripts.Length; stride *= array.Dimensions[axis++])
        {
            int step = subscripts[axis] == label ? stride : subscripts[axis] == label + 1 ? -stride : 0;
            node += array.Dimensions[axis] == labels ? step : 0;
        }

        return node;
    }

    /// <summary>The hidden fractions that a share of a Dirichlet vector reads, in order; none for any other node.</summary>
    private static int[] FractionsOf(FactorGraph graph, int node) => graph.Nodes.Nodes[node].Kind == NodeKind.Deterministic
        && graph.Nodes.Nodes[node].Definition.Variables() is var read && read.TrueForAll(IsFraction(graph))
            ? [.. read.Distinct().Order()]
            : [];

    private static Predicate<int> IsFraction(FactorGraph graph) => node =>
        graph.UnknownAt(node) is not null && graph.Nodes.Nodes[node].Law is BetaLaw && graph.Nodes.VariableOf(node).IsHidden;

    /// <summary>The probabilities that the laws of the labels read, other than fractions.</summary>
    private static IEnumerable<int> ChancesOfLabels(FactorGraph graph)
    {
        var (nodes, marked) = (graph.Nodes, new bool[graph.Nodes.Nodes.Length]);
        foreach (int node in nodes.Order.Where(node => IsLabelled(graph, node)))
        {
            var own = nodes.Nodes[node];
            Array.ForEach(
                own.Law is NormalMixtureLaw ? own.Arguments[(2 * LabelsOf(own))..] : own.Arguments,
                argument => argument.ForEachVariable(parent => marked[parent] = true));
        }

        Ancestry.WithAncestors(nodes, marked, node => nodes.Nodes[node].Kind == NodeKind.Deterministic);
        return graph.Unknowns.Where(own => marked[own.Slot] && own is { IsInteger: false, Lower: 0, Upper: 1 })
            .Select(own => own.Slot).Where(slot => !nodes.VariableOf(slot).IsHidden);
    }
}
