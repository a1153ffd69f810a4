using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>The routines of a family of fused operations, each made when first needed. Thread-safe.</summary>
internal sealed class FusedCode
{
    private readonly Lazy<Dictionary<int, Expr>> gradient;

    public FusedCode(Family family, RoutineCache cache)
    {
        var template = WithoutSharedDivisions(family);
        gradient = new(() =>
            Derivative.Gradient(template).Where(slope => family.Leaves[slope.Key].Slots is not null).ToDictionary());
        Value = new(family, [template], cache);
        WithSlopes = new(() => new(family, [template, .. gradient.Value.Values], cache));
    }

    public BatchCode Value { get; }

    /// <summary>Its outputs are the value, and then the slopes by the <see cref="SlopedLeaves"/>.</summary>
    public Lazy<BatchCode> WithSlopes { get; }

    public int[] SlopedLeaves => [.. gradient.Value.Keys];

    /// <summary>
    /// A divisor that all instances share is inverted once. That changes last digits, so it is not done where they may be
    /// compared.
    /// </summary>
    private static Expr WithoutSharedDivisions(Family family)
    {
        var (varying, done) = (new Dependence(leaf => family.Leaves[leaf].IsShared ? 0 : 1), new Dictionary<Expr, Expr>());
        Expr Walk(Expr part) => done.GetValueOrDefault(part) ?? (done[part] = part switch
        {
            { Arguments: [] } or { Op: Op.Floor or Op.Equal or Op.Less or Op.LessOrEqual or Op.Require } => part,
            { Op: Op.Divide, Arguments: [var above, var below] } when varying.MaskOf(below) < varying.MaskOf(above) =>
                Walk(above) * (1 / below),
            _ => part.With(Array.ConvertAll(part.Arguments, Walk)),
        });
        return Walk(family.Template);
    }
}
