namespace PointMass.Tests.Assessment;

/// <summary>The forward recursion of one state over fixed points, in plain loops.</summary>
/// <param name="points">Its values, evenly spaced.</param>
/// <param name="first">The density of the first state.</param>
/// <param name="next">The density of a state (the second argument) given the one before.</param>
internal sealed class DenseFilter(double[] points, Func<double, double> first, Func<double, double, double> next)
{
    private readonly double spacing = points[1] - points[0];
    private readonly double[][] steps = [.. points.Select(to => points.Select(from => next(from, to)).ToArray())];
    private double[]? masses;

    public double Mean => Expect(x => x);

    public double Sd => Math.Sqrt(Expect(x => x * x) - (Mean * Mean));

    public static double[] Points(double from, double to, int count) =>
        [.. Enumerable.Range(0, count).Select(i => from + ((to - from) * i / (count - 1)))];

    public double Expect(Func<double, double> function) => points.Zip(masses!, (x, mass) => mass * function(x)).Sum();

    public void Advance() => masses = masses is { } before
        ? [.. steps.Select(row => spacing * Numerics.Spans.Dot(row, before))]
        : [.. points.Select(x => spacing * first(x))];

    /// <summary>Returns the observation's log density.</summary>
    public double Observe(Func<double, double> likelihood)
    {
        double total = Expect(likelihood);
        masses = [.. points.Zip(masses!, (x, mass) => mass * likelihood(x) / total)];
        return Math.Log(total);
    }
}
