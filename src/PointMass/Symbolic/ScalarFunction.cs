namespace PointMass.Symbolic;

/// <summary>
/// A pure, thread-safe function with no vector form. Routines are shared by the identity of this object, so make
/// one for each function, never one for each call.
/// </summary>
internal sealed class ScalarFunction(string name, Func<ReadOnlySpan<double>, double> body)
{
    public string Name => name;

    /// <summary>Whether it is flat between its jumps, so that its derivative is 0.</summary>
    public bool IsStepFunction { get; init; }

    /// <summary>Bounds on its value, if it is never NaN.</summary>
    public (double Least, double Greatest)? Range { get; init; }

    /// <summary>The derivative at an argument, for a function of one argument; null if it must be differenced.</summary>
    public Func<Expr, Expr>? Slope { get; init; }

    /// <summary>A rough count of processor cycles for one vector of calls.</summary>
    public double Cost { get; init; } = 800;

    /// <summary>Returns NaN outside its domain; never throws.</summary>
    public double Invoke(ReadOnlySpan<double> arguments) => body(arguments);
}
