using PointMass.Adaptation;
using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>The paper's sampler: an iteration is one sweep of the parameters and one of block moves over each series.</summary>
internal sealed class PmpmhStrategy(MoveRegistry registry, PmpmhSampler options) : IStrategy
{
    // The shares of warm-up at which the spans are chosen again.
    private static readonly double[] WindowEnds = [0.1, 0.25, 0.5, 1];

    private readonly BlockFamily family = registry.Get<BlockFamily>();

    public IEnumerable<IMoveFamily> FamiliesOf(UnknownArray array) =>
        BlockFamily.Takes(array) ? [family] : registry.LocalFamilies;

    public WarmupResult WarmUp(MoveFactory factory, ChainState state, WarmupClock clock, params IReadOnlyList<string> dropped)
    {
        BlockTuner[] blocks = [.. factory.AllOffers(family).Select(offer => (BlockTuner)factory.Get(offer.Spec))];
        var schedule = Schedule.OnceEach([.. factory.MovesBeside(anyTaken: blocks.Length > 0), .. blocks]);

        // Single-site sweeps run in the first half alone, to measure the states' sds for a span that the user left open.
        var measuring = Schedule.OnceEach(options.Span is null ? factory.SingleSiteSweeps : []);
        foreach (double until in WindowEnds)
        {
            double[] sds = options.Span is null ? factory.ConditionalSds(state.Values) : [];
            Array.ForEach(blocks, block => block.ChooseSpans(sds, state.Values));
            clock.RunUntil(until, gain =>
            {
                schedule.Run(state, gain);
                if (until < 1)
                {
                    measuring.Run(state, gain);
                }
            });
        }

        return new(schedule);
    }
}
