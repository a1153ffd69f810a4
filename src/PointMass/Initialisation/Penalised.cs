using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Initialisation;

/// <summary>A model for searching in: a broken constraint costs a finite amount that grows with how badly it is broken.</summary>
internal static class Penalised
{
    private const double Penalty = 1e4;

    public static Family Of(Family family)
    {
        var slacks = new List<Expr>();
        var seen = new HashSet<Expr>();
        for (var open = new Stack<Expr>([family.Template]); open.TryPop(out var part);)
        {
            if (part.Op == Op.Require)
            {
                slacks.Add(Expr.Max(0, -part.Arguments[0]));
            }

            // A constraint inside a mixture may be broken without harm.
            foreach (var argument in part.Arguments.Where(argument => part.Op != Op.LogAddExp && seen.Add(argument)))
            {
                open.Push(argument);
            }
        }

        // The root makes tiny distances count, and a very low density is flattened so that it stays above any broken constraint.
        var distance = Expr.Sum([.. slacks]);
        var broken = Expr.Max(Expr.Possible(-Penalty * (1 + distance + Expr.Sqrt(Expr.Sqrt(distance)))), -1e25);
        var logDensity = Expr.Possible(family.Template);
        var flattened = Expr.Max(logDensity, -100 - (10 * Expr.Log(Expr.Max(1, -logDensity / 100))));
        return family.With(Expr.Select(Expr.Less(double.NegativeInfinity, logDensity), flattened, broken));
    }
}
