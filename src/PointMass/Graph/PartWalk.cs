using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Visits the parts of many expressions from the top down. A large part that they share is visited once.</summary>
/// <param name="visit">Says whether to go on to the part's arguments.</param>
internal sealed class PartWalk(Func<Expr, bool> visit)
{
    // A smaller part is quicker to visit again than to remember.
    private const int SmallestRemembered = 64;

    private readonly HashSet<Expr> seen = [];

    public void Visit(Expr[] parts)
    {
        foreach (var part in parts)
        {
            if ((part.Size < SmallestRemembered || seen.Add(part)) && visit(part))
            {
                Visit(part.Arguments);
            }
        }
    }
}
