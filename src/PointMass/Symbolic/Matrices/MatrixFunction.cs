using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PointMass.Symbolic;

/// <summary>
/// A function from many numbers to many, with code of its own for its results and their adjoints. In an expression it is a call
/// of its <see cref="Head"/>, whose results are read by <see cref="Op.Result"/>. Where it has no value, they are all NaN.
/// Immutable.
/// </summary>
internal abstract class MatrixFunction
{
    // A model may have a program for each of hundreds of parameters, and they would each need the same large tables.
    [ThreadStatic]
    private static ConditionalWeakTable<MatrixFunction, MatrixRoutine>? routines;

    protected MatrixFunction(string name, int inputCount, int resultCount) =>
        (Head, InputCount, ResultCount) = (new(name, _ => 0) { IsStored = true, Matrix = this }, inputCount, resultCount);

    public ScalarFunction Head { get; }

    public int InputCount { get; }

    public int ResultCount { get; }

    /// <summary>Rough processor cycles for its results.</summary>
    public abstract double Work { get; }

    /// <summary>That of the calling thread.</summary>
    public MatrixRoutine Routine => (routines ??= []).GetValue(this, function => function.NewRoutine());

    /// <summary>For one-off use.</summary>
    public double[] Evaluate(ReadOnlySpan<double> inputs)
    {
        var routine = NewRoutine();
        inputs.CopyTo(routine.Inputs);
        routine.Run();
        return routine.Results;
    }

    protected abstract MatrixRoutine NewRoutine();
}

/// <summary>Computes a <see cref="MatrixFunction"/>. Not thread-safe.</summary>
internal abstract class MatrixRoutine(MatrixFunction function)
{
    private double[]? lastInputs;

    public double[] Inputs { get; } = new double[function.InputCount];

    public double[] Results { get; } = new double[function.ResultCount];

    public double[] InputAdjoints => field ??= new double[Inputs.Length];

    public double[] ResultAdjoints => field ??= new double[Results.Length];

    /// <summary>
    /// A chain often comes back to the inputs that it last tried, and then all that was worked out for them stands.
    /// </summary>
    public void Run()
    {
        if (!MemoryMarshal.AsBytes(Inputs.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(lastInputs.AsSpan())))
        {
            Compute();
            Inputs.CopyTo(lastInputs ??= new double[Inputs.Length], 0);
        }
    }

    /// <summary>After <see cref="Run"/>: writes the inputs' adjoints from the results', which it may overwrite.</summary>
    public abstract void Reverse();

    protected abstract void Compute();
}
