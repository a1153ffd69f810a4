using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass;

/// <summary>
/// A function written in C#. Use it in a built model through <see cref="Of"/>, or in BUGS text through
/// <see cref="Model.With(CustomFunction)"/>. It is called one value at a time, so it is slower than a formula of quantities.
/// </summary>
public sealed class CustomFunction
{
    /// <summary>Names a function.</summary>
    /// <param name="name">Its name in the model, which BUGS must not already have.</param>
    /// <param name="arity">How many numbers it takes.</param>
    /// <param name="body">Its value. It must be pure and thread-safe, and should give NaN outside its domain rather than
    /// throw.</param>
    /// <exception cref="ArgumentException">The name cannot be used, or the arity is less than 1.</exception>
    public CustomFunction(string name, int arity, Func<ReadOnlySpan<double>, double> body)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(arity, 1);
        ArgumentNullException.ThrowIfNull(body);
        Name = Fragment.NewName(name);
        var function = new ScalarFunction(name, body);
        Entry = new FunctionEntry(arity, arguments => Expr.Call(function, arguments));
    }

    /// <summary>Its name in the model.</summary>
    public string Name { get; }

    internal FunctionEntry Entry { get; }

    /// <summary>The function applied to arguments.</summary>
    public Quantity Of(params Quantity[] arguments)
    {
        var call = Fragment.Call(Name, arguments);
        return new Quantity(call with { Functions = [.. call.Functions, this] });
    }
}
