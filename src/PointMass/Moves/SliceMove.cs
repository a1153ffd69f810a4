using PointMass.Graph;
using PointMass.Kernels;

namespace PointMass.Moves;

/// <summary>
/// Slice sampling of one real unknown on its free scale, by stepping out and shrinking (Neal 2003). The cap on steps is
/// split between the sides at random, and giving up leaves the value where it was; both keep the move reversible.
/// </summary>
internal sealed class SliceMove(CompiledGraph model, Unknown unknown) : IMove
{
    private const int MostSteps = 12, MostShrinks = 100;

    private readonly Blanket blanket = new(model, [unknown.Slot]);
    private readonly FreeScale scale = FreeScale.Of(unknown);

    public double Width { get; set; } = 1;

    /// <summary>How far the last step went, on the free scale.</summary>
    public double LastJump { get; private set; }

    public double Work => 6 * (blanket.Work + 100);

    public Tally Step(ChainState state)
    {
        var (values, random) = (state.Values, state.Random);
        double old = values[unknown.Slot], start = scale.ToFree(old);
        double level = blanket.Total(values) + scale.LogJacobian(old) - random.Exponential();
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
                return Tally.Of(true);
            }

            (left, right) = free < start ? (free, right) : (left, free);
        }

        (values[unknown.Slot], LastJump) = (old, 0);
        blanket.Settle(values);
        return Tally.Of(false);
    }

    private double LogDensityAt(double[] values, double free)
    {
        double value = values[unknown.Slot] = scale.FromFree(free);
        return scale.Contains(value) ? blanket.Total(values) + scale.LogJacobian(value) : double.NegativeInfinity;
    }
}
