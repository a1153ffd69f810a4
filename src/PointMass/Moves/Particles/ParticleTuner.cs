using PointMass.Inference;

namespace PointMass.Moves;

/// <summary>Lays the grid of a particle move, if it has one, over what each state and its neighbours have lately been.</summary>
internal sealed class ParticleTuner(MoveSpec spec, ParticleMove move, ParticlePlan plan, MoveSummary summary)
    : TunedMove<(double Low, double High)[]>(spec)
{
    // The range is widened by this share at each end, and what was seen is forgotten at this rate a step.
    private const double Margin = 0.25, Forgetting = 0.01;

    private readonly int[] slots = [.. plan.Filters.SelectMany(stages => stages).SelectMany(stage => stage.Slots)];
    private (double Least, double Greatest)[]? seen;

    public override IMove Move => move;

    /// <summary>The range of each state's grid.</summary>
    public override (double Low, double High)[] Tuning
    {
        get => move.Guide is { } guide ? Array.ConvertAll(slots, slot => (guide.Lows[slot], guide.Highs[slot])) : [];
        set
        {
            for (int i = 0; i < value.Length; i++)
            {
                (move.Guide!.Lows[slots[i]], move.Guide.Highs[slots[i]]) = value[i];
            }
        }
    }

    public override MoveSummary Describe() => summary;

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain)
    {
        if (move.Guide is not { } guide)
        {
            return;
        }

        seen ??= Array.ConvertAll(slots, slot => (state.Values[slot], state.Values[slot]));
        for (int i = 0; i < slots.Length; i++)
        {
            double own = state.Values[slots[i]], neighbour = state.Values[slots[i > 0 ? i - 1 : Math.Min(1, slots.Length - 1)]];
            var (least, greatest) = seen[i] = (
                Math.Min(double.Lerp(seen[i].Least, own, Forgetting), Math.Min(own, neighbour)),
                Math.Max(double.Lerp(seen[i].Greatest, own, Forgetting), Math.Max(own, neighbour)));
            (guide.Lows[slots[i]], guide.Highs[slots[i]]) =
                (double.Lerp(least, greatest, -Margin), double.Lerp(least, greatest, 1 + Margin));
        }
    }
}
