namespace PointMass.Moves;

/// <summary>A move that has nothing to adapt.</summary>
internal sealed class UntunedMove(MoveSpec spec, IMove move, MoveSummary summary) : TunedMove(spec)
{
    public override IMove Move => move;

    public override MoveSummary Describe() => summary;
}
