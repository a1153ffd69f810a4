using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Parameters that a particle-marginal move proposes together, and the filters that they act on. Each proposal is a fresh draw
/// from a fitted law or a random-walk step, at random. Not thread-safe.
/// </summary>
internal sealed class MarginalGroup(Unknown[] parameters, int[] filters, double? degreesOfFreedom = null)
{
    private double[] current = new double[parameters.Length], proposed = new double[parameters.Length];
    private bool isIndependent;

    public ParameterBlock Block { get; } = new(parameters, 0, parameters.Length, degreesOfFreedom);

    public Unknown[] Parameters => parameters;

    public int[] Filters => filters;

    /// <summary>The parameters on their unconstrained scales, as the last step left them.</summary>
    public double[] Current => current;

    /// <summary>The chance that a proposal is a fresh draw.</summary>
    public double IndependenceShare { get; set; }

    /// <summary>Of the random walk, in the block's standard deviations.</summary>
    public double StepSize { get; set; } = 1;

    /// <summary>How the fresh draws and the walk fared in the last step.</summary>
    public (AcceptanceCounts Independent, AcceptanceCounts Walk) Last { get; private set; }

    public void Begin(double[] values)
    {
        Block.Read(values, current);
        Last = default;
    }

    public void Propose(double[] values, RandomStream random)
    {
        // A row with no parameters of its own still gets a new filter, and with it perhaps a new path.
        if (parameters.Length == 0)
        {
            return;
        }

        if (isIndependent = random.Uniform() < IndependenceShare)
        {
            Block.DrawFitted(random, current, correlation: 0, proposed);
        }
        else
        {
            Block.Walk(random, current, StepSize * Math.Exp(0.5 * random.Normal()), proposed);
        }

        Block.Write(proposed, values);
    }

    /// <param name="logRatio">Of the target at the proposal to that at the current point.</param>
    /// <param name="random">The chain's generator.</param>
    public bool Decide(double logRatio, RandomStream random)
    {
        bool accepted =
            random.Accepts(logRatio + (isIndependent ? Block.LogDensityFitted(current) - Block.LogDensityFitted(proposed) : 0));
        var outcome = AcceptanceCounts.Of(accepted);
        Last = isIndependent ? (Last.Independent + outcome, Last.Walk) : (Last.Independent, Last.Walk + outcome);
        (current, proposed) = accepted ? (proposed, current) : (current, proposed);
        return accepted;
    }
}
