using PointMass.Compilation;
using PointMass.Distributions;
using PointMass.Numerics;

namespace PointMass.Filtering;

/// <summary>What one thread needs to run filters.</summary>
internal sealed class FilterRoom(double[] values, RoutineCache cache)
{
    // A distribution function less a probability that is nearly all of it has no digits beyond this share.
    private const double Rounding = 1e-9;
    private const double Vast = 1e300;

    private double[] arguments = [];
    private Cloud? cloud;

    /// <summary>The parameters by node, and the <see cref="Inputs"/>.</summary>
    public double[] Values => values;

    public RandomStream Random { get; } = new(0);

    public Cloud Cloud => cloud ??= new Cloud(cache, Random);

    /// <summary>The probabilities of a value below and above one whose log density is given.</summary>
    public static (double Below, double Above) TailsOf(Law law, double value, Span<double> arguments, double logDensity)
    {
        // Under a vague prior a mean may overflow, and the law is then wholly to one side.
        foreach (ref double argument in arguments)
        {
            argument = Math.Clamp(argument, -Vast, Vast);
        }

        var tails = law.Tails(value, arguments);
        double atMost = Math.Exp(tails.Below), below = atMost - (law.IsDiscrete ? Math.Exp(logDensity) : 0);
        return (below < Rounding * atMost ? 0 : below, Math.Exp(tails.Above));
    }

    /// <summary>Room for a law's arguments, until the next call.</summary>
    public Span<double> Arguments(int count) =>
        (arguments = arguments.Length < count ? new double[count] : arguments).AsSpan(0, count);
}
