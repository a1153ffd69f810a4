using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>The t distribution that warm-up fits to the parameters.</summary>
internal sealed class FittedProposal(Unknown[] parameters, ParameterBlock block) : IProposal
{
    // A proposal that is negatively correlated with the current point makes up for the draws that stay where they are.
    private const double AntitheticCorrelation = -0.4;

    public Unknown[] Unknowns => parameters;

    public void Draw(double[] values, RandomStream random, double[] current, double[] proposed)
    {
        block.Read(values, current);
        block.DrawFitted(random, current, AntitheticCorrelation, proposed);
    }

    public double LogDensity(double[] point) => block.LogDensityFitted(point);
}
