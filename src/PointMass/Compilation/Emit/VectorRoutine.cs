using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>A vector routine, compiled when it is first run. Thread-safe.</summary>
internal sealed class VectorRoutine(RoutineSpec spec, VectorWidth width)
{
    private readonly Lazy<Routine> compiled = new(() => RoutineEmitter.Compile(spec, width));

    public RoutineSpec Spec => spec;

    /// <summary>Rough processor cycles for each number written. It does not depend on the machine.</summary>
    public double Cost { get; } = CostOf(spec, spec.Body.Instructions);

    /// <summary>The part of <see cref="Cost"/> that is spent again for each row.</summary>
    public double RowCost => CostOf(spec, RoutineEmitter.InnermostInstructions(spec));

    public void Run(AlignedBuffer<nint> arguments) => compiled.Value(arguments.AddressOf(0));

    private static double CostOf(RoutineSpec spec, IEnumerable<Tape.Instruction> instructions) =>
        (1 + instructions.Sum(VectorOperations.CostOf)) / (spec.Precision == Precision.Single ? 16 : 8);
}
