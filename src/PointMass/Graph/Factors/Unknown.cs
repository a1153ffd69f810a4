namespace PointMass.Graph;

/// <summary>One number that the chain moves.</summary>
/// <param name="Slot">Where its value is held.</param>
/// <param name="Node">The node whose law it has: the slot itself, or the innovation if the slot is a level.</param>
/// <param name="IsInteger">Whether it takes whole numbers only.</param>
/// <param name="Lower">A bound that holds whatever the other unknowns are, or -infinity.</param>
/// <param name="Upper">Likewise, or +infinity.</param>
internal sealed record Unknown(int Slot, int Node, bool IsInteger, double Lower, double Upper)
{
    /// <summary>Such as "(0, inf)" or "[1, 3]".</summary>
    public static string BoundsOf(bool isInteger, double lower, double upper) =>
        (double.IsInfinity(lower) ? "(-inf" : (isInteger ? "[" : "(") + NumberText.Of(lower)) + ", "
        + (double.IsInfinity(upper) ? "inf)" : NumberText.Of(upper) + (isInteger ? "]" : ")"));
}
