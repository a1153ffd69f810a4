using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Finds the unknown factors through which other data read states, as in <c>dpois(exp(sigma * w[i]))</c>. The data then say the
/// same of the product, whatever the factor is.
/// </summary>
internal static class DataScales
{
    /// <summary>By state: the slot of its factor, or that of 1 if it has several.</summary>
    public static Dictionary<int, int> Of(LinearStates states, Combinations algebra)
    {
        var (scales, seen, one) = (new Dictionary<int, int>(), new HashSet<Expr>(), algebra.Fixed(1).Slot);
        var open = new Stack<Expr>(states.Others.SelectMany(node => states.Graph.Nodes[node].Arguments));
        while (open.TryPop(out var expr))
        {
            if (states.IsCombination(expr))
            {
                foreach (var (state, slope) in algebra.Of(expr).Terms)
                {
                    scales[state] = scales.GetValueOrDefault(state, slope.Slot) == slope.Slot ? slope.Slot : one;
                }
            }
            else if (states.Reads(expr) && seen.Add(expr))
            {
                Array.ForEach(expr.Op == Op.Variable ? states.Graph.Nodes[expr.Index].Arguments : expr.Arguments, open.Push);
            }
        }

        return scales;
    }
}
