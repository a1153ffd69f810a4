using PointMass.Distributions;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// One row of the lower triangle of a normal vector's quadratic form. It is no law by itself, but the rows add up to the vector's
/// log density, and need no factor of the matrix. The arguments are the component's mean, its diagonal element, the rest of its
/// row times the other deviations, and its share of the log of the normalising constant.
/// </summary>
/// <param name="vector">The nodes of all the rows.</param>
/// <param name="others">The earlier nodes that the row reads.</param>
/// <param name="weights">Its elements for those, without the scale.</param>
/// <param name="scale">A factor of the whole matrix.</param>
internal sealed class PrecisionRowLaw(int[] vector, int[] others, ArraySegment<Expr> weights, Expr scale) : Law
{
    // Longer rows are cheaper as stored products than as vector code.
    private const int LongestInlined = 8;

    public int[] Vector => vector;

    public IEnumerable<(int Node, Expr Weight)> Row => others.Zip(weights);

    public Expr Scale => scale;

    /// <summary>The node as the model has it, if the row stands in for its conditional law.</summary>
    public Node? Written { get; set; }

    public override string Name => Written is null ? "dcar_normal" : "dmnorm";

    public override bool CanBeDrawn => false;

    /// <summary>The law and the arguments of each component.</summary>
    /// <param name="nodes">The components.</param>
    /// <param name="values">What reads each.</param>
    /// <param name="means">Theirs.</param>
    /// <param name="shape">The precision matrix, but for its scale.</param>
    /// <param name="scale">That scale.</param>
    /// <param name="logConstant">Of the normalising constant.</param>
    public static IEnumerable<(PrecisionRowLaw Law, Expr[] Arguments)> Rows(
        int[] nodes, Expr[] values, Expr[] means, SymmetricMatrix shape, Expr scale, Expr logConstant)
    {
        var (share, start) = (logConstant / nodes.Length, 0);
        Expr[] deviations = [.. values.Zip(means, Sparse.Subtract)];
        Expr Scaled(Expr value) => scale is { IsConstant: true, Value: 1 } ? value : Sparse.Multiply(scale, value);
        foreach (var (row, columns) in shape.Pattern.Columns.Index())
        {
            var weights = new ArraySegment<Expr>(shape.Elements, start, columns.Length - 1);
            var cross = weights.Count > 0 && shape.Elements.Length > LongestInlined * nodes.Length
                ? Sparse.Dot(weights.Select((weight, k) => (weight, deviations[columns[k]])))
                : Sparse.Sum(weights.Count, k => weights[k] * deviations[columns[k]]);
            start += columns.Length;
            yield return (
                new(nodes, Array.ConvertAll(columns[..^1], column => nodes[column]), weights, scale),
                [means[row], Scaled(shape.Elements[start - 1]), Scaled(cross), share]);
        }
    }

    public override Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments)
    {
        var deviation = x - arguments[0];
        return arguments[3] - (0.5 * arguments[1] * Expr.Square(deviation)) - (arguments[2] * deviation);
    }

    public override (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments) =>
        (double.NegativeInfinity, double.PositiveInfinity);

    public override double Draw(RandomStream random, ReadOnlySpan<double> arguments) => double.NaN;

    public override double Cdf(double x, ReadOnlySpan<double> arguments) => double.NaN;

    public override double Centre(ReadOnlySpan<double> arguments) => arguments[0];
}
