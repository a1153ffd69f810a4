using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>A cluster of operations, as one instance of a family whose instances can run in vector lanes.</summary>
internal sealed class FusedValue(Family family, int instance) : IFusedOperation
{
    public Family Family => family;

    public int Instance => instance;

    public int[] Operands { get; } = family.SlotsOf(instance);

    public Expr Definition => family.ExpressionOf(instance);
}

/// <summary>A long sum.</summary>
/// <param name="Terms">Slots, each of which is added times its weight.</param>
/// <param name="Weights">Theirs.</param>
/// <param name="Pairs">Slots whose products are added, two by two.</param>
/// <param name="Values">Clusters that are added, and have no slots of their own.</param>
internal sealed record FusedSum(int[] Terms, double[] Weights, int[] Pairs, FusedValue[] Values) : IFusedOperation
{
    public int[] Operands { get; } = [.. Terms.Concat(Pairs).Concat(Values.SelectMany(value => value.Operands)).Distinct()];

    public Expr Definition => Expr.Sum(Addends);

    public Expr[] Addends =>
    [
        .. Terms.Select((slot, i) => Weights[i] == 1 ? Expr.Variable(slot) : Weights[i] * Expr.Variable(slot)),
        .. Pairs.Chunk(2).Select(pair => Expr.Variable(pair[0]) * Expr.Variable(pair[1])),
        .. Values.Select(value => value.Definition),
    ];
}
