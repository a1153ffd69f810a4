using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>A node that has the law in place of an unknown of the model as written, which then follows from it.</summary>
/// <param name="Written">The unknown.</param>
/// <param name="Held">The node.</param>
/// <param name="Value">The node's value in terms of the unknown alone.</param>
internal sealed record StandIn(int Written, int Held, Expr Value)
{
    public bool IsRounded => Value.Op != Op.Variable;
}
