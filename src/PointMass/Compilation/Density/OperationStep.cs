namespace PointMass.Compilation;

/// <summary>The slot that an operation writes and those that it reads; -1 for an operand that it does not have.</summary>
internal readonly record struct Instruction(int Result, int First, int Second, int Third);

/// <summary>
/// A step of an <see cref="OperationProgram"/> that is more than plain arithmetic. A call through an interface would cost as
/// much as a short step.
/// </summary>
internal abstract class OperationStep
{
    /// <summary>Rough processor cycles for <see cref="Run"/>.</summary>
    public abstract double Work { get; }

    public abstract void Run(double[] values);

    /// <inheritdoc cref="OperationProgram.Reverse"/>
    public abstract void Reverse(double[] values, double[] adjoints);
}
