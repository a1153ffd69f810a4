namespace PointMass.Filtering;

/// <summary>
/// How hard a particle filter tries at each stage. Where trial runs disagree, it is guided and has more particles, from some
/// stages before: a surprising observation needs unusual ancestors.
/// </summary>
internal sealed class Effort
{
    public const int LeastParticles = 256;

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
                doublings =
                    Math.Max(doublings, 2 * (levels[stage + lead] - 1) * Math.Max(0, 1 - ((double)lead / EnlargedStages)));
            }

            Particles[stage] = LeastParticles << (int)Math.Round(doublings);
        }
    }

    /// <summary>By stage.</summary>
    public int[] Particles { get; }

    /// <summary>By stage.</summary>
    public bool[] IsGuided { get; }

    /// <summary>Whether guidance alone has not sufficed at a stage.</summary>
    public bool IsStubborn(int stage) => levels[stage] > 1;

    /// <summary>
    /// More effort at each stage whose variance is not below a limit; null if there is none that can have more.
    /// </summary>
    public Effort? Raised(double[] variances, double limit)
    {
        int[] raised = [.. levels.Zip(variances, (level, own) => own < limit ? level : Math.Min(HighestLevel, level + 1))];
        return raised.SequenceEqual(levels) ? null : new Effort(raised);
    }
}
