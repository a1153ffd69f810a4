using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Kernels;

/// <summary>The slope of the log posterior by some real slots, none of which feeds a stored node. Not thread-safe.</summary>
internal sealed class Gradient
{
    private readonly List<Part> parts = [];

    public Gradient(CompiledGraph model, int[] slots)
    {
        var graph = model.Graph;
        var positions = slots.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        foreach (var factors in graph.FactorsOf(slots).Factors.GroupBy(graph.FamilyOf))
        {
            var family = graph.Families[factors.Key];
            int[] instances = [.. factors.Select(graph.InstanceOf)];

            // Slopes by a slot that does not move go to a spare position past the end.
            int[] TargetsOf(Leaf leaf) => Array.ConvertAll(leaf.IsShared ? [0] : instances, i => positions.GetValueOrDefault(leaf.SlotAt(i), slots.Length));
            var slopes = Derivative.Gradient(family.Template)
                .Select(slope => new { Slope = slope.Value, Targets = TargetsOf(family.Leaves[slope.Key]) })
                .Where(slope => Array.Exists(slope.Targets, target => target < slots.Length))
                .ToList();
            if (slopes.Count > 0)
            {
                var batch = new Batch(family, instances, model.Kernels, slopes.ConvertAll(slope => slope.Slope));
                parts.Add(new Part(batch, [.. slopes.Select(slope => slope.Targets)]));
            }
        }

        Work = parts.Sum(part => part.Batch.Work + (1.5 * part.Targets.Sum(targets => targets.Length)));
    }

    public double Work { get; }

    /// <summary>Writes the slope by each slot. <paramref name="slopes"/> needs one spare element at its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(double[] values, double[] slopes)
    {
        Array.Clear(slopes);
        foreach (var (batch, targets) in parts)
        {
            for (int first = 0, count; first < batch.Instances.Length; first += count)
            {
                count = batch.Evaluate(values, first);
                for (int output = 0; output < targets.Length; output++)
                {
                    var terms = batch.Result(output, count);
                    if (targets[output] is [int shared])
                    {
                        slopes[shared] += Spans.Sum(terms);
                        continue;
                    }

                    var places = targets[output].AsSpan(first, terms.Length);
                    for (int i = 0; i < terms.Length; i++)
                    {
                        slopes[places[i]] += terms[i];
                    }
                }
            }
        }
    }

    private sealed record Part(Batch Batch, int[][] Targets);
}
