using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// The log full conditional of some slots together with its gradient, in one forward and one reverse sweep: the factors'
/// routines give the derivatives by their leaves, and the stored operations pass them back to the slots. Equal factors are
/// evaluated once, with a weight. Not thread-safe.
/// </summary>
internal sealed class DensityGradient
{
    // Merging equal factors must save this share of them, or it is not worth a weight in every lane.
    private const double LeastSaving = 0.25;

    private readonly int[] slots;
    private readonly OperationProgram program;
    private readonly Part[] parts;
    private readonly double[] adjoints;

    /// <param name="model">The posterior.</param>
    /// <param name="slots">What to differentiate by.</param>
    public DensityGradient(CompiledGraph model, int[] slots)
    {
        var graph = model.Graph;
        int[] stored = graph.Stored.Downstream(slots), reached = [.. slots, .. stored];
        (this.slots, program) = (slots, new OperationProgram(graph.Stored, stored, model.Routines));
        adjoints = new double[graph.SlotCount];
        var moves = new bool[graph.SlotCount];
        Array.ForEach(reached, slot => moves[slot] = true);
        parts = [.. graph.FactorsOf(reached).Factors.GroupBy(graph.FamilyOf).Select(factors =>
        {
            var (merged, instances) = MergeEqual(graph.Families[factors.Key], [.. factors.Select(graph.InstanceOf)]);
            return PartOf(merged, instances, moves, model.Routines);
        })];
        Work = (2.5 * program.Work) + parts.Sum(part => part.Batch.Work + part.Targets.Sum(targets => targets.Work));
    }

    /// <summary>Rough processor cycles for one evaluation.</summary>
    public double Work { get; }

    /// <summary>
    /// Returns the log density, finite or -infinity, and writes its derivative by each slot. It leaves the stored operations
    /// up to date.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(double[] values, Span<double> gradient)
    {
        program.Run(values);
        double total = 0;
        foreach (var (batch, targets) in parts)
        {
            for (int first = 0, count; first < batch.Instances.Length; first += count)
            {
                count = batch.Evaluate(values, first);
                total += Spans.Sum(batch.Result(targets.Length, count));
                batch.AddResults(targets, first, count, adjoints);
            }
        }

        program.Reverse(values, adjoints);
        for (int i = 0; i < slots.Length; i++)
        {
            (gradient[i], adjoints[slots[i]]) = (adjoints[slots[i]], 0);
        }

        return total;
    }

    /// <summary>Recomputes the stored operations that follow from the slots.</summary>
    public void Settle(double[] values) => program.Run(values);

    /// <summary>Its outputs are the derivatives by the leaves that move, and then the log density.</summary>
    private static Part PartOf(Family family, int[] instances, bool[] moves, RoutineCache routines)
    {
        var (outputs, targets) = (new List<Expr>(), new List<Places>());
        foreach (var (number, derivative) in Derivative.Gradient(family.Template))
        {
            var leaf = family.Leaves[number];
            int[] slots = leaf.Slots is null ? [] : Array.ConvertAll(instances, leaf.SlotAt);
            if (Array.Exists(slots, slot => moves[slot]))
            {
                outputs.Add(derivative);
                targets.Add(new Places(slots));
            }
        }

        return new Part(new Batch(family, instances, routines, [.. outputs, Expr.Possible(family.Template)]), [.. targets]);
    }

    private static (Family Family, int[] Instances) MergeEqual(Family family, int[] instances)
    {
        var counts = new Dictionary<int, int>(EqualityComparer<int>.Create(family.AreEqual, family.HashOf));
        foreach (int instance in instances)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(counts, instance, out _)++;
        }

        if (counts.Count > (1 - LeastSaving) * instances.Length)
        {
            return (family, instances);
        }

        var weights = new double[family.Count];
        foreach (var (instance, count) in counts)
        {
            weights[instance] = count;
        }

        var weighted = family.Template * Expr.Variable(family.Leaves.Length);
        return (new Family(weighted, [.. family.Leaves, new Leaf(null, weights)], family.Nodes), [.. counts.Keys]);
    }

    private sealed record Part(Batch Batch, Places[] Targets);
}
