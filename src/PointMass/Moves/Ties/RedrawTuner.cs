using PointMass.Compilation;

namespace PointMass.Moves;

/// <summary>
/// The move that draws tied rows again, which <see cref="TieCorrection"/> makes exact. It tunes the number of their batches, and
/// fits the forecasts about the mean of warm-up's draws.
/// </summary>
internal sealed class RedrawTuner(MoveSpec spec, CompiledGraph model, TieCorrection ties) : TunedMove(spec), IMove
{
    private const double WantedAcceptance = 0.65;
    private const int MostBatches = 64;

    // With fewer corrections or batches passing, the forecasts are no stand-in for the totals.
    private const double LeastAcceptance = 0.15;
    private const int FewestToJudge = 50;

    // The other moves must have time to be tuned under the last forecasts.
    private const double LastFit = 0.5;

    // The weight of the latest draw in the running mean, which soon forgets where the chain came from.
    private const double LatestWeight = 0.03;

    private double[]? means;
    private AcceptanceCounts inWindow;
    private double batches = ties.Batches;

    public override IMove Move => this;

    public double Work => ties.WorkOfRedrawing;

    public AcceptanceCounts Step(ChainState state) => ties.Redraw(state);

    public override MoveSummary Describe() =>
        new(Spec.Family, string.Join(", ", Spec.Targets), Invariant($"{ties.Batches} batches"));

    public override void EndWindow(WarmupFindings findings)
    {
        static bool IsPoor(AcceptanceCounts counts) => counts.Proposed >= FewestToJudge && counts.Rate < LeastAcceptance;

        // The first fit was made about draws that may still have been on their way.
        ties.HasFailed = findings.WindowsDone > 2
            && (IsPoor(ties.Counts) || IsPoor(inWindow) || double.IsNegativeInfinity(ties.LogWeight));
        if (findings.ShareDone < LastFit && means is not null)
        {
            new SaddlePoint(model).Fit([.. means]);
        }

        (ties.Counts, inWindow) = (default, default);
        ties.Start(findings.Position!.Values);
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
