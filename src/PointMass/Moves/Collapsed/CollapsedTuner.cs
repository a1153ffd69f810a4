using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>Tunes a collapsed move's walk, keeps its lattice fitted, and watches whether its tables are precise enough.</summary>
internal sealed class CollapsedTuner : TunedMove<WalkTuning>
{
    private readonly ModelStructure structure;
    private readonly GridOptions grid;
    private readonly ParameterGroup group;
    private readonly ParameterBlock block;
    private readonly Drag drag;
    private readonly FittedPlacement cells;
    private readonly WalkTuner walk;
    private AcceptanceCounts corrections;

    public CollapsedTuner(MoveSpec spec, ModelStructure structure, ParameterGroup group, RatioFit close, int threads)
        : base(spec)
    {
        (this.structure, this.group, grid, block) = (structure, group, GridOptions.Read(spec, structure), close.Block);
        (drag, cells) = (Drag.Of(structure, group, grid.Layer), LatticePlacements.Learned(grid.Layer, dragged: true));
        Move = new CollapsedMove(structure.Model, block, drag, grid.PlacedBy(cells.Placement), threads);
        Move.Walk.Close = structure.Switches.Uses(Mechanism.RatioFit) ? close : null;
        walk = new WalkTuner(Move.Walk);
    }

    public override CollapsedMove Move { get; }

    public override WalkTuning Tuning
    {
        get => walk.Tuning;
        set => walk.Tuning = value;
    }

    public override void Learn(PosteriorApproximation learned)
    {
        block.Fit(learned, structure);
        drag.Fit(learned, scalesCells: structure.Switches.Uses(Mechanism.ScaledCells));
        cells.Fit(learned);
    }

    public override MoveReport EndWindow(Window window)
    {
        var report = grid.JudgePrecision(corrections);
        corrections = default;
        walk.EndWindow();
        return report;
    }

    public override MoveSummary Describe() => new(
        Spec.Family,
        $"{string.Join(", ", structure.VariablesOf(structure.MembersOf(group)))} with {Spec.Targets[0]}",
        $"{grid.Describe(Move.UsesSinglePrecision)}; {walk.Settings}");

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain)
    {
        corrections += AcceptanceCounts.Of(Move.PassedCorrection);
        walk.Adapt(gain);
    }
}
