using PointMass.Compilation;
using PointMass.Inference;

namespace PointMass.Moves;

/// <summary>
/// Conditional sequential Monte Carlo (Andrieu, Doucet and Holenstein 2010): a Gibbs step on the space of all particles, whose
/// marginal for the chosen path is the states' full conditional. Ancestor sampling (Lindsten, Jordan and Schön 2014) is one more
/// Gibbs step on that space. It is taken only when the particles are resampled, for otherwise ancestors are not random.
/// </summary>
internal sealed class ParticleMove(CompiledGraph model, ParticlePlan plan, ParticleGibbsSampler options) : IMove
{
    private readonly BootstrapFilter filter = new(model, plan, options);
    private readonly LogFullConditional conditional = new(model, plan.Rows.States);
    private readonly double[] old = new double[model.Graph.SlotCount];

    public double Work => conditional.Work + filter.Work;

    /// <inheritdoc cref="BootstrapFilter.Guide"/>
    public GridGuide? Guide => filter.Guide;

    /// <summary>The counts are of the times at which the new path leaves the old one.</summary>
    public AcceptanceCounts Step(ChainState state)
    {
        var (values, counts) = (state.Values, default(AcceptanceCounts));
        values.CopyTo(old, 0);
        filter.Prepare(values, state.Random);
        for (int pass = 0; pass < plan.Filters.Length; pass++)
        {
            filter.Run(pass, values, isConditional: true, state.Random);
            counts += new AcceptanceCounts(filter.TimesChanged, plan.Filters[pass].Length);
        }

        if (double.IsFinite(conditional.Total(values)))
        {
            return counts;
        }

        // Only rounding can give an impossible path, as when a log-normal draw underflows to 0.
        old.CopyTo(values, 0);
        return counts with { Accepted = 0 };
    }
}
