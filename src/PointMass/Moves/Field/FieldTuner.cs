using PointMass.Graph;
using PointMass.Inference;

namespace PointMass.Moves;

internal sealed record FieldTuning(WalkTuning Walk, DataParabola Data, double[] Sds, double StepSize, double TypicalLeapfrogs);

/// <summary>Tunes a <see cref="FieldMove"/>: the parabola of the data, the walk of the parameters, and NUTS's steps.</summary>
internal sealed class FieldTuner : TunedMove<FieldTuning>
{
    private const double WantedAcceptance = 0.8, FirstWalkSd = 0.1, WidestInConditionalSds = 2.5;

    // An average of n draws gives the last this many times the weight 1 / n, so that it forgets the way from the start.
    private const double Forgetting = 3;

    // A new parabola costs a factorisation, so after the first few it is made only now and then.
    private const int EarlySteps = 40, StepsPerParabola = 4;
    private const int FewestProposals = 3;

    // With more steps than this for an effective draw, or longer trajectories, other moves are worth a try.
    private const double MostStepsPerEffectiveDraw = 20, MostLeapfrogs = 60;

    private readonly ModelStructure structure;
    private readonly Unknown[] parameters, others;
    private readonly (double Mean, double Variance, double Precision)[] moments;
    private readonly ParameterBlock block;
    private readonly WalkTuner walk;
    private readonly Lazy<ParabolaFitter> fitter;
    private int steps, stepsInWindow, parabolas, trajectories;
    private double meanLogStep;
    private bool hasLearned;

    public FieldTuner(MoveSpec spec, ModelStructure structure, GaussianField field, Unknown[] parameters, Unknown[] others)
        : base(spec)
    {
        (this.structure, this.parameters, block) = (structure, parameters, new ParameterBlock(parameters, 0, parameters.Length));
        (this.others, moments) = (others, new (double, double, double)[others.Length]);
        (Move, fitter) = (new FieldMove(structure.Model, field, block, others), new(() => new(structure.Model, field)));
        (walk, Move.Walk.IndependenceShare, Move.Walk.Proposals) = (new WalkTuner(Move.Walk), 0, ParameterWalk.MostPoints - 1);
    }

    public override FieldMove Move { get; }

    public override bool MovesMostUnknowns => true;

    public override FieldTuning Tuning
    {
        get => new(walk.Tuning, Move.Data, Move.Sds, Move.StepSize, Move.TypicalLeapfrogs);
        set
        {
            (walk.Tuning, Move.Data, _, Move.StepSize, Move.TypicalLeapfrogs) = value;
            value.Sds.CopyTo(Move.Sds, 0);
        }
    }

    public override void Learn(PosteriorApproximation learned)
    {
        block.Fit(learned, structure);
        if (!hasLearned)
        {
            (hasLearned, Move.Walk.IndependenceShare, Move.Walk.StepSize) = (true, 0.5, 1);
        }
    }

    public override MoveReport EndWindow(Window window)
    {
        bool mixesWell = stepsInWindow < MostStepsPerEffectiveDraw * window.EffectiveDraws
            && Move.TypicalLeapfrogs < MostLeapfrogs;
        (stepsInWindow, Move.StepSize) = (0, steps > EarlySteps ? Math.Exp(meanLogStep) : Move.StepSize);
        walk.EndWindow();

        // A range and a variance often lie on a curved ridge, at whose end a lone proposal would seldom be accepted.
        Move.Walk.Proposals = Math.Max(Move.Walk.Proposals, FewestProposals);
        return new(window.WasEarly ? Standing.Untried : mixesWell ? Standing.Good : Standing.Poor);
    }

    public override MoveSummary Describe() => new(
        Spec.Family,
        string.Join(", ", Spec.Targets),
        Invariant($"about {Move.TypicalLeapfrogs:F0} leapfrog steps of size {Move.StepSize:G2}")
        + (block.Size > 0 ? $"; {walk.Settings}" : ""));

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain)
    {
        (steps, stepsInWindow) = (steps + 1, stepsInWindow + 1);
        if (steps <= EarlySteps || steps % StepsPerParabola == 0)
        {
            Move.Data = fitter.Value.With(Move.Data, state.Values, Move.Scales, Forgetting / (Forgetting + parabolas++));
        }

        if (block.Fits.Length == 0)
        {
            StartWalk(state.Values);
        }

        walk.Adapt(gain);
        if (Move.LastTrajectory is { Leapfrogs: > 0 } trajectory)
        {
            double change = 2 * (trajectory.Acceptance - WantedAcceptance) / Math.Pow(1 + (steps / 4.0), 0.6);
            Move.StepSize = Math.Clamp(Move.StepSize * Math.Exp(change), 1e-6, 1.2);
            meanLogStep = double.Lerp(meanLogStep, Math.Log(Move.StepSize), Math.Pow(steps, -0.7));
            Move.TypicalLeapfrogs = double.Lerp(
                Move.TypicalLeapfrogs, trajectory.Leapfrogs, Math.Max(0.02, Forgetting / (Forgetting + steps - 1)));
            ScaleOthers(state.Values);
        }
    }

    /// <summary>Until warm-up has learned their law, the parameters take a plain random walk.</summary>
    private void StartWalk(double[] values)
    {
        int size = parameters.Length;
        var guess = new ParameterFit(
            new ParameterScale[size],
            Array.ConvertAll(parameters, own => UnconstrainingTransform.Of(own).ToFree(values[own.Slot])),
            new double[size],
            [.. Enumerable.Range(0, size * size).Select(i => i % (size + 1) == 0 ? FirstWalkSd * FirstWalkSd : 0)]);
        block.Fit(guess, guess);
    }

    /// <summary>
    /// Each of the other unknowns gets its own sd as its scale, as far as the steps can bear that. The mean square of its
    /// derivative is its precision given the rest.
    /// </summary>
    private void ScaleOthers(double[] values)
    {
        double weight = 2 * Forgetting / ((2 * Forgetting) + trajectories++);
        for (int i = 0; i < others.Length; i++)
        {
            ref var own = ref moments[i];
            double free = UnconstrainingTransform.Of(others[i]).ToFree(values[others[i].Slot]), slope = Move.Scores.LastSlopes[i];
            own.Mean = double.Lerp(own.Mean, free, weight);
            own.Variance = double.Lerp(own.Variance, (free - own.Mean) * (free - own.Mean), weight);
            own.Precision = double.Lerp(own.Precision, slope * slope, weight);
            double given = own.Precision > 0 ? 1 / Math.Sqrt(own.Precision) : 1;
            Move.Sds[^(others.Length - i)] = Math.Clamp(Math.Sqrt(own.Variance), given, WidestInConditionalSds * given);
        }
    }
}
