using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>Operations that bring their own value and gradient.</summary>
internal sealed class BulkSteps(OperationGraph graph, int[] slots, RoutineCache routines) : OperationStep
{
    // A model may have a program for each of hundreds of parameters, and most never run.
    private IRowFilter[]? evaluators;

    public override double Work { get; } = slots.Sum(slot => graph.BulkAt(slot)!.Work);

    public override void Run(double[] values)
    {
        evaluators ??= CreateEvaluators();
        for (int i = 0; i < slots.Length; i++)
        {
            values[slots[i]] = evaluators[i].Value(values);
        }
    }

    public override void Reverse(double[] values, double[] adjoints)
    {
        for (int i = 0; i < slots.Length; i++)
        {
            if (adjoints[slots[i]] != 0 && double.IsFinite(values[slots[i]]))
            {
                evaluators![i].AddGradient(values, adjoints[slots[i]], adjoints);
            }

            adjoints[slots[i]] = 0;
        }
    }

    private IRowFilter[] CreateEvaluators() => Array.ConvertAll(slots, slot => IRowFilter.Of(graph.BulkAt(slot)!, routines));
}
