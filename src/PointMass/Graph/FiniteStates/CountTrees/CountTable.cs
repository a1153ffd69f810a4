using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// A log density as a function of a count. Its variables are the count, the count's parent if this is the law of arrivals, and
/// then the inputs. Thread-safe.
/// </summary>
internal sealed class TableShape
{
    public const int Count = 0, Parent = 1, FirstInput = 2;

    private readonly Lazy<Tape> slopes;

    /// <param name="logDensity">Over its variables.</param>
    /// <param name="varies">For each input, whether it depends on an unknown.</param>
    /// <param name="isLaw">Whether it is the law of the count, rather than the likelihood of an observation.</param>
    public TableShape(Expr logDensity, bool[] varies, bool isLaw)
    {
        (LogDensity, InputCount, IsLaw) = (new Tape(Expr.Possible(logDensity)), varies.Length, isLaw);
        (ReadsParent, Varying) = (logDensity.Uses(Parent), [.. Enumerable.Range(0, varies.Length).Where(input => varies[input])]);
        slopes = new(() =>
        {
            var (gradient, weight) = (Derivative.Gradient(logDensity), Expr.Variable(FirstInput + InputCount));
            return new Tape(Array.ConvertAll(Varying, input =>
                Expr.Select(weight, weight * (gradient.GetValueOrDefault(FirstInput + input) ?? 0), 0)));
        });
    }

    public Tape LogDensity { get; }

    public int InputCount { get; }

    public bool IsLaw { get; }

    public bool ReadsParent { get; }

    /// <summary>
    /// Whether its form shows what lies beyond the counts that were tabled. A likelihood that has begun to fall then goes on
    /// falling, and a law's tail is bounded by a geometric series.
    /// </summary>
    public bool IsUnimodal { get; init; }

    /// <summary>Whether its values are probabilities, and so at most 1.</summary>
    public bool IsDiscrete { get; init; }

    /// <summary>The inputs that depend on an unknown.</summary>
    public int[] Varying { get; }

    /// <summary>The derivative by each of those, times a weight that follows the inputs.</summary>
    public Tape WeightedSlopes => slopes.Value;
}

/// <summary>A shape, and the slots of its inputs. Equal observations share one, as do all arrivals of one law.</summary>
internal sealed record CountTable(TableShape Shape, int[] Slots);
