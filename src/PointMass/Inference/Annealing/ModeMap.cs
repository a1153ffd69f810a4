using PointMass.Distributions;
using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>What annealing found. Immutable.</summary>
/// <param name="Peaks">With their weights.</param>
/// <param name="Members">The population on each of them.</param>
/// <param name="MayLackModes">
/// Whether the last of several populations still found a new mode, or there were too many to keep.
/// </param>
internal sealed record ModeMap(Peak[] Peaks, Member[][] Members, bool MayLackModes)
{
    /// <summary>The separate modes that are not negligible.</summary>
    public int Modes => ModesAmong(Peaks);

    /// <summary>The peaks that are not negligible, whether or not they touch.</summary>
    public int HeavyPeaks => Peaks.Count(peak => peak.Weight >= ModeMixture.Negligible);

    /// <inheritdoc cref="Modes"/>
    public static int ModesAmong(Peak[] peaks) =>
        peaks.GroupBy(peak => peak.Mode).Count(mode => mode.Sum(peak => peak.Weight) >= ModeMixture.Negligible);

    /// <summary>About as a draw from the posterior would be.</summary>
    public Member Draw(RandomStream random)
    {
        var own = Members[Weights.Draw(random, Array.ConvertAll(Peaks, peak => peak.Weight))];
        return own[random.Below(own.Length)];
    }
}
