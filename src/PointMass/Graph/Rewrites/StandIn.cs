using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>A node that has the law in place of an unknown of the model as written, which then follows from it.</summary>
/// <param name="Written">The unknown.</param>
/// <param name="Held">The node.</param>
/// <param name="Value">The node's value in terms of the unknown, and of the other parts if it is one.</param>
internal sealed record StandIn(int Written, int Held, Expr Value)
{
    /// <summary>Whether the node is a sum, of which the unknown is a part.</summary>
    public bool IsPart { get; init; }

    public bool IsRounded => !IsPart && Value.Op != Op.Variable;
}
