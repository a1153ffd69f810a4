using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// Expressions of a family's leaves, evaluated in double precision for some of its instances, a block at a time.
/// A handful of instances is interpreted, which saves compiling every prior. Not thread-safe.
/// </summary>
internal sealed class Batch
{
    private const int BlockLength = BatchCode.BlockLength;
    private const int MostInterpreted = 3;

    // A template's gradient is several times as long as itself.
    private const int LongestRoutine = 5 * Family.LongestTemplate;

    private readonly Family family;
    private readonly AlignedBuffer<double>[] results;
    private readonly FamilyRoutine? routine;
    private readonly Tape? tape;
    private readonly double[] leafValues = [], registers = [];

    public Batch(Family family, int[] instances, RoutineCache cache, params IReadOnlyList<Expr> outputs)
        : this(new BatchCode(family, outputs, cache), instances)
    {
    }

    public Batch(BatchCode code, int[] instances)
    {
        (family, Instances, results) = (code.Family, instances, new AlignedBuffer<double>[code.OutputCount]);
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = new(Math.Min(BlockLength, instances.Length));
        }

        bool isFew = family.Count <= MostInterpreted || instances.Length == 1;
        if (isFew || code.Compiled.Routine.Spec.Body.Length > LongestRoutine)
        {
            tape = code.Interpreted;
            (leafValues, registers) = (new double[family.Leaves.Length], new double[tape.Length]);
            Work = 20 + (12.0 * tape.Length * instances.Length);
            return;
        }

        routine = new FamilyRoutine(code.Compiled, instances);
        routine.Arguments[RoutineSpec.StepCount] = 1;
        for (int i = 0; i < results.Length; i++)
        {
            routine.SetOutput(i, results[i].AddressOf(0));
        }

        Work = 250 + (instances.Length * (routine.Cost + routine.GatherCost + 1));
    }

    public int[] Instances { get; }

    /// <summary>Rough processor cycles to evaluate every instance.</summary>
    public double Work { get; }

    /// <summary>Every instance of a family, with its own template as the one output.</summary>
    public static Batch OfAll(Family family, RoutineCache cache) =>
        new(family, [.. Enumerable.Range(0, family.Count)], cache, family.Template);

    /// <summary>Evaluates the block that starts at <paramref name="first"/>, and returns its length. Start from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Evaluate(double[] values, int first)
    {
        int count = Math.Min(BlockLength, Instances.Length - first);
        if (routine is null)
        {
            Interpret(values, first, count);
            return count;
        }

        if (first == 0)
        {
            routine.Prepare(values);
        }

        routine.Arguments[RoutineSpec.LaneCount] = count;
        routine.Run(values, first, count);
        return count;
    }

    /// <summary>One output for the block last evaluated.</summary>
    public ReadOnlySpan<double> Result(int output, int count) => results[output].Span[..count];

    /// <summary>Adds each output's sum over all instances to its total.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTotals(double[] values, Span<double> totals)
    {
        for (int first = 0, count; first < Instances.Length; first += count)
        {
            count = Evaluate(values, first);
            for (int output = 0; output < results.Length; output++)
            {
                totals[output] += Spans.Sum(Result(output, count));
            }
        }
    }

    /// <summary>Adds the first outputs of the block last evaluated to some sums, at each instance's place for each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddResults(Places[] targets, int first, int count, double[] sums)
    {
        for (int output = 0; output < targets.Length; output++)
        {
            targets[output].Add(Result(output, count), first, sums);
        }
    }

    /// <summary>Evaluates every instance, and adds its outputs as <see cref="AddResults"/> does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddAll(double[] values, Places[] targets, double[] sums)
    {
        for (int first = 0, count; first < Instances.Length; first += count)
        {
            count = Evaluate(values, first);
            AddResults(targets, first, count, sums);
        }
    }

    /// <summary>Writes each instance's first output at its node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteAtNodes(double[] values, double[] target)
    {
        for (int first = 0, count; first < Instances.Length; first += count)
        {
            count = Evaluate(values, first);
            var result = Result(0, count);
            for (int i = 0; i < result.Length; i++)
            {
                target[family.Nodes[Instances[first + i]]] = result[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Interpret(double[] values, int first, int count)
    {
        for (int i = 0; i < count; i++)
        {
            family.ReadLeaves(Instances[first + i], values, leafValues);
            tape!.Run(leafValues, registers);
            for (int output = 0; output < results.Length; output++)
            {
                results[output][i] = registers[tape.Outputs[output]];
            }
        }
    }
}
