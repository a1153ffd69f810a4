namespace PointMass.Moves;

/// <summary>
/// A smooth one-to-one map that stretches one tail of a centred distribution and shrinks the other, and keeps its mean.
/// </summary>
/// <param name="Lean">Between -1 and 1: the far right is stretched by 1 + lean, and the far left by 1 - lean.</param>
/// <param name="Sd">The standard deviation of the distribution.</param>
internal sealed record Skew(double Lean, double Sd)
{
    // For a standard normal z: the mean of sqrt(z^2 + 1), and the skewness that a unit of lean gives.
    private const double MeanOfBend = 1.3545, SkewnessPerLean = 1.7;

    public static Skew Fit(double skewness, double spread) => new(Math.Clamp(skewness / SkewnessPerLean, -0.5, 0.5), spread);

    public double Apply(double x) => x + (Lean * (double.Hypot(x, Sd) - (MeanOfBend * Sd)));

    public double Undo(double skewed)
    {
        double y = skewed + (Lean * MeanOfBend * Sd), rest = 1 - (Lean * Lean);
        return (y - (Lean * Math.Sqrt((y * y) + (rest * Sd * Sd)))) / rest;
    }

    public double Slope(double x) => 1 + (Lean * x / double.Hypot(x, Sd));
}
