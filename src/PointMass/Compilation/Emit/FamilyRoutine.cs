using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// A routine bound to some instances of a family. Parts that depend only on shared slots are computed once, by
/// <see cref="Prepare"/>; the leaves that differ between instances are gathered into columns. Not thread-safe.
/// </summary>
internal sealed class FamilyRoutine
{
    private readonly Family family;
    private readonly VectorRoutine routine;
    private readonly Tape prologue;
    private readonly double[] leafValues, registers;
    private readonly AlignedBuffer<double> uniforms;
    private readonly Column[] columns;
    private readonly int[] variables, sharedLeaves;
    private bool isPrepared;

    public FamilyRoutine(Family family, int[] instances, IReadOnlyList<Expr> outputs, Layout layout, RoutineCache cache)
        : this(new FamilyCode(family, outputs, layout, cache), instances)
    {
    }

    /// <param name="code">What to compute.</param>
    /// <param name="instances">The instances to evaluate, in order.</param>
    public FamilyRoutine(FamilyCode code, int[] instances)
    {
        (family, routine, prologue) = (code.Family, code.Routine, code.Prologue);
        (variables, sharedLeaves) = (code.Variables, code.SharedLeaves);
        (leafValues, registers) = (new double[family.Leaves.Length], new double[prologue.Length]);
        (uniforms, Arguments) = (new(prologue.Outputs.Length), new(routine.Spec.ArgumentCount));
        var gathered = new List<Column>();
        for (int input = 0; input < variables.Length; input++)
        {
            var (variable, argument) = (variables[input], RoutineSpec.FirstAddress + input);
            if (variable < 0)
            {
                Arguments[argument] = uniforms.AddressOf(-1 - variable);
            }
            else if (!code.Layout.Supplied.ContainsKey(variable))
            {
                gathered.Add(new Column(argument, family.Leaves[variable], instances, code.Layout.MostAtOnce));
            }
        }

        columns = [.. gathered];
    }

    public AlignedBuffer<nint> Arguments { get; }

    /// <summary>Whether every instance gives the same result, apart from the supplied variables.</summary>
    public bool IsSameForAll => columns.Length == 0;

    public double Cost => routine.Cost;

    public double RowCost => routine.RowCost;

    public double GatherCost => 1.2 * columns.Length;

    /// <summary>Says where one of the layout's supplied variables lies.</summary>
    public void Supply(int variable, nint address)
    {
        if (Array.IndexOf(variables, variable) is >= 0 and int input)
        {
            Arguments[RoutineSpec.FirstAddress + input] = address;
        }
    }

    public void SetOutput(int output, nint address) => Arguments[RoutineSpec.FirstAddress + variables.Length + output] = address;

    /// <summary>Call whenever a shared slot may have changed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare(double[] values)
    {
        bool isUnchanged = isPrepared;
        foreach (int leaf in sharedLeaves)
        {
            double value = family.Leaves[leaf].ValueAt(0, values);
            isUnchanged &= BitConverter.DoubleToInt64Bits(value) == BitConverter.DoubleToInt64Bits(leafValues[leaf]);
            leafValues[leaf] = value;
        }

        if (isUnchanged)
        {
            return;
        }

        isPrepared = true;
        prologue.Run(leafValues, registers);
        for (int i = 0; i < prologue.Outputs.Length; i++)
        {
            uniforms[i] = registers[prologue.Outputs[i]];
        }
    }

    /// <summary>Runs on a block of the instances, with the counts already in <see cref="Arguments"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(double[] values, int first, int count)
    {
        foreach (var column in columns)
        {
            Arguments[column.Argument] = column.Gather(values, first, count);
        }

        routine.Run(Arguments);
    }

    /// <param name="Columns">How the routine reads a leaf that differs between instances.</param>
    /// <param name="Supplied">The variables whose addresses the caller gives, and how they are read.</param>
    /// <param name="Output">How results are written.</param>
    /// <param name="MostAtOnce">The longest block of instances in one run.</param>
    /// <param name="RowsAtOnce">See <see cref="RoutineSpec.RowsAtOnce"/>.</param>
    internal sealed record Layout(
        Input Columns, Dictionary<int, Input> Supplied, Output Output, int MostAtOnce, int RowsAtOnce = 0);

    private sealed class Column
    {
        private readonly Places? slots;
        private readonly AlignedBuffer<double> buffer;

        public Column(int argument, Leaf leaf, int[] instances, int mostAtOnce)
        {
            Argument = argument;
            if (leaf.Constants is { } constants)
            {
                buffer = new(Array.ConvertAll(instances, instance => constants[instance]));
                return;
            }

            slots = new Places(Array.ConvertAll(instances, leaf.SlotAt));
            buffer = new(Math.Min(mostAtOnce, instances.Length));
        }

        public int Argument { get; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public nint Gather(double[] values, int first, int count)
        {
            if (slots is null)
            {
                return buffer.AddressOf(first);
            }

            slots.Gather(values, first, buffer.Span[..count]);
            return buffer.AddressOf(0);
        }
    }
}
