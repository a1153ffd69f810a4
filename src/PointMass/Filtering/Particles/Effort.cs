namespace PointMass.Filtering;

/// <summary>
/// How hard a particle filter tries at each stage. Where trial runs disagree, it is guided and has more particles, from some
/// stages before: a surprising observation needs unusual ancestors.
/// </summary>
internal sealed class Effort
{
    public const int LeastParticles = 256;

    // Variances of a stage's log density between runs. The filter's bias is of the same order, in standard deviations.
    private const double Noisy = 0.1, Untrustworthy = 0.6;

    private const int HighestLevel = 5, GuidedStages = 16, EnlargedStages = 10;

    private readonly int[] levels;

    public Effort(int stages)
        : this(new int[stages])
    {
    }

    private Effort(int[] levels)
    {
        (this.levels, Particles, IsGuided) = (levels, new int[levels.Length], new bool[levels.Length]);
        for (int stage = 0; stage < levels.Length; stage++)
        {
            double doublings = 0;
            for (int lead = 0; lead < GuidedStages && stage + lead < levels.Length; lead++)
            {
                IsGuided[stage] |= levels[stage + lead] > 0;
                doublings = Math.Max(doublings, 2 * (levels[stage + lead] - 1) * Math.Max(0, 1 - ((double)lead / EnlargedStages)));
            }

            Particles[stage] = LeastParticles << (int)Math.Round(doublings);
        }
    }

    /// <summary>By stage.</summary>
    public int[] Particles { get; }

    /// <summary>By stage.</summary>
    public bool[] IsGuided { get; }

    public static bool CanTrust(double variance) => variance < Untrustworthy;

    /// <summary>More effort at each stage whose variance calls for it; null if none does, or none can have more.</summary>
    public Effort? Raised(double[] variances)
    {
        int[] raised = [.. levels.Zip(variances, (level, own) => own < Noisy ? level : Math.Min(HighestLevel, level + 1))];
        return raised.SequenceEqual(levels) ? null : new Effort(raised);
    }
}
