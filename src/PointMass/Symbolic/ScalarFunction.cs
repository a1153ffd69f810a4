namespace PointMass.Symbolic;

/// <summary>
/// A pure, thread-safe function with no vector form. Routines are shared by the identity of this object, so make
/// one for each function, never one for each call.
/// </summary>
internal sealed class ScalarFunction(string name, Func<ReadOnlySpan<double>, double> body)
{
    public string Name => name;

    /// <summary>Returns NaN outside its domain; never throws.</summary>
    public double Invoke(ReadOnlySpan<double> arguments) => body(arguments);
}
