using PointMass.Compilation;

namespace PointMass.Moves;

/// <summary>Keeps a path move's lattice fitted, and watches whether its tables are precise enough.</summary>
internal sealed class PathTuner(MoveSpec spec, string name, CompiledGraph model, GridOptions grid, FittedPlacement cells)
    : TunedMove(spec)
{
    private AcceptanceCounts corrections;

    public override PathMove Move { get; } = new(model, grid.PlacedBy(cells.Placement));

    public override void Learn(PosteriorApproximation learned) => cells.Fit(learned);

    public override MoveReport EndWindow(Window window)
    {
        var report = grid.JudgePrecision(corrections);
        corrections = default;
        return report;
    }

    public override MoveSummary Describe() => new(name, Spec.Targets[0], grid.Describe(Move.UsesSinglePrecision));

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain) => corrections += last;
}
