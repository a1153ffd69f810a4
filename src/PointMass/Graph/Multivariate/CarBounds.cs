using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>NIMBLE's <c>carBounds(C, adj, num, M)</c>: the range of gamma in which <c>dcar_proper</c> is proper.</summary>
internal static class CarBounds
{
    private const int Halvings = 50;

    /// <param name="call">Its arguments must be data.</param>
    /// <param name="signs">-1 for the lower bound, and 1 for the upper one.</param>
    public static Tensor Of(ArrayCall call, params int[] signs)
    {
        if (!Array.TrueForAll(call.Arguments, argument => argument.IsConstant))
        {
            throw call.Error($"the arguments of {call.Name} must be data");
        }

        var matrix = Autoregressions.ProperShape(call, call.VectorLike(0, 1), adjacent: 1, call.VectorLike(3, 2), gamma: 1);
        if (matrix.IsDiagonal || matrix.Entries.Any(entry => entry.Row == entry.Column && !(entry.Value.Value > 0)))
        {
            throw call.Error($"{call.Name} needs some neighbours, and M must be positive");
        }

        var ordered = matrix.Among(matrix.SparseOrder());
        var (entries, logDeterminant) = (ordered.Entries.ToArray(), new LogDeterminant(ordered.Pattern));
        bool IsProper(double gamma) => double.IsFinite(logDeterminant.Evaluate(
            Array.ConvertAll(entries, entry => (entry.Row == entry.Column ? 1 : gamma) * entry.Value.Value))[0]);
        return new Tensor(Array.ConvertAll(signs, sign => Expr.Constant(Edge(IsProper, sign))));
    }

    /// <summary>By bisection, which needs only sparse factors.</summary>
    private static double Edge(Predicate<double> isProper, double outside)
    {
        double inside = 0;
        while (isProper(outside))
        {
            (inside, outside) = (outside, 2 * outside);
        }

        for (int i = 0; i < Halvings; i++)
        {
            double middle = (inside + outside) / 2;
            (inside, outside) = isProper(middle) ? (middle, outside) : (inside, middle);
        }

        return inside;
    }
}
