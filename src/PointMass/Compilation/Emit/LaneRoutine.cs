using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// Instances of a family in which the same leaves differ between particles. The other leaves take the chain's values.
/// </summary>
internal sealed record LaneForm(Family Family, int[] LaneLeaves, List<int> Instances)
{
    /// <summary>A variable beyond the leaves, for a row that the caller supplies.</summary>
    public Expr Extra(int number) => Expr.Variable(Family.Leaves.Length + number);
}

/// <summary>Evaluates expressions of one instance at a time, with a particle in each lane. Not thread-safe.</summary>
internal sealed class LaneRoutine
{
    private readonly LaneForm form;
    private readonly FamilyRoutine routine;
    private readonly int[] instances;

    /// <param name="form">The instances.</param>
    /// <param name="outputs">Expressions of the leaves and of <see cref="LaneForm.Extra"/> variables.</param>
    /// <param name="extras">How many of those there are.</param>
    /// <param name="particles">The lanes in use.</param>
    /// <param name="cache">Where to get the routine.</param>
    public LaneRoutine(LaneForm form, IReadOnlyList<Expr> outputs, int extras, int particles, RoutineCache cache)
    {
        (this.form, instances) = (form, [.. form.Instances]);
        var supplied = form.LaneLeaves.Concat(Enumerable.Range(form.Family.Leaves.Length, extras))
            .ToDictionary(variable => variable, _ => Input.Lane);
        routine =
            new FamilyRoutine(
                form.Family, instances, outputs, new(Input.Uniform, supplied, Output.Doubles, MostAtOnce: 1), cache);
        (routine.Arguments[RoutineSpec.StepCount], routine.Arguments[RoutineSpec.LaneCount]) = (1, particles);
        Work = 80 + (particles * routine.Cost);
    }

    /// <summary>Rough processor cycles for one run.</summary>
    public double Work { get; }

    public void SetExtra(int number, nint address) => routine.Supply(form.Family.Leaves.Length + number, address);

    /// <summary>An output may overwrite an input.</summary>
    public void SetOutput(int output, nint address) => routine.SetOutput(output, address);

    /// <summary>Call whenever a parameter may have changed.</summary>
    public void Prepare(double[] values) => routine.Prepare(values);

    /// <param name="position">Which of the form's instances.</param>
    /// <param name="values">The chain's values.</param>
    /// <param name="rows">The particles' values.</param>
    /// <param name="startOfSlot">Where each slot's row starts among them.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int position, double[] values, AlignedBuffer<double> rows, int[] startOfSlot)
    {
        foreach (int leaf in form.LaneLeaves)
        {
            routine.Supply(leaf, rows.AddressOf(startOfSlot[form.Family.Leaves[leaf].SlotAt(instances[position])]));
        }

        routine.Run(values, position, 1);
    }
}
