using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>A fixed law for all unknowns on their unconstrained scales, and a way to draw that is reversible for it.</summary>
internal interface IProposal
{
    Unknown[] Unknowns { get; }

    /// <summary>Writes the chain's point to <paramref name="current"/>, and a draw to <paramref name="proposed"/>.</summary>
    void Draw(double[] values, RandomStream random, double[] current, double[] proposed);

    /// <summary>Up to a constant.</summary>
    double LogDensity(double[] point);
}
