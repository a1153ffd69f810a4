using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>A fixed law for all unknowns, and a way to draw that is reversible for it.</summary>
internal interface IProposal
{
    Unknown[] Unknowns { get; }

    /// <summary>
    /// Replaces the unknowns among some values by a draw, and returns its <see cref="LogDensity"/>; NaN for a draw out of bounds.
    /// </summary>
    double Draw(double[] values, RandomStream random);

    /// <summary>Of the unknowns among some values, on their own scales and up to a constant.</summary>
    double LogDensity(double[] values);
}
