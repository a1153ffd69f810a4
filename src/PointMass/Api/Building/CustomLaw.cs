using PointMass.Distributions;

namespace PointMass;

/// <summary>
/// A law of one number, written in C#. Use it in a built model through <see cref="Of"/>, or in BUGS text through
/// <see cref="Model.With(CustomLaw)"/>. Its functions must be pure and thread-safe.
/// </summary>
public sealed class CustomLaw
{
    private readonly Lazy<LawEntry> entry;

    /// <summary>Names a law.</summary>
    /// <param name="name">Its name in the model, which BUGS must not already have.</param>
    /// <param name="arity">How many numbers it takes as arguments.</param>
    /// <param name="logDensity">
    /// The log density of a value, given the arguments. Leave out no term that depends on either. It is asked only about values
    /// between the bounds, and should give NaN or minus infinity for invalid arguments rather than throw.
    /// </param>
    /// <exception cref="ArgumentException">The name cannot be used, or the arity is negative.</exception>
    public CustomLaw(string name, int arity, Func<double, ReadOnlySpan<double>, double> logDensity)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(arity);
        ArgumentNullException.ThrowIfNull(logDensity);
        Name = Fragment.NewName(name);
        entry = new(() => new LawEntry(
            new DelegateLaw(this, logDensity),
            [.. Enumerable.Range(1, arity).Select(position => new LawParameter($"argument{position}"))]));
    }

    /// <summary>Its name in the model.</summary>
    public string Name { get; }

    /// <summary>Whether it gives whole numbers only.</summary>
    public bool IsDiscrete { get; init; }

    /// <summary>The lower end of its support.</summary>
    public double Lower { get; init; } = double.NegativeInfinity;

    /// <summary>The upper end of its support.</summary>
    public double Upper { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// P(X &lt;= value), given the arguments. A fit by the default sampler does without it. Truncation needs it, as does all that
    /// draws from the law: missing observations, forecasts, simulation and particle Gibbs.
    /// </summary>
    public Func<double, ReadOnlySpan<double>, double>? Cdf { get; init; }

    internal LawEntry Entry => entry.Value;

    /// <summary>The law with its arguments.</summary>
    public Distribution Of(params Quantity[] arguments) => new(Fragment.Call(Name, arguments) with { Laws = [this] });
}
