using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Inference;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// An autoregressive step of a field's standard scores. It is reversible for the standard normal, and is accepted on the exact
/// density. The rows of a panel share no factor, and their scores move no other row, so each is accepted by itself: their errors
/// then do not add up. The parameters in the field take a step of their own after that, with all rows following.
/// </summary>
internal sealed class ScoreStep
{
    private readonly GaussianFilter filter;
    private readonly LogFullConditional byRow;
    private readonly int[] rowOf;
    private readonly double[] proposed, trial, before, after;

    public ScoreStep(CompiledGraph model, LatentField field, GaussianFilter filter)
    {
        (this.filter, rowOf) = (filter, field.RowOfState.AsSpan().ContainsAnyExcept(0) ? field.RowOfState : []);
        (proposed, trial) = (new double[field.Slots.Length], new double[model.Graph.SlotCount]);
        byRow = new LogFullConditional(model, field.Slots[..rowOf.Length], rowOf);
        int rows = rowOf.Length > 0 ? rowOf.Max() + 1 : 0;
        (before, after) = (new double[rows], new double[rows]);
        int draws = rowOf.Length > 0 && rowOf.Length < proposed.Length ? 3 : 1;
        Work = (20 * proposed.Length) + (draws * filter.WorkOfDraw) + byRow.Work;
    }

    /// <summary>The weight of fresh noise; 1 draws the scores afresh.</summary>
    public double Noise { get; set; } = 0.5;

    public double Work { get; }

    /// <summary>Returns how the rows fared, or the whole if it is one row.</summary>
    /// <param name="law">The approximation at the chain's parameters.</param>
    /// <param name="scores">The chain's, under that.</param>
    /// <param name="logDensity">The filter's, at the chain's values.</param>
    /// <param name="state">The chain.</param>
    public AcceptanceCounts Take(NormalApproximation law, double[] scores, double logDensity, ChainState state)
    {
        var (values, random) = (state.Values, state.Random);
        var rows = rowOf.Length > 0 ? StepRows(law, scores, values, random) : default;
        if (rowOf.Length == scores.Length)
        {
            return rows;
        }

        Propose(law, scores, rowOf.Length..scores.Length, values, random);
        double logRatio = filter.LogDensity(trial) - (rowOf.Length > 0 ? filter.LogDensity(values) : logDensity)
            + ((Spans.Dot(proposed, proposed) - Spans.Dot(scores, scores)) / 2);
        bool accepted = random.Accepts(logRatio);
        (accepted ? trial : values).CopyTo(values, 0);
        return rowOf.Length > 0 ? rows : AcceptanceCounts.Of(accepted);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private AcceptanceCounts StepRows(NormalApproximation law, double[] scores, double[] values, RandomStream random)
    {
        Propose(law, scores, ..rowOf.Length, values, random);
        byRow.ByOwner(values, before);
        byRow.ByOwner(trial, after);
        for (int i = 0; i < rowOf.Length; i++)
        {
            after[rowOf[i]] += (proposed[i] - scores[i]) * (proposed[i] + scores[i]) / 2;
        }

        var (counts, accepted, slots) = (default(AcceptanceCounts), false, filter.States);
        for (int i = 0; i < rowOf.Length; i++)
        {
            if (i == 0 || rowOf[i] != rowOf[i - 1])
            {
                counts += AcceptanceCounts.Of(accepted = random.Accepts(after[rowOf[i]] - before[rowOf[i]]));
            }

            (scores[i], values[slots[i]]) = accepted ? (proposed[i], trial[slots[i]]) : (scores[i], values[slots[i]]);
        }

        return counts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propose(NormalApproximation law, double[] scores, Range moved, double[] values, RandomStream random)
    {
        double kept = Math.Sqrt(1 - (Noise * Noise));
        scores.CopyTo(proposed, 0);
        foreach (ref double score in proposed.AsSpan(moved))
        {
            score = (kept * score) + (Noise * random.Normal());
        }

        values.CopyTo(trial, 0);
        filter.FromScores(law, proposed, trial);
    }
}
