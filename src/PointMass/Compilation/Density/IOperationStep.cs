namespace PointMass.Compilation;

/// <summary>The slot that an operation writes and those that it reads; -1 for an operand that it does not have.</summary>
internal readonly record struct Instruction(int Result, int First, int Second, int Third);

/// <summary>A step of an <see cref="OperationProgram"/> that is more than plain arithmetic.</summary>
internal interface IOperationStep
{
    /// <summary>Rough processor cycles for <see cref="Run"/>.</summary>
    double Work { get; }

    void Run(double[] values);

    /// <inheritdoc cref="OperationProgram.Reverse"/>
    void Reverse(double[] values, double[] adjoints);
}
