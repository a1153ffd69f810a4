using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// The Dirichlet law: each share takes a beta-distributed fraction of what those before it left. Observed shares go first. The
/// fractions of the others are hidden unknowns, which are independent and free of the constraint that the shares add up to 1.
/// </summary>
internal static class StickBreaking
{
    // How far from 1 the total of observed shares may be, since published shares are rounded.
    private const double Rounding = 0.02;

    public static void Dirichlet(Expansion shares)
    {
        var alpha = shares.Call.Vector(0);
        shares.Call.Spend(Math.Pow(shares.Length, 2) / 8);
        int[] order = [.. PossibleShares(shares, alpha).OrderBy(i => !shares.IsObserved(i))];
        int observed = order.Count(shares.IsObserved);
        var tails = Balanced.TailSums(Array.ConvertAll(order, i => alpha[i]));
        double left = Whole(shares, order[..observed], isComplete: observed == order.Length);
        for (int k = 0; k < Math.Min(observed, order.Length - 1); k++)
        {
            shares.Draw(order[k], ShareLaw.Instance, alpha[order[k]], tails[k + 1], left);
            left -= shares.DataOf(order[k]);
        }

        if (observed == order.Length)
        {
            shares.Derive(order[^1], shares.DataOf(order[^1]));
            return;
        }

        var shapes = order[observed..^1].Select((i, k) => new[] { alpha[i], tails[observed + k + 1] });
        var fractions = shares.DrawHidden("fractions", BetaLaw.Instance, [.. shapes]);
        var sticks = Balanced.Running([left, .. fractions.Select(fraction => 1 - fraction)], Times);
        for (int k = 0; k < sticks.Length; k++)
        {
            shares.Derive(order[observed + k], k < fractions.Length ? Times(sticks[k], fractions[k]) : sticks[k]);
        }

        shares.Require(argument: 0, alpha, position: 0);
    }

    private static Expr Times(Expr stick, Expr fraction) => stick is { IsConstant: true, Value: 1 } ? fraction : stick * fraction;

    /// <summary>Fixes at 0 the shares whose parameter is a constant 0, as JAGS does, and returns the rest.</summary>
    private static List<int> PossibleShares(Expansion shares, Expr[] alpha)
    {
        var possible = new List<int>();
        for (int i = 0; i < alpha.Length; i++)
        {
            bool isZero = Sparse.IsZero(alpha[i]);
            if (shares.IsObserved(i) && (isZero ? shares.DataOf(i) != 0 : shares.DataOf(i) <= 0))
            {
                throw shares.Call.Error(
                    $"{shares.NameOf(i)} is {NumberText.Of(shares.DataOf(i))}, but a share of {shares.Call.Name} "
                    + (isZero ? "whose parameter is 0 must be 0" : "must be above 0"));
            }

            if (isZero)
            {
                shares.Derive(i, 0);
            }
            else
            {
                possible.Add(i);
            }
        }

        return possible.Count > 0 ? possible : throw shares.Call.Error($"the parameters of {shares.Call.Name} are all 0");
    }

    /// <summary>
    /// The length of the stick: 1, or the total of a complete observation, which has the effect of rescaling it.
    /// </summary>
    private static double Whole(Expansion shares, int[] observed, bool isComplete)
    {
        double total = observed.Sum(shares.DataOf);
        return (isComplete ? Math.Abs(total - 1) > Rounding : total >= 1)
            ? throw shares.Call.Error(
                $"the observed shares from {shares.NameOf(observed[0])} on add up to {NumberText.Of(total)}, "
                + (isComplete ? "but they must add up to 1" : "which leaves nothing for the missing ones"))
            : isComplete ? total : 1;
    }
}
