using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Makes a graph of operations quicker to run. Many <see cref="Clusters"/> of one shape become the instances of a family, and a
/// long sum becomes one loop. The operations within them are dropped, and their slots hold NaN.
/// </summary>
internal sealed class Fusion
{
    // With fewer operations there is too little to gain.
    private const int FewestOperations = 200;

    // A routine takes milliseconds to compile, so it must save this many processor cycles in each gradient. There and back, an
    // operation that is interpreted costs about 6, and a column that is gathered about 3.
    private const double LeastSaving = 700, WorkOfOperation = 6, WorkOfColumn = 3;
    private const int FewestInLanes = 16, LargestCluster = 300;

    private readonly OperationGraph graph;
    private readonly Clusters clusters;
    private readonly FusedValue?[] values;

    private Fusion(OperationGraph graph, Clusters clusters) =>
        (this.graph, this.clusters, values) = (graph, clusters, new FusedValue?[graph.SlotCount]);

    /// <summary>Changes the graph. Nothing can be added to it afterwards.</summary>
    /// <param name="graph">The operations.</param>
    /// <param name="kept">The slots whose values are wanted. It is read only if the graph is large enough.</param>
    /// <param name="runsWhole">Whether all operations always run together, so that a sum need not be quick to update.</param>
    public static void Apply(OperationGraph graph, IEnumerable<int> kept, bool runsWhole)
    {
        if (graph.SlotCount - graph.FirstSlot < FewestOperations)
        {
            return;
        }

        int[] wanted = [.. kept];
        Fuse(graph, wanted, runsWhole);

        // Clusters that are too long or too various are still made of like parts, which mostly end in an exponential.
        if (Array.FindAll(graph.All, slot => graph[slot].Op == Op.Exp) is { Length: >= FewestOperations } exponentials)
        {
            Fuse(graph, [.. wanted, .. exponentials], runsWhole);
        }
    }

    private static void Fuse(OperationGraph graph, int[] kept, bool runsWhole)
    {
        var fusion = new Fusion(graph, new Clusters(graph, kept, runsWhole));
        fusion.FindFamilies();
        fusion.Replace(kept);
    }

    private static bool Pays(Family family)
    {
        int operations = new Tape(family.Template).Instructions.Count(step => step.Arguments.Length > 0);
        int columns = 1 + family.Leaves.Count(leaf => leaf.Slots is { Length: > 1 });
        return family.Count >= FewestInLanes
            && family.Count * ((WorkOfOperation * operations) - (WorkOfColumn * columns)) >= LeastSaving;
    }

    /// <summary>The instances of each are of one level, so that they can run at once.</summary>
    private void FindFamilies()
    {
        bool IsCandidate(int slot) => clusters.IsWritable(slot) && clusters.SizeOf(slot) is > 1 and <= LargestCluster;
        foreach (var alike in Array.FindAll(clusters.Members, IsCandidate)
            .GroupBy(root => ((long)clusters.FormOf(root) << 32) + clusters.LevelOf(root))
            .Where(alike => alike.Count() >= FewestInLanes))
        {
            var sorter = new FamilySorter();
            foreach (int root in alike)
            {
                sorter.Add(root, clusters.Write(root));
            }

            foreach (var family in sorter.ToFamilies().Where(Pays))
            {
                for (int instance = 0; instance < family.Count; instance++)
                {
                    values[family.Nodes[instance]] = new FusedValue(family, instance);
                }
            }
        }
    }

    /// <summary>It goes backwards, so that it knows of each operation whether any that is left reads it.</summary>
    private void Replace(int[] kept)
    {
        var isRead = new bool[graph.SlotCount];
        Array.ForEach(kept, slot => isRead[slot] = true);
        Span<int> room = stackalloc int[3];
        for (int i = clusters.Members.Length - 1; i >= 0; i--)
        {
            int slot = clusters.Members[i];
            if (!isRead[slot])
            {
                graph.Drop(slot);
                continue;
            }

            if (clusters.IsSum(slot) || values[slot] is not null)
            {
                graph.Replace(slot, clusters.IsSum(slot) ? SumAt(slot) : values[slot]!);
            }

            foreach (int operand in graph.OperandsOf(slot, room))
            {
                isRead[operand] = true;
            }
        }
    }

    private FusedSum SumAt(int sum)
    {
        var (terms, weights, pairs, inLanes) = (new List<int>(), new List<double>(), new List<int>(), new List<FusedValue>());
        foreach (int term in clusters.TermsOf(sum))
        {
            bool isOwn = clusters.SumOf(term) == sum;
            if (isOwn && values[term] is { } value && clusters.ChangesAtOnce(sum))
            {
                inLanes.Add(value);
            }
            else if (!isOwn || values[term] is not null || graph[term] is not (Op.Multiply, int first, int second, _))
            {
                terms.Add(term);
                weights.Add(1);
            }
            else if ((graph.ConstantAt(first) ?? graph.ConstantAt(second)) is { } weight)
            {
                terms.Add(graph.ConstantAt(first) is null ? first : second);
                weights.Add(weight);
            }
            else
            {
                pairs.AddRange(first, second);
            }
        }

        return new([.. terms], [.. weights], [.. pairs], [.. inLanes]);
    }
}
