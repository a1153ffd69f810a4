using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>A logistic law fitted to one real unknown, and cut off at its bounds.</summary>
/// <param name="Centre">Its location.</param>
/// <param name="Scale">Its scale.</param>
/// <param name="Below">The probability that is cut off below.</param>
/// <param name="Within">The probability that is left.</param>
/// <param name="Share">The share of the site's proposals that are drawn from it.</param>
internal readonly record struct SiteFit(double Centre, double Scale, double Below, double Within, double Share)
{
    // A logistic law of this scale is a little wider than the unknown's own.
    private const double ScalePerSd = 0.6;

    public static SiteFit Of(Unknown unknown, PosteriorApproximation learned, double share)
    {
        double mean = learned.Means[unknown.Slot];
        double scale = learned.FillsItsRange(unknown) ? unknown.Upper - unknown.Lower : ScalePerSd * learned.Sds[unknown.Slot];
        double Below(double value) => 1 / (1 + Math.Exp((mean - value) / scale));
        return new(mean, scale, Below(unknown.Lower), Below(unknown.Upper) - Below(unknown.Lower), share);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Draw(RandomStream random)
    {
        double below = Below + (Within * random.Uniform());
        return Centre + (Scale * Math.Log(below / (1 - below)));
    }

    /// <summary>The log of the ratio of its density at one value to that at another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LogRatio(double value, double other)
    {
        double own = Math.Abs(value - Centre) / Scale, others = Math.Abs(other - Centre) / Scale;
        return others - own + (2 * Math.Log((1 + Math.Exp(-others)) / (1 + Math.Exp(-own))));
    }
}
