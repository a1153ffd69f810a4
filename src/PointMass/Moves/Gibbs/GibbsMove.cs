using PointMass.Graph;
using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Draws one unknown from its full conditional. A draw that rounds onto a bound is refused, which is the Metropolis step
/// for the conditional on the numbers that a computer can hold.
/// </summary>
internal sealed class GibbsMove(CompiledGraph model, Unknown unknown, Conjugacy conjugacy) : IMove
{
    private readonly Batch[] batches =
        [.. conjugacy.Terms.Select(term => new Batch(term.Family, term.Instances, model.Routines, term.First, term.Second))];
    private readonly double[] sums = new double[2];

    public double Work => 100 + batches.Sum(batch => batch.Work);

    public AcceptanceCounts Step(ChainState state)
    {
        Array.Clear(sums);
        foreach (var batch in batches)
        {
            batch.AddTotals(state.Values, sums);
        }

        double draw = Draw(state.Random, sums[0], sums[1]);
        bool isUsable = UnconstrainingTransform.Of(unknown).Contains(draw);
        state.Values[unknown.Slot] = isUsable ? draw : state.Values[unknown.Slot];
        return AcceptanceCounts.Of(isUsable);
    }

    private double Draw(RandomStream random, double first, double second) => conjugacy.Law switch
    {
        _ when !double.IsFinite(first + second) => double.NaN,
        ConjugateLaw.Normal => (first / (-2 * second)) + (random.Normal() / Math.Sqrt(-2 * second)),
        ConjugateLaw.Gamma when first > -1 => Math.Exp(random.LogOfGamma(first + 1)) / -second,
        ConjugateLaw.Beta when first > -1 && second > -1 => random.Beta(first + 1, second + 1),
        _ => double.NaN,
    };
}
