using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>The t distribution that warm-up fits to the parameters.</summary>
internal sealed class FittedProposal(Unknown[] parameters) : IProposal
{
    // A proposal that is negatively correlated with the current point makes up for the draws that stay where they are.
    private const double AntitheticCorrelation = -0.4;

    private readonly ParameterBlock block = new(parameters, 0, parameters.Length);
    private readonly double[] current = new double[parameters.Length], proposed = new double[parameters.Length];

    public Unknown[] Unknowns => parameters;

    public ParameterBlock Block => block;

    public double Draw(double[] values, RandomStream random)
    {
        block.Read(values, current);
        block.DrawFitted(random, current, AntitheticCorrelation, proposed);
        block.Write(proposed, values);
        return block.LogDensityFitted(proposed) - block.LogJacobian(values);
    }

    public double LogDensity(double[] values)
    {
        block.Read(values, current);
        return block.LogDensityFitted(current) - block.LogJacobian(values);
    }
}
