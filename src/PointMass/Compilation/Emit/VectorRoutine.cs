using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>A vector routine, compiled when it is first run. Thread-safe.</summary>
internal sealed class VectorRoutine(RoutineSpec spec, VectorWidth width)
{
    private readonly Lazy<Routine> compiled = new(() => RoutineEmitter.Compile(spec, width));

    public RoutineSpec Spec => spec;

    /// <summary>Rough processor cycles for each number written. It does not depend on the machine.</summary>
    public double Cost { get; } =
        (1 + spec.Body.Instructions.Sum(VectorOperations.CostOf)) / (spec.Precision == Precision.Single ? 16 : 8);

    public void Run(AlignedBuffer<nint> arguments) => compiled.Value(arguments.AddressOf(0));
}
