using System.Runtime.CompilerServices;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>A call of a <see cref="MatrixFunction"/>. It writes the slots of all the results that the graph reads.</summary>
internal sealed class MatrixStep(OperationGraph graph, int head) : OperationStep
{
    private readonly MatrixFunction function = graph.FunctionAt(head)!.Matrix!;
    private readonly int[] inputs = graph.ArgumentsOf(head);
    private readonly List<(int Number, int Slot)> results = graph.ResultsOf(head);

    public override double Work => function.Work + inputs.Length + (2.0 * results.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(double[] values)
    {
        double[] computed = RoutineAt(values).Results;
        values[head] = 0;
        foreach (var (number, slot) in results)
        {
            values[slot] = computed[number];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Reverse(double[] values, double[] adjoints)
    {
        var routine = RoutineAt(values);
        var (given, isNeeded) = (routine.ResultAdjoints, false);
        Array.Clear(given);
        foreach (var (number, slot) in results)
        {
            isNeeded |= adjoints[slot] != 0;
            (given[number], adjoints[slot]) = (adjoints[slot], 0);
        }

        if (isNeeded && double.IsFinite(routine.Results[0]))
        {
            routine.Reverse();
            double[] passed = routine.InputAdjoints;
            for (int i = 0; i < inputs.Length; i++)
            {
                adjoints[inputs[i]] += passed[i];
            }
        }
    }

    /// <summary>The thread's other programs share it, and may have run it since this one did.</summary>
    private MatrixRoutine RoutineAt(double[] values)
    {
        var routine = function.Routine;
        Spans.Gather(values, inputs, routine.Inputs);
        routine.Run();
        return routine;
    }
}
