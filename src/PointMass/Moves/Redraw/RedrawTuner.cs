using PointMass.Compilation;

namespace PointMass.Moves;

/// <summary>
/// The move that draws tied rows again, which <see cref="TieCorrection"/> makes exact. It tunes the number of their batches, and
/// fits the forecasts about the mean of warm-up's draws.
/// </summary>
internal sealed class RedrawTuner(MoveSpec spec, CompiledGraph model, ChainContext context) : TunedMove(spec), IMove
{
    private const double WantedAcceptance = 0.65;
    private const int MostBatches = 64;

    // With fewer corrections or batches passing, the forecasts are no stand-in for the totals.
    private const double LeastAcceptance = 0.15;
    private const int FewestToJudge = 50;

    // The weight of the latest draw in the running mean, which soon forgets where the chain came from.
    private const double LatestWeight = 0.03;

    private readonly TieCorrection ties = context.Ties!;
    private double[]? means;
    private AcceptanceCounts inWindow;
    private double batches = context.Ties!.Batches;

    public override IMove Move => this;

    public double Work => ties.WorkOfRedrawing;

    public AcceptanceCounts Step(ChainState state) => ties.Redraw(state);

    public override MoveSummary Describe() =>
        new(Spec.Family, string.Join(", ", Spec.Targets), Invariant($"{ties.Batches} batch{(ties.Batches == 1 ? "" : "es")}"));

    public override MoveReport EndWindow(Window window)
    {
        static bool IsPoor(AcceptanceCounts counts) => counts.Proposed >= FewestToJudge && counts.Rate < LeastAcceptance;

        // The first fit was made about draws that may still have been on their way.
        ties.HasFailed =
            !window.WasEarly && (IsPoor(ties.Counts) || IsPoor(inWindow) || double.IsNegativeInfinity(ties.LogWeight));
        if (window.LeavesTimeToRetune && means is not null)
        {
            new SaddlePoint(model).Fit([.. means]);
        }

        (ties.Counts, inWindow) = (default, default);
        ties.Start(context.Position!.Values);
        return new();
    }

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain)
    {
        means ??= [.. state.Values];
        foreach (var unknown in model.Graph.Unknowns)
        {
            means[unknown.Slot] = double.Lerp(means[unknown.Slot], state.Values[unknown.Slot], LatestWeight);
        }

        if (last.Proposed > 0)
        {
            inWindow += last;
            batches *= Math.Exp(2 * gain * (WantedAcceptance - last.Rate));
            ties.Batches = (int)Math.Round(batches = Math.Clamp(batches, 1, Math.Min(MostBatches, ties.RowCount)));
        }
    }
}
