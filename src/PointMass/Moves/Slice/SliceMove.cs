using PointMass.Graph;
using PointMass.Compilation;

namespace PointMass.Moves;

/// <summary>
/// Slice sampling of one real unknown on its free scale, by stepping out and shrinking (Neal 2003). The cap on steps is
/// split between the sides at random, and giving up leaves the value where it was; both keep the move reversible.
/// </summary>
internal sealed class SliceMove(CompiledGraph model, Unknown unknown) : IMove
{
    private const int MostSteps = 12, MostShrinks = 100;

    private readonly LogFullConditional conditional = new(model, [unknown.Slot]);
    private readonly UnconstrainingTransform scale = UnconstrainingTransform.Of(unknown);

    public double Width { get; set; } = 1;

    /// <summary>How far the last step went, on the free scale.</summary>
    public double LastJump { get; private set; }

    public double Work => 6 * (conditional.Work + 100);

    public AcceptanceCounts Step(ChainState state)
    {
        var (values, random) = (state.Values, state.Random);
        double old = values[unknown.Slot], start = scale.ToFree(old);
        double level = conditional.Total(values) + scale.LogJacobian(old) - random.Exponential();
        double left = start - (Width * random.Uniform()), right = left + Width;
        int leftSteps = random.Below(MostSteps), rightSteps = MostSteps - 1 - leftSteps;
        while (leftSteps-- > 0 && LogDensityAt(values, left) > level)
        {
            left -= Width;
        }

        while (rightSteps-- > 0 && LogDensityAt(values, right) > level)
        {
            right += Width;
        }

        for (int shrinks = 0; shrinks < MostShrinks; shrinks++)
        {
            double free = left + (random.Uniform() * (right - left));
            if (LogDensityAt(values, free) > level)
            {
                LastJump = Math.Abs(free - start);
                return AcceptanceCounts.Of(true);
            }

            (left, right) = free < start ? (free, right) : (left, free);
        }

        (values[unknown.Slot], LastJump) = (old, 0);
        conditional.Settle(values);
        return AcceptanceCounts.Of(false);
    }

    private double LogDensityAt(double[] values, double free)
    {
        double value = values[unknown.Slot] = scale.FromFree(free);
        return scale.Contains(value) ? conditional.Total(values) + scale.LogJacobian(value) : double.NegativeInfinity;
    }
}
