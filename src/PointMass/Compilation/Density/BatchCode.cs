using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// What all the batches of some expressions of a family have in common. Each part is made when first needed. Thread-safe.
/// </summary>
internal sealed class BatchCode(Family family, IReadOnlyList<Expr> outputs, RoutineCache cache)
{
    public const int BlockLength = 512;

    private readonly Lazy<Tape> interpreted = new(() => new Tape(outputs));
    private readonly Lazy<FamilyCode> compiled =
        new(() => new FamilyCode(family, outputs, new(Input.Lane, [], Output.Doubles, BlockLength), cache));

    public Family Family => family;

    public int OutputCount => outputs.Count;

    public Tape Interpreted => interpreted.Value;

    public FamilyCode Compiled => compiled.Value;
}
