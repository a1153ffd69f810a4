using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass;

/// <summary>A <see cref="CustomLaw"/> as the samplers see it.</summary>
internal sealed class DelegateLaw(CustomLaw law, Func<double, ReadOnlySpan<double>, double> logDensity) : Law
{
    // The search for a centre tries offsets from 2^-Octaves to 2^Octaves.
    private const int Octaves = 30;

    private readonly ScalarFunction density = new(law.Name, values =>
        values[0] >= law.Lower && values[0] <= law.Upper ? logDensity(values[0], values[1..]) : double.NegativeInfinity);

    public override string Name => law.Name;

    public override bool IsDiscrete => law.IsDiscrete;

    public override bool CanBeDrawn => law.Cdf is not null;

    /// <summary>
    /// A fit draws the unknowns that no observation depends on straight from their laws, and normalises truncated ones.
    /// </summary>
    /// <exception cref="InputException">One of those has a law that cannot be drawn from.</exception>
    public static void RequireCdfWhereNeeded(NodeGraph graph)
    {
        if (Array.TrueForAll(graph.Nodes, node => node.Law is not { CanBeDrawn: false }))
        {
            return;
        }

        var isInformed = new bool[graph.Nodes.Length];
        foreach (int index in Enumerable.Reverse(graph.Order))
        {
            var node = graph.Nodes[index];
            isInformed[index] |= node.Kind == NodeKind.Observed;
            if (node.Law is TruncatedLaw { Inner: DelegateLaw { CanBeDrawn: false } }
                || (node.Law is DelegateLaw { CanBeDrawn: false } && !isInformed[index]))
            {
                throw new InputException($"{node.Origin!.Place}: set the Cdf of {node.Law.Name}, because {graph.NameOf(index)} "
                    + (node.Law is TruncatedLaw ? "is truncated." : "is missing or only predicted, and must be drawn from it."));
            }

            Array.ForEach(isInformed[index] ? node.Arguments : [], x => x.ForEachVariable(parent => isInformed[parent] = true));
        }
    }

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments) => Expr.Call(density, [x, .. arguments]);

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) => (law.Lower, law.Upper);

    public override double Draw(RandomStream random, ReadOnlySpan<double> arguments) => Invert(random.Uniform(), arguments);

    public override double Cdf(double x, ReadOnlySpan<double> arguments) =>
        law.Cdf is null ? double.NaN
        : x < law.Lower ? 0
        : x >= law.Upper ? 1
        : law.Cdf(IsDiscrete ? Math.Floor(x) : x, arguments);

    /// <summary>
    /// The median; or, with no distribution function, the densest of some points around 0, the bounds and the arguments.
    /// </summary>
    public override double Centre(ReadOnlySpan<double> arguments)
    {
        if (law.Cdf is not null)
        {
            return Invert(0.5, arguments);
        }

        var (best, highest) = (double.NaN, double.NegativeInfinity);
        foreach (double anchor in (ReadOnlySpan<double>)[0, law.Lower, law.Upper, .. arguments])
        {
            for (int step = 0; step <= 4 * Octaves + 1 && double.IsFinite(anchor); step++)
            {
                double x = anchor + Math.ScaleB(step % 2 == 0 ? 1 : -1, (step / 2) - Octaves);
                x = IsDiscrete ? Math.Round(x) : x;

                // Weighing by the distance to the bounds keeps the search away from a pole of the density.
                double room = Math.Min(x - law.Lower, law.Upper - x);
                double score = (room >= 0 ? logDensity(x, arguments) : double.NaN)
                    + (IsDiscrete || double.IsInfinity(room) ? 0 : Math.Log(room));
                (best, highest) = score > highest && double.IsFinite(score) ? (x, score) : (best, highest);
            }
        }

        return best;
    }

    private double Invert(double p, ReadOnlySpan<double> arguments)
    {
        double x = law.Cdf is null ? double.NaN : this.Quantile(LogTails.FromWeights(p, 1 - p), arguments, law.Lower, law.Upper);
        return double.IsFinite(x) && Cdf(x, arguments) > 0 && double.IsFinite(logDensity(x, arguments)) ? x : double.NaN;
    }
}
