using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Inference;

namespace PointMass.Moves;

/// <summary>
/// Proposes the parameters from a mixture of the modes that annealing found, and all states from a filter given them. That is an
/// independence proposal, so only the importance weights of the two ends count. The filter's hint comes from a peak, which for
/// the present end is drawn given its parameters: a Gibbs step on a space that has the posterior as its marginal. With particles
/// it is particle marginal Metropolis-Hastings, whose present estimate comes from a conditional filter.
/// </summary>
internal sealed class JumpMove(FactorGraph graph, SummedDensity density, ModeMixture mixture) : IMove
{
    // Weighing the present end costs as much as a proposal, so a step makes several.
    private const int Tries = 3;

    private readonly double[] point = new double[density.Size], trial = graph.NewValues();

    public double Work => (1 + Tries) * (density.WorkOfOne + trial.Length);

    /// <summary>The peak that is most likely to have proposed the values at which the last step began.</summary>
    public int LastPeak { get; private set; }

    public AcceptanceCounts Step(ChainState state)
    {
        var (values, random, accepted) = (state.Values, state.Random, 0);
        values.CopyTo(trial, 0);
        density.Read(values, point, random);
        double logChance = mixture.LogDensity(point);
        LastPeak = Weights.Heaviest(mixture.Responsibilities);
        var here = mixture.Peaks[Weights.Draw(random, mixture.Responsibilities)];
        double present = density.Weigh(here.Hint, trial, random) - logChance;
        for (int i = 0; i < Tries && double.IsFinite(present); i++)
        {
            var peak = mixture.Draw(point, random);
            double proposed = density.Draw(point, peak.Hint, trial, random) - mixture.LogDensity(point);
            if (random.Accepts(proposed - present))
            {
                trial.CopyTo(values, 0);
                (present, accepted) = (proposed, accepted + 1);
            }
        }

        return new(accepted, Tries);
    }
}
