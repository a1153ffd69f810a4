using PointMass.Numerics;

namespace PointMass.Symbolic;

/// <summary>
/// Constant tables as functions of a position from 0, where a position out of range picks the nearer end. Equal tables are one
/// function for as long as it is in use, so their readers share a routine. Thread-safe.
/// </summary>
internal static class LookupTable
{
    private const double Cost = 100;

    private static readonly Dictionary<double[], WeakReference<ScalarFunction>> Known = new(new ByContent<double>());
    private static int sweepAt = 64;

    /// <summary>Keeps <paramref name="entries"/>, which must not change afterwards.</summary>
    public static ScalarFunction Of(double[] entries)
    {
        lock (Known)
        {
            if (Known.TryGetValue(entries, out var held) && held.TryGetTarget(out var known))
            {
                return known;
            }

            if (Known.Count >= sweepAt)
            {
                Known.Where(table => !table.Value.TryGetTarget(out _)).ToList().ForEach(table => Known.Remove(table.Key));
                sweepAt = 64 + (2 * Known.Count);
            }

            var function = new ScalarFunction("table", at => entries[Math.Clamp((int)at[0], 0, entries.Length - 1)])
            {
                IsStepFunction = true,
                Cost = Cost,
            };
            Known[entries] = new(function);
            return function;
        }
    }
}
