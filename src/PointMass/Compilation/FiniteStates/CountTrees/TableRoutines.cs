using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>The routines of a <see cref="TableShape"/>, with one value of the count in each lane. Not thread-safe.</summary>
internal sealed unsafe class TableRoutines
{
    private static readonly AlignedBuffer<double> Counts = CountsUpTo(2 * TreeBlock.CutOff);

    private readonly TableShape shape;
    private readonly RoutineCache cache;
    private readonly AlignedBuffer<double> inputs;
    private readonly Bound logDensity;
    private Bound? slopes;

    public TableRoutines(TableShape shape, RoutineCache cache)
    {
        (this.shape, this.cache, inputs) = (shape, cache, new(shape.InputCount));
        logDensity = Bind(shape.LogDensity, weights: []);
    }

    private int FirstAfterInputs => RoutineSpec.FirstAddress + TableShape.FirstInput + shape.InputCount;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load(int[] slots, double[] values)
    {
        for (int i = 0; i < slots.Length; i++)
        {
            inputs[i] = values[slots[i]];
        }
    }

    /// <summary>Writes the log densities of a range of counts, given the parent, at their places in a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteLogs(int parent, int from, int to, double* row)
    {
        logDensity.Arguments[FirstAfterInputs] = (nint)(row + from);
        logDensity.Run(parent, from, to);
    }

    /// <summary>
    /// Adds the weighted derivatives of a row's log densities to the adjoints. The scratch space has a row for each.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSlopes(int parent, int length, double* weights, double* scratch, int[] slots, double[] adjoints)
    {
        var arguments = (slopes ??= Bind(shape.WeightedSlopes, weights: [Input.Lane])).Arguments;
        arguments[FirstAfterInputs] = (nint)weights;
        for (int k = 0; k < shape.Varying.Length; k++)
        {
            arguments[FirstAfterInputs + 1 + k] = (nint)(scratch + (k * length));
        }

        slopes.Run(parent, 0, length);
        for (int k = 0; k < shape.Varying.Length; k++)
        {
            adjoints[slots[shape.Varying[k]]] += Padded.Sum(scratch + (k * length), length);
        }
    }

    private static AlignedBuffer<double> CountsUpTo(int length)
    {
        var counts = new AlignedBuffer<double>(length);
        for (int count = 0; count < length; count++)
        {
            counts[count] = count;
        }

        return counts;
    }

    private Bound Bind(Tape body, Input[] weights)
    {
        Input[] kinds = [Input.Lane, Input.Uniform, .. new Input[shape.InputCount], .. weights];
        var spec = new RoutineSpec(body, kinds, Output.Doubles, Precision.Double);
        var arguments = new AlignedBuffer<nint>(spec.ArgumentCount) { [RoutineSpec.StepCount] = 1 };
        for (int i = 0; i < shape.InputCount; i++)
        {
            arguments[RoutineSpec.FirstAddress + TableShape.FirstInput + i] = inputs.AddressOf(i);
        }

        return new Bound(cache.Get(spec), arguments);
    }

    private sealed record Bound(VectorRoutine Routine, AlignedBuffer<nint> Arguments)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run(int parent, int from, int to)
        {
            Arguments[RoutineSpec.FirstAddress + TableShape.Count] = Counts.AddressOf(from);
            Arguments[RoutineSpec.FirstAddress + TableShape.Parent] = Counts.AddressOf(parent);
            Arguments[RoutineSpec.LaneCount] = to - from;
            Routine.Run(Arguments);
        }
    }
}
