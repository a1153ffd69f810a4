using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using PointMass.Distributions;
using PointMass.Language;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// The law that a <c>d</c> function gives one node. Its arguments are the elements of the function's own, one after another,
/// and then any that only the density reads.
/// </summary>
/// <param name="function">The <c>d</c> function.</param>
/// <param name="density">The log density, in which variable 0 is the value and the arguments follow.</param>
/// <param name="partner">What draws from it, if anything can.</param>
internal sealed class WrittenLaw(FunctionSyntax function, Expr density, LawPartner? partner) : Law
{
    /// <summary>Starts the name of the hidden node from which a missing vector is drawn.</summary>
    public const string SeedPrefix = "seed behind ";

    // The search for a centre tries offsets from 2^-Octaves to 2^Octaves.
    private const int Octaves = 20;

    // A forecast holds a model against its longer self, in which each node must have the very same law.
    private static readonly ConditionalWeakTable<FunctionSyntax, ConcurrentDictionary<string, object?>> Made = [];

    public override string Name => function.Name;

    public override bool IsDiscrete => IsWhole(function);

    /// <summary>No move may draw from it: the <c>r</c> function is often a stub, and the posterior must not rest on it.</summary>
    public override bool CanBeDrawn => false;

    /// <summary>Whether forecasts, replicates and simulations can draw from it.</summary>
    public bool HasPartner { get; init; } = partner is not null;

    public static bool IsWhole(FunctionSyntax function) => function.Traits.IsDiscrete || function.Parameters[0].IsWhole;

    /// <summary>The one object of a function under a key, for as long as the model lives.</summary>
    public static T Once<T>(FunctionSyntax function, string key, Func<T> make)
        where T : class? => (T)Made.GetOrCreateValue(function).GetOrAdd(key, _ => make())!;

    /// <exception cref="InputException">A node that no data depend on has a law that cannot be drawn from.</exception>
    public static void RequirePartners(NodeGraph graph)
    {
        foreach (int node in graph.Order)
        {
            if (graph.Nodes[node] is { Kind: NodeKind.Unknown, Law: WrittenLaw { HasPartner: false } law }
                && !graph.Informed[node])
            {
                throw law.NoPartner(graph, node);
            }
        }

        if (graph.Variables.FirstOrDefault(variable => variable.Name.StartsWith(SeedPrefix, StringComparison.Ordinal)
            && graph.Informed[variable.First]) is { } seed)
        {
            throw new InputException(
                $"{graph.Nodes[seed.First].Origin!.Place}: the vector at {seed.Name[SeedPrefix.Length..]} is missing, "
                + "but later observations of the same variable depend on it. That is not supported for this law.");
        }
    }

    public InputException NoPartner(NodeGraph graph, int node) => new(
        $"{graph.Nodes[node].Origin!.Place}: {graph.NameOf(node)} must be drawn from {Name}, because it is predicted or no data "
        + $"depend on it. That needs a nimbleFunction r{Name[1..]} that can be inlined, with the same arguments. "
        + "A vector can be drawn only if no other variable uses it.");

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        Expr[] values = [x, .. arguments];
        var (lower, upper) = Support(arguments);
        var sum = density.Substitute(variable => values[variable]);
        sum = double.IsFinite(lower.Value) ? sum + Expr.Require(x - lower) : sum;
        return double.IsFinite(upper.Value) ? sum + Expr.Require(upper - x) : sum;
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) =>
        (function.Traits.Lower, function.Traits.Upper);

    public override double Draw(RandomStream random, ReadOnlySpan<double> arguments) =>
        partner?.Draw(random, arguments) is [var x] ? x : double.NaN;

    public override double Cdf(double x, ReadOnlySpan<double> arguments) => double.NaN;

    /// <summary>The densest of some points around 0, the bounds and the first arguments.</summary>
    public override double Centre(ReadOnlySpan<double> arguments)
    {
        var (_, lower, upper) = function.Traits;
        double[] given = [.. arguments], value = [0];
        var program = new ForwardProgram();
        program.Assign(0, density.Substitute(variable => variable == 0 ? null : Expr.Constant(given[variable - 1])));
        var (best, highest, random) = (double.NaN, double.NegativeInfinity, new RandomStream(0));
        foreach (double anchor in given.Take(4).Concat([0, lower, upper]).Where(double.IsFinite).Distinct())
        {
            for (int step = 0; step <= (4 * Octaves) + 1; step++)
            {
                double x = anchor + Math.ScaleB(step % 2 == 0 ? 1 : -1, (step / 2) - Octaves);
                value[0] = x = IsDiscrete ? Math.Round(x) : x;
                program.Run(value, random);

                // Weighing by the offset keeps the search away from a pole of the density.
                double score = value[0] + (IsDiscrete ? 0 : Math.Log(Math.Abs(x - anchor)));
                bool isBetter = x >= lower && x <= upper && score > highest && double.IsFinite(score);
                (best, highest) = isBetter ? (x, score) : (best, highest);
            }
        }

        return best;
    }
}
