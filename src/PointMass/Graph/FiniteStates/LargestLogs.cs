using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Writes the largest of some logs, which is taken off them before their exponentials are added. It knows what each such maximum
/// covers, so that the scale of a state that leads to an absorbing one stays the same slot from step to step.
/// </summary>
internal sealed class LargestLogs(WeightGraph graph)
{
    private readonly Dictionary<int, int[]> covered = [];

    /// <summary>Finite, unless the logs are all one slot. Then that is the result, and nothing needs taking off.</summary>
    public int Of(List<int> logs)
    {
        int first = logs.Count == 0 ? graph.Zero : logs[0];
        if (logs.TrueForAll(log => log == first))
        {
            return first;
        }

        foreach (int log in logs)
        {
            if (covered.TryGetValue(log, out int[]? parts) && logs.TrueForAll(other => other == log || parts.Contains(other)))
            {
                return log;
            }
        }

        // Without the floor, a vertex whose branches are all impossible would have a sum of NaN, and spoil those beside it.
        int[] distinct = [.. logs.Distinct().Order()];
        bool hasFloor = Array.Exists(distinct, log => graph.Operations.ConstantAt(log) > Arithmetic.LogOfZero);
        int largest = distinct.Aggregate((a, b) => graph.Apply(Op.Max, a, b));
        largest = hasFloor ? largest : graph.Apply(Op.Max, largest, graph.Constant(Arithmetic.LogOfZero));
        if (graph.Operations.ConstantAt(largest) is null)
        {
            covered[largest] = distinct;
        }

        return largest;
    }
}
