using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>
/// The law of one free parameter from which annealing starts. Most of it lies where the prior does. The rest is spread over many
/// decades, since the data may be far from the centre of a vague prior, as a rate of 0.001 is under <c>dunif(0, 1000)</c>.
/// </summary>
internal sealed class ReferenceLaw
{
    private const double ShareOfDecades = 0.25;

    // A logistic law of this scale on a log or a logit reaches about five decades either way.
    private const double ScaleOfDecades = 4;

    // An unbounded parameter's decades are those of its size, from this share of its prior's scale upwards.
    private const double LeastShareOfScale = 1e-4;

    private readonly double location, scale, centre, unit;
    private readonly bool isUnbounded, isInteger;

    /// <param name="parameter">Whose law it is.</param>
    /// <param name="centre">Of its prior, on the free scale.</param>
    /// <param name="draws">From its prior, on the free scale. There may be none.</param>
    public ReferenceLaw(Unknown parameter, double centre, double[] draws)
    {
        (isInteger, isUnbounded, this.centre) = (parameter.IsInteger, UnconstrainingTransform.Of(parameter).IsIdentity, centre);
        bool isLogarithm = !isInteger && !isUnbounded;
        double reach = isLogarithm ? 3 * ScaleOfDecades : double.MaxValue;
        double[] sorted = [.. draws.Where(draw => Math.Abs(draw - centre) < reach)];
        Array.Sort(sorted);

        // A logistic law's quartiles are 2.2 of its scales apart.
        (location, scale) = sorted.Length < 8
            ? (centre, isLogarithm ? ScaleOfDecades : 100)
            : (sorted[sorted.Length / 2], (sorted[3 * sorted.Length / 4] - sorted[sorted.Length / 4]) / 2.2);
        scale = Math.Max(scale, isInteger ? 0.4 : 1e-12 * (1 + Math.Abs(location)));
        unit = LeastShareOfScale * scale;
    }

    public double Draw(RandomStream random)
    {
        double uniform = random.Uniform(), logistic = Math.Log(uniform / (1 - uniform));
        return isInteger || random.Uniform() > ShareOfDecades ? location + (scale * logistic)
            : isUnbounded ? centre + (unit * Math.Sinh(ScaleOfDecades * logistic))
            : centre + (ScaleOfDecades * logistic);
    }

    public double LogDensity(double free)
    {
        double near = Logistic((free - location) / scale) / scale, away = free - centre;
        double far = isInteger ? near
            : isUnbounded ? Logistic(Math.Asinh(away / unit) / ScaleOfDecades) / (ScaleOfDecades * double.Hypot(away, unit))
            : Logistic(away / ScaleOfDecades) / ScaleOfDecades;
        return Math.Log(double.Lerp(near, far, ShareOfDecades) + double.Epsilon);
    }

    private static double Logistic(double score)
    {
        double odds = Math.Exp(-Math.Abs(score));
        return odds / ((1 + odds) * (1 + odds));
    }
}
