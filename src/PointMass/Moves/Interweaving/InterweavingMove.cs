using PointMass.Compilation;
using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>
/// A random-walk step of a scale parameter with its effects held in their non-centred form, so that they shrink and grow with it
/// (Yu and Meng 2011). It is Metropolis-Hastings on one coordinate of a change of variables, whose Jacobian is paid.
/// </summary>
internal sealed class InterweavingMove : IMove
{
    private readonly Reparametrisation map;
    private readonly LogFullConditional conditional;
    private readonly Unknown[] all, moved;
    private readonly double[] unknowns, point, changed;

    /// <param name="model">The posterior.</param>
    /// <param name="forms">Its changes of variables.</param>
    /// <param name="positions">Of the scale and then its effects, in the triangular order.</param>
    public InterweavingMove(CompiledGraph model, CoordinateForms forms, int[] positions)
    {
        Centring[] centrings = [Centring.Centred, .. positions.Skip(1).Select(_ => Centring.NonCentred)];
        map = new Reparametrisation(forms, new Coordinates(positions, centrings, new double[positions.Length]), model.Routines);
        (all, moved) = (forms.Unknowns, Array.ConvertAll(positions, position => forms.Unknowns[position]));
        conditional = new LogFullConditional(model, Array.ConvertAll(moved, unknown => unknown.Slot));
        (unknowns, point, changed) = (new double[all.Length], new double[positions.Length], new double[positions.Length]);
        Work = 300 + (2.5 * conditional.Work) + (1.5 * map.Work) + (4 * all.Length);
    }

    /// <summary>The typical step, on the unconstrained scale.</summary>
    public double StepSize { get; set; } = 0.5;

    public double Work { get; }

    public AcceptanceCounts Step(ChainState state)
    {
        var (values, random) = (state.Values, state.Random);
        for (int i = 0; i < all.Length; i++)
        {
            unknowns[i] = values[all[i].Slot];
        }

        map.ToCoordinates(unknowns, point);
        double before = conditional.Total(values) + map.FromCoordinates(point, changed);

        // The neck of a funnel is many times as long as its mouth, so steps of all sizes are needed.
        point[0] += StepSize * Math.Exp(random.Normal()) * random.Normal();
        double logJacobian = map.FromCoordinates(point, changed);
        for (int i = 0; i < moved.Length; i++)
        {
            (values[moved[i].Slot], changed[i]) = (changed[i], values[moved[i].Slot]);
            logJacobian = UnconstrainingTransform.Of(moved[i]).Contains(values[moved[i].Slot]) ? logJacobian : double.NaN;
        }

        if (double.IsFinite(before) && random.Accepts(conditional.Total(values) + logJacobian - before))
        {
            return AcceptanceCounts.Of(true);
        }

        for (int i = 0; i < moved.Length; i++)
        {
            values[moved[i].Slot] = changed[i];
        }

        conditional.Settle(values);
        return AcceptanceCounts.Of(false);
    }
}
