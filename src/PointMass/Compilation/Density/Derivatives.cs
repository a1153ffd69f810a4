using System.Runtime.CompilerServices;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// The gradient and the curvature of the log posterior by some slots, none of which feeds a stored operation. They are written
/// to one array: a derivative for each slot, one spare element, and then the curvature. Not thread-safe.
/// </summary>
internal sealed class Derivatives
{
    private readonly List<Part> parts = [];

    /// <param name="model">The posterior.</param>
    /// <param name="slots">What to differentiate by.</param>
    /// <param name="shape">The layout of minus the second derivatives, by position among the slots.</param>
    public Derivatives(CompiledGraph model, int[] slots, Skyline shape)
        : this(model, slots, model.Graph.FactorsOf(slots).Factors, shape.Length, shape.IndexOf, isConcave: false)
    {
    }

    /// <param name="model">The posterior.</param>
    /// <param name="slots">What to differentiate by.</param>
    /// <param name="among">The factors to take.</param>
    /// <param name="length">Of the curvature.</param>
    /// <param name="indexOf">Where in it the element of two positions is.</param>
    /// <param name="isConcave">Whether a factor that curves upwards counts as straight.</param>
    public Derivatives(CompiledGraph model, int[] slots, int[] among, int length, Func<int, int, int> indexOf, bool isConcave)
    {
        var graph = model.Graph;
        int spare = slots.Length;
        var positions = new int[slots.Length == 0 ? 0 : graph.SlotCount];
        Array.Fill(positions, spare);
        for (int i = 0; i < slots.Length; i++)
        {
            positions[slots[i]] = i;
        }

        Length = spare + 1 + length;
        foreach (var factors in among.GroupBy(graph.FamilyOf))
        {
            var family = graph.Families[factors.Key];
            int[] instances = [.. factors.Select(graph.InstanceOf)];
            int[][] at = Array.ConvertAll(family.Leaves, leaf =>
                leaf.Slots is null ? [spare] : Array.ConvertAll(leaf.IsShared ? [0] : instances, i => positions[leaf.SlotAt(i)]));
            bool Moves(int leaf) => Array.Exists(at[leaf], position => position != spare);
            int[] Entries(int[] rows, int[] columns) => [.. Enumerable.Range(0, Math.Max(rows.Length, columns.Length)).Select(i =>
                rows[i % rows.Length] == spare || columns[i % columns.Length] == spare
                    ? spare : spare + 1 + indexOf(rows[i % rows.Length], columns[i % columns.Length]))];

            var (outputs, targets) = (new List<Expr>(), new List<int[]>());
            var (seconds, diagonal) = (new List<int>(), new List<Expr>());
            foreach (var (leaf, derivative) in Derivative.Gradient(family.Template).Where(entry => Moves(entry.Key)))
            {
                outputs.Add(derivative);
                targets.Add(at[leaf]);
                foreach (var (other, second) in Derivative.Gradient(derivative)
                    .Where(entry => entry.Key <= leaf && Moves(entry.Key)))
                {
                    seconds.Add(outputs.Count);
                    diagonal.AddRange(other == leaf ? [second] : []);
                    outputs.Add(-second);
                    targets.Add(Entries(at[leaf], at[other]));
                }
            }

            var curvesDown = isConcave ? Expr.Less(Expr.Sum([.. diagonal]), 0) : 1;
            seconds.ForEach(output => outputs[output] = Expr.Select(curvesDown, outputs[output], 0));

            if (outputs.Count > 0)
            {
                var places = targets.Select(own => new Places(own.Length == 1 ? [.. instances.Select(_ => own[0])] : own));
                parts.Add(new Part(new Batch(family, instances, model.Routines, outputs), [.. places]));
            }
        }

        Work = parts.Sum(part => part.Batch.Work + part.Targets.Sum(targets => targets.Work));
    }

    /// <summary>Of the array that <see cref="Evaluate"/> fills.</summary>
    public int Length { get; }

    public double Work { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(double[] values, double[] results)
    {
        Array.Clear(results);
        foreach (var (batch, targets) in parts)
        {
            batch.AddAll(values, targets, results);
        }
    }

    private sealed record Part(Batch Batch, Places[] Targets);
}
