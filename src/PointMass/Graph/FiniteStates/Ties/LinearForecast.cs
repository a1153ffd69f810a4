using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Linear functions of some parameters, each kept within a range. Warm-up sets their coefficients, so they and every graph that
/// reads them belong to one chain.
/// </summary>
internal sealed class LinearForecast
{
    /// <param name="parameters">The slots from which to forecast.</param>
    /// <param name="ranges">Of each forecast.</param>
    public LinearForecast(int[] parameters, ValueRange[] ranges)
    {
        (Parameters, Ranges) = (parameters, ranges);
        Coefficients = Array.ConvertAll(ranges, _ => new double[1 + parameters.Length]);
        Expr[] arguments = Array.ConvertAll(parameters, Expr.Variable);
        Expressions = [.. Coefficients.Zip(ranges, (own, range) => Expr.Call(FunctionOf(own, range), arguments))];
    }

    public int[] Parameters { get; }

    public ValueRange[] Ranges { get; }

    /// <summary>For each forecast: the intercept, and then the slope on each parameter.</summary>
    public double[][] Coefficients { get; }

    public Expr[] Expressions { get; }

    /// <summary>Makes one forecast the same at all parameters.</summary>
    public void Fix(int number, double value)
    {
        Array.Clear(Coefficients[number]);
        Coefficients[number][0] = Math.Clamp(value, Ranges[number].Least, Ranges[number].Greatest);
    }

    private static ScalarFunction FunctionOf(double[] coefficients, ValueRange range) => new(
        "forecast",
        values => Math.Clamp(coefficients[0] + Spans.Dot(values, coefficients.AsSpan(1)), range.Least, range.Greatest))
    {
        Range = (range.Least, range.Greatest),
    };
}
