using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

internal enum NodeKind : byte
{
    /// <summary>An element of an array that neither the model nor the data defines.</summary>
    Undefined,

    /// <summary>Data with no law, or a deterministic node that depends on no unknown.</summary>
    Fixed,
    Deterministic,
    Observed,
    Unknown,
}

/// <summary>The statement that defined a node; its instances share one object.</summary>
/// <param name="place">Such as <c>model.bug:12:5</c>.</param>
internal sealed class Origin(string place)
{
    public string Place => place;

    /// <summary>Where it stands in the model's text, by which statements are ordered.</summary>
    public int Offset { get; init; }
}

/// <summary>
/// One scalar of the model. Its expressions number their variables by node, and refer only to unknown and deterministic
/// nodes: fixed and observed values are folded in as constants.
/// </summary>
/// <param name="Kind">What defines it.</param>
/// <param name="Value">Its value if fixed or observed, else NaN.</param>
/// <param name="Law">Its law if observed or unknown, truncation included.</param>
/// <param name="Arguments">The law's arguments, or the one expression that defines a deterministic node.</param>
/// <param name="Origin">Its statement; null for plain data and undefined elements.</param>
internal readonly record struct Node(NodeKind Kind, double Value, Law? Law, Expr[] Arguments, Origin? Origin)
{
    /// <summary>Whether the arguments of its law are all numbers.</summary>
    public bool HasFixedLaw => Array.TrueForAll(Arguments, argument => argument.IsConstant);

    public Expr Definition => Arguments[0];
}
