using System.Runtime.CompilerServices;
using PointMass.Data;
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
    private readonly List<int> variables = [];
    private readonly Column[] columns;
    private readonly int[] sharedLeaves;
    private bool isPrepared;

    /// <param name="family">Whose leaves the variables are.</param>
    /// <param name="instances">The instances to evaluate, in order.</param>
    /// <param name="outputs">What to compute.</param>
    /// <param name="layout">How the routine reads and writes.</param>
    /// <param name="cache">Where to get the routine.</param>
    public FamilyRoutine(Family family, int[] instances, IReadOnlyList<Expr> outputs, Layout layout, RoutineCache cache)
    {
        this.family = family;
        var hoisted = new List<Expr>();
        bool IsShared(int variable) => !layout.Supplied.ContainsKey(variable) && family.Leaves[variable].IsShared;
        var dependence = new Dependence(variable => IsShared(variable) ? 0 : 1);

        // Hoisted parts take negative numbers until all variables are numbered as the routine's inputs.
        var bodies = outputs.Select(output => dependence.Hoist(output, mask => mask == 0, part =>
        {
            hoisted.Add(part);
            return Expr.Variable(-hoisted.Count);
        })).ToList();

        // Equal hoisted parts must be one input, or the outputs would share none of the work that reads them.
        prologue = new Tape(hoisted);
        int First(int variable) =>
            variable >= 0 ? variable : -1 - Array.IndexOf(prologue.Outputs, prologue.Outputs[-1 - variable]);
        variables.AddRange(bodies.SelectMany(body => body.Variables()).Select(First).Distinct());
        var body =
            new Tape([.. bodies.Select(expr => expr.Substitute(variable => Expr.Variable(variables.IndexOf(First(variable)))))]);
        Input InputOf(int variable) => variable < 0 ? Input.Uniform : layout.Supplied.GetValueOrDefault(variable, layout.Columns);
        Input[] inputs = [.. variables.Select(InputOf)];
        routine = cache.Get(new RoutineSpec(body, inputs, layout.Output, Precision.Double) { RowsAtOnce = layout.RowsAtOnce });

        sharedLeaves = [.. hoisted.SelectMany(part => part.Variables()).Distinct()];
        (leafValues, registers) = (new double[family.Leaves.Length], new double[prologue.Length]);
        (uniforms, Arguments) = (new(hoisted.Count), new(routine.Spec.ArgumentCount));
        for (int i = 0; i < hoisted.Count; i++)
        {
            Supply(-1 - i, uniforms.AddressOf(i));
        }

        columns = [.. variables.Where(variable => variable >= 0 && !layout.Supplied.ContainsKey(variable))
            .Select(leaf => new Column(
                RoutineSpec.FirstAddress + variables.IndexOf(leaf), family.Leaves[leaf], instances, layout.MostAtOnce))];
    }

    public AlignedBuffer<nint> Arguments { get; }

    /// <summary>Whether every instance gives the same result, apart from the supplied variables.</summary>
    public bool IsSameForAll => columns.Length == 0;

    /// <summary>The instructions of the compiled part.</summary>
    public int Length => routine.Spec.Body.Length;

    public double Cost => routine.Cost;

    public double RowCost => routine.RowCost;

    public double GatherCost => 1.2 * columns.Length;

    /// <summary>Says where one of the layout's supplied variables lies.</summary>
    public void Supply(int variable, nint address)
    {
        if (variables.IndexOf(variable) is >= 0 and int input)
        {
            Arguments[RoutineSpec.FirstAddress + input] = address;
        }
    }

    public void SetOutput(int output, nint address) => Arguments[RoutineSpec.FirstAddress + variables.Count + output] = address;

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
    internal sealed record Layout(Input Columns, Dictionary<int, Input> Supplied, Output Output, int MostAtOnce, int RowsAtOnce = 0);

    private sealed class Column
    {
        private readonly int[]? slots;
        private readonly bool isConsecutive;
        private readonly AlignedBuffer<double> buffer;

        public Column(int argument, Leaf leaf, int[] instances, int mostAtOnce)
        {
            Argument = argument;
            if (leaf.Constants is { } constants)
            {
                buffer = new(Array.ConvertAll(instances, instance => constants[instance]));
                return;
            }

            slots = Array.ConvertAll(instances, leaf.SlotAt);
            buffer = new(Math.Min(mostAtOnce, instances.Length));
            isConsecutive = true;
            for (int i = 1; i < slots.Length; i++)
            {
                isConsecutive &= slots[i] == slots[i - 1] + 1;
            }
        }

        public int Argument { get; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public nint Gather(double[] values, int first, int count)
        {
            if (slots is null)
            {
                return buffer.AddressOf(first);
            }

            var wanted = slots.AsSpan(first, count);
            var gathered = buffer.Span[..wanted.Length];
            if (isConsecutive)
            {
                values.AsSpan(wanted[0], count).CopyTo(gathered);
            }
            else
            {
                for (int i = 0; i < wanted.Length; i++)
                {
                    gathered[i] = values[wanted[i]];
                }
            }

            return buffer.AddressOf(0);
        }
    }
}
