using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Random-walk steps of a scale parameter with its effects held in their non-centred form, so that they shrink and grow with it
/// (Yu and Meng 2011), except in the directions that the data pin. It is Metropolis-Hastings on one coordinate of a change of
/// variables, whose Jacobian is paid.
/// </summary>
internal sealed class InterweavingMove : IMove
{
    private readonly Reparametrisation map;
    private readonly LogFullConditional conditional;
    private readonly Unknown[] all, moved;
    private readonly int[] slots;
    private readonly UnconstrainingTransform[] bounds;
    private readonly double[] unknowns, changed, held;
    private double[] point, proposal;

    /// <param name="model">The posterior.</param>
    /// <param name="forms">Its changes of variables.</param>
    /// <param name="positions">Of the scale and then its effects, in the triangular order.</param>
    public InterweavingMove(CompiledGraph model, CoordinateForms forms, int[] positions)
    {
        Centring[] centrings = [Centring.Centred, .. positions.Skip(1).Select(_ => Centring.NonCentred)];
        Coordinates = new Coordinates(positions, centrings, new double[positions.Length]);
        map = new Reparametrisation(forms, Coordinates, model.Routines);
        (all, moved) = (forms.Unknowns, Array.ConvertAll(positions, position => forms.Unknowns[position]));
        slots = Array.ConvertAll(moved, unknown => unknown.Slot);
        (conditional, bounds) = (new(model, slots), Array.ConvertAll(moved, UnconstrainingTransform.Of));
        double[] New() => new double[positions.Length];
        (unknowns, point, proposal, changed, held) = (new double[all.Length], New(), New(), New(), New());
    }

    public Coordinates Coordinates { get; }

    public Unknown Scale => moved[0];

    /// <summary>The typical step, on the unconstrained scale.</summary>
    public double StepSize { get; set; } = 0.5;

    /// <summary>In one use.</summary>
    public int Proposals { get; set; } = 1;

    /// <summary>It only steers the effects.</summary>
    public EffectLikelihood Likelihood { get; set; } = EffectLikelihood.Flat;

    /// <summary>The sum of the squares of the last use's accepted steps.</summary>
    public double SquaredJumps { get; private set; }

    public double WorkOfProposal => 150 + conditional.Work + (0.5 * map.Work) + (6 * moved.Length) + Likelihood.Work;

    public double Work => ((1 + Proposals) * WorkOfProposal) + (4 * all.Length);

    public AcceptanceCounts Step(ChainState state)
    {
        var (values, random, counts) = (state.Values, state.Random, default(AcceptanceCounts));
        for (int i = 0; i < all.Length; i++)
        {
            unknowns[i] = values[all[i].Slot];
        }

        Spans.Gather(values, slots, held);
        map.ToCoordinates(unknowns, point);
        double logDensity = conditional.TotalIfSettled(values) + map.FromCoordinates(point, changed);
        bool isSettled = true;
        SquaredJumps = 0;
        for (int turn = 0; turn < Proposals; turn++)
        {
            // The neck of a funnel is many times as long as its mouth, so steps of all sizes are needed.
            point.CopyTo(proposal, 0);
            proposal[0] += StepSize * Math.Exp(random.Normal()) * random.Normal();
            double logJacobian =
                Likelihood.Carry(proposal.AsSpan(1), bounds[0].FromFree(point[0]), bounds[0].FromFree(proposal[0]));
            double proposed = LogDensityAtProposal(values);
            isSettled = double.IsFinite(logDensity) && random.Accepts(proposed + logJacobian - logDensity);
            counts += AcceptanceCounts.Of(isSettled);
            if (isSettled)
            {
                SquaredJumps += (proposal[0] - point[0]) * (proposal[0] - point[0]);
                (point, proposal, logDensity) = (proposal, point, proposed);
                Spans.Gather(values, slots, held);
            }
        }

        if (!isSettled)
        {
            Spans.Scatter(held, slots, values);
            conditional.Settle(values);
        }

        return counts;
    }

    private double LogDensityAtProposal(double[] values)
    {
        double logJacobian = map.FromCoordinates(proposal, changed);
        for (int i = 0; i < moved.Length; i++)
        {
            logJacobian = bounds[i].Contains(changed[i]) ? logJacobian : double.NaN;
        }

        Spans.Scatter(changed, slots, values);
        return conditional.Total(values) + logJacobian;
    }
}
