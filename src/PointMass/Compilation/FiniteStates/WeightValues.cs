using PointMass.Graph;

namespace PointMass.Compilation;

/// <summary>Computes some slots of a weight graph from the values of the model's nodes. Not thread-safe.</summary>
internal sealed class WeightValues
{
    private readonly double[] slots;
    private readonly OperationProgram program;

    public WeightValues(WeightGraph weights, IEnumerable<int> wanted, RoutineCache routines)
    {
        int[] kept = [.. wanted];
        var (operations, needed) = (weights.Operations.Copy(), weights.Operations.Upstream(kept));
        Inputs = [.. Enumerable.Range(0, operations.FirstSlot).Where(node => needed[node])];
        Fusion.Apply(operations, kept, runsWhole: true);
        program = new OperationProgram(operations, Array.FindAll(operations.All, slot => needed[slot]), routines);
        slots = new double[operations.SlotCount];
        operations.WriteConstants(slots);
    }

    /// <summary>The nodes that it reads.</summary>
    public int[] Inputs { get; }

    /// <summary>Rough processor cycles for <see cref="Compute"/>.</summary>
    public double Work => program.Work + Inputs.Length;

    /// <summary>Returns the wanted values by slot, which hold until the next call.</summary>
    public double[] Compute(ReadOnlySpan<double> nodeValues)
    {
        foreach (int node in Inputs)
        {
            slots[node] = nodeValues[node];
        }

        program.Run(slots);
        return slots;
    }
}
