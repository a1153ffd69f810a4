namespace PointMass.Moves;

/// <summary>
/// A smooth one-to-one map that stretches one tail of a centred distribution and shrinks the other, and keeps its mean.
/// </summary>
/// <param name="Lean">Between -1 and 1: the far right is stretched by 1 + lean, and the far left by 1 - lean.</param>
/// <param name="Sd">The standard deviation of the distribution.</param>
internal sealed record Skew(double Lean, double Sd)
{
    /// <summary>The largest skewness that it follows.</summary>
    public const double Greatest = 0.85;

    // For a standard normal z: the mean of sqrt(z^2 + 1), and the skewness that a unit of lean gives.
    private const double MeanOfBend = 1.3545, SkewnessPerLean = 1.7;

    public static Skew Fit(double skewness, double spread) =>
        new(Math.Clamp(skewness, -Greatest, Greatest) / SkewnessPerLean, spread);

    public double Apply(double x) => x + (Lean * (Bend(x) - (MeanOfBend * Sd)));

    public double Undo(double skewed)
    {
        double y = skewed + (Lean * MeanOfBend * Sd), rest = 1 - (Lean * Lean);
        return (y - (Lean * Math.Sqrt((y * y) + (rest * Sd * Sd)))) / rest;
    }

    public double Slope(double x) => 1 + (Lean * x / Bend(x));

    /// <summary>The derivatives of the map and of its slope by the skewness.</summary>
    public (double Shift, double Slope) DerivativesAt(double x) =>
        ((Bend(x) - (MeanOfBend * Sd)) / SkewnessPerLean, x / Bend(x) / SkewnessPerLean);

    private double Bend(double x) => Math.Sqrt((x * x) + (Sd * Sd));
}
