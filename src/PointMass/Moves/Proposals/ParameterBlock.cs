using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Some real parameters that are proposed together on their free scales: by a random walk, or from an even mixture of two skewed
/// t distributions. One is fitted on the free scales, and the other <see cref="ParameterFit.NearBounds">near the bounds</see>.
/// Warm-up fits them given the other parameters, and then leaves them alone.
/// </summary>
/// <param name="all">Every parameter of the fits.</param>
/// <param name="first">Where this block starts among them.</param>
/// <param name="size">How many it takes.</param>
/// <param name="degreesOfFreedom">Of both distributions, if not the usual.</param>
internal sealed class ParameterBlock(Unknown[] all, int first, int size, double? degreesOfFreedom = null)
{
    // An independent draw beyond a bound is made again. That scales the whole density alike, and so changes no ratio.
    private const int Attempts = 4;

    // The chance of drawing from a close fit. The rest goes to the heavy tails, which guard against what that fit has not seen.
    private const double CloseShare = 0.75;

    private readonly UnconstrainingTransform[] scales = Array.ConvertAll(all, UnconstrainingTransform.Of);
    private readonly double[] deviations = new double[all.Length];
    private double[] means = new double[all.Length];
    private SkewedT? onFreeScales, nearBounds;

    public int Size => size;

    public int[] Slots { get; } = Array.ConvertAll(all[first..(first + size)], unknown => unknown.Slot);

    /// <summary>The block's parameters, or none if there are others on which its proposals depend.</summary>
    public Unknown[] Alone => size == all.Length ? all : [];

    /// <summary>The one or two fits that the proposals have.</summary>
    public ParameterFit[] Fits { get; private set; } = [];

    /// <summary>Call before any proposal. Each fit is of all the parameters.</summary>
    public void Fit(ParameterFit free, ParameterFit bounded)
    {
        (means, onFreeScales) = (free.Means, new SkewedT(all, first, size, free, degreesOfFreedom));
        bool differs = Enumerable.Range(first, size).Any(p => ParameterFit.TransformOf(all[p], bounded.Scales[p]) != scales[p]);
        nearBounds = differs ? new SkewedT(all, first, size, bounded, degreesOfFreedom) : null;
        Fits = differs ? [free, bounded] : [free];
    }

    /// <summary>Fits it to what warm-up has learned of the model's joint parameters, among which are all of its own.</summary>
    public void Fit(PosteriorApproximation learned, ModelStructure structure)
    {
        int[] places = Array.ConvertAll(all, parameter => Array.IndexOf(structure.JointParameters, parameter));
        var bounded = size > 0 && structure.Switches.Uses(Mechanism.FitNearBounds) ? learned.NearBounds : learned.Parameters;
        Fit(learned.Parameters.Among(places), bounded.Among(places));
    }

    /// <summary>A parameter's distance from its mean: at <paramref name="free"/> if in the block, else as last read.</summary>
    public double Deviation(int p, double[] free) => p >= first && p < first + size ? free[p - first] - means[p] : deviations[p];

    /// <summary>Reads the block's free values, and centres the proposals given the other parameters.</summary>
    public void Read(double[] values, double[] free)
    {
        for (int p = 0; p < all.Length; p++)
        {
            deviations[p] = scales[p].ToFree(values[all[p].Slot]) - means[p];
        }

        for (int i = 0; i < size; i++)
        {
            free[i] = scales[first + i].ToFree(values[Slots[i]]);
        }

        onFreeScales?.Condition(values);
        nearBounds?.Condition(values);
    }

    public void Write(double[] free, double[] values)
    {
        for (int i = 0; i < size; i++)
        {
            values[Slots[i]] = scales[first + i].FromFree(free[i]);
        }
    }

    public double LogJacobian(double[] values)
    {
        double sum = 0;
        for (int i = 0; i < size; i++)
        {
            sum += scales[first + i].LogJacobian(values[Slots[i]]);
        }

        return sum;
    }

    /// <summary>
    /// A draw that is reversible for the mixture, with a given correlation to where it starts: independent at 0, and on the far
    /// side of the centre if negative. Such a step is taken in one component, drawn by its share of the density at the start.
    /// </summary>
    /// <param name="random">The chain's generator.</param>
    /// <param name="from">The start.</param>
    /// <param name="correlation">Between the start and the draw.</param>
    /// <param name="to">The draw.</param>
    /// <param name="close">A third component, from a <see cref="RatioFit"/>.</param>
    public void DrawFitted(RandomStream random, double[] from, double correlation, double[] to, SkewedT? close = null)
    {
        double share = nearBounds is null ? 0
            : correlation == 0 ? 0.5
            : 1 / (1 + Math.Exp(onFreeScales!.LogDensity(from) - nearBounds.LogDensity(from)));
        double closeShare = close is null ? 0
            : correlation == 0 ? CloseShare
            : CloseShare * Math.Exp(close.LogDensity(from) - LogDensityFitted(from, close));
        int attempts = correlation == 0 ? Attempts : 1;
        do
        {
            var component = random.Uniform() < closeShare ? close : random.Uniform() < share ? nearBounds : onFreeScales;
            component!.Draw(random, from, correlation, to);
        }
        while (--attempts > 0 && double.IsNaN(Spans.Sum(to)));
    }

    /// <summary>The log density of the mixture, up to a constant.</summary>
    public double LogDensityFitted(double[] free, SkewedT? close = null)
    {
        double heavy = nearBounds is null
            ? onFreeScales!.LogDensity(free)
            : Arithmetic.LogAddExp(onFreeScales!.LogDensity(free), nearBounds.LogDensity(free)) - Math.Log(2);
        return close is null
            ? heavy
            : Arithmetic.LogAddExp(heavy + Math.Log(1 - CloseShare), close.LogDensity(free) + Math.Log(CloseShare));
    }

    /// <summary>A symmetric step, shaped like the covariance.</summary>
    public void Walk(RandomStream random, double[] from, double stepSize, double[] to) =>
        onFreeScales!.Walk(random, from, stepSize, to);
}
