using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>A <see cref="Ridge"/>, with its rates named by their slots.</summary>
internal sealed record RidgeTuning(int Follower, int Partner, double Exponent, double Width);

/// <summary>The coordinates are without their ridges.</summary>
internal sealed record NutsTuning(
    Coordinates Coordinates, RidgeTuning[] Ridges, Metric Metric, double StepSize, int DeepestTree, double TypicalLeapfrogs,
    int Tries);

/// <summary>
/// Tunes NUTS on a schedule of its own steps: the step size after each, and the whole design at ever longer intervals, from the
/// latter part of its draws.
/// </summary>
internal sealed class NutsTuner(MoveSpec spec, ModelStructure structure, NutsDesigner designer) : TunedMove<NutsTuning>(spec)
{
    private const double WantedAcceptance = 0.8;

    // The design is fitted again when the steps have grown by this factor, from this share of them.
    private const double Growth = 1.6, ShareUsed = 0.65;
    private const int FirstFit = 6, FewestForDirections = 40, MostDraws = 400, MostNumbers = 8_000_000;

    // Until the metric has directions, long trajectories mostly pay for its faults.
    private const int EarlyDeepestTree = 6;

    // A step size needs this many steps after a fit to settle.
    private const int StepsToSettle = 12;

    // If fewer pass the correction for rounding, fewer counts are relaxed. If nearly all pass, that is undone.
    private const double LeastCorrectionRate = 0.4, AmpleCorrectionRate = 0.9;

    // If next to none of this many pass, the reals are held back with the counts, and that cannot wait for a later fit.
    private const double HopelessCorrectionRate = 0.1, FewestCorrections = 20;

    // If more trajectories leave the support, the states that run into constraints are left to other moves.
    private const double MostCutShort = 0.4;

    // With more steps than this for an effective draw, or longer trajectories, other moves are worth a try.
    private const double MostStepsPerEffectiveDraw = 8, MostLeapfrogs = 150;

    private readonly List<double[]> draws = [];
    private NutsMove move = designer.First();

    // The design before the last fit, for as long as its step size is better known than the new one.
    private NutsMove? settled;
    private AcceptanceCounts corrections, cutShort;
    private int steps, stepsSinceFit, stepsInWindow, fits, nextFit = FirstFit;
    private double meanLogStep;
    private bool isLate;

    public override NutsMove Move => move;

    public override bool MovesMostUnknowns =>
        2 * move.Target.Slots.Length > designer.Unknowns.Length && Counts.Rate > LeastCorrectionRate;

    public override NutsTuning Tuning
    {
        get => new(
            move.Target.Coordinates with { Ridges = [] },
            Array.ConvertAll(move.Target.Coordinates.Ridges, ridge =>
                new RidgeTuning(ridge.Follower.Slot, ridge.Partner.Slot, ridge.Exponent, ridge.Width)),
            move.Metric, move.StepSize, move.DeepestTree, move.TypicalLeapfrogs, move.Tries);
        set
        {
            Rate RateAt(int slot) => designer.Rates.Single(rate => rate.Slot == slot);
            var ridges = Array.ConvertAll(value.Ridges, ridge =>
                new Ridge(RateAt(ridge.Follower), RateAt(ridge.Partner), ridge.Exponent, ridge.Width));
            move = designer.Build(value.Coordinates with { Ridges = ridges }, value.Metric);
            (_, _, _, move.StepSize, move.DeepestTree, move.TypicalLeapfrogs, move.Tries) = value;
        }
    }

    public override MoveReport EndWindow(Window window)
    {
        bool mixesWell =
            stepsInWindow < MostStepsPerEffectiveDraw * window.EffectiveDraws && move.TypicalLeapfrogs < MostLeapfrogs;
        (stepsInWindow, isLate) = (0, window.IsLate);
        SettleStepSize();
        return new(window.WasEarly ? Standing.Untried : mixesWell ? Standing.Good : Standing.Poor);
    }

    /// <summary>A fit that came too late for its step size to settle is given up.</summary>
    public override void StartSampling()
    {
        base.StartSampling();
        (move, settled) = (settled ?? move, null);
    }

    public override MoveSummary Describe()
    {
        var (coordinates, unknowns) = (move.Target.Coordinates, designer.Unknowns);
        string Arrays(Centring centring, string name) => structure.VariablesOf(
            coordinates.Positions.Where((_, i) => coordinates.Centrings[i] == centring).Select(position => unknowns[position]))
            is { Length: > 0 } names ? $", {name} {string.Join(' ', names)}" : "";
        return new MoveSummary(
            Spec.Family,
            string.Join(", ", structure.VariablesOf(coordinates.Positions.Select(position => unknowns[position]))),
            Invariant($"about {move.TypicalLeapfrogs:F0} leapfrog steps of size {move.StepSize:G2}")
            + (move.Metric.Directions.Length is > 0 and int count ? Invariant($", {count} correlated directions") : "")
            + (move.RelaxedCounts > 0 ? Invariant($", {move.RelaxedCounts} counts taken as real") : "")
            + Arrays(Centring.Innovation, "innovations of") + Arrays(Centring.Partial, "partly centred")
            + Arrays(Centring.NonCentred, "non-centred") + Arrays(Centring.Filtered, "filtered")
            + Arrays(Centring.Reflected, "reflected") + Arrays(Centring.Ridge, "along a ridge"));
    }

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain)
    {
        (steps, stepsInWindow, corrections) =
            (steps + 1, stepsInWindow + 1, corrections + AcceptanceCounts.Of(!move.FailedCorrection));
        cutShort += AcceptanceCounts.Of(move.LeftSupport);
        AdaptStepSize();
        settled = stepsSinceFit < StepsToSettle ? settled : null;
        if (isLate)
        {
            return;
        }

        Remember(state.Values);
        if (steps == 1)
        {
            Take(designer.ScaleByGradient(move, draws[0]));
        }
        else if (steps == nextFit)
        {
            Refit();
        }
    }

    /// <summary>Robbins and Monro's rule on the log scale, with a running mean that forgets the early steps.</summary>
    private void AdaptStepSize()
    {
        if (move.Leapfrogs == 0)
        {
            return;
        }

        double gain = 2 / Math.Pow(++stepsSinceFit + (steps / 20.0) + 1, 0.6);
        move.StepSize = Math.Clamp(move.StepSize * Math.Exp(gain * (move.Acceptance - WantedAcceptance)), 1e-12, 2);
        meanLogStep = double.Lerp(meanLogStep, Math.Log(move.StepSize), Math.Pow(stepsSinceFit, -0.75));
        move.TypicalLeapfrogs = double.Lerp(move.TypicalLeapfrogs, move.Leapfrogs, Math.Max(0.02, 1.0 / (stepsSinceFit + 1)));
    }

    /// <summary>Keeps the draws that the next fit will use, evenly thinned if they are many or large.</summary>
    private void Remember(double[] values)
    {
        var unknowns = designer.Unknowns;
        int most = Math.Clamp(MostNumbers / unknowns.Length, FirstFit, MostDraws);
        if ((nextFit - steps) % (int)Math.Ceiling(ShareUsed * nextFit / most) == 0 || steps == 1)
        {
            var draw = new double[unknowns.Length];
            for (int position = 0; position < draw.Length; position++)
            {
                draw[position] = values[unknowns[position].Slot];
            }

            draws.Add(draw);
        }

        draws.RemoveRange(0, Math.Max(0, draws.Count - Math.Min(most, (int)Math.Ceiling(ShareUsed * nextFit))));
    }

    private void Refit()
    {
        // Choosing the forms is the dear part, so it is done at every other fit.
        bool isHopeless = corrections.Proposed >= FewestCorrections && corrections.Rate < HopelessCorrectionRate;
        bool chooseForms = fits++ % 2 == 1 || fits == 1 || isHopeless;
        if (chooseForms)
        {
            double factor = corrections.Rate < LeastCorrectionRate ? 2 : corrections.Rate > AmpleCorrectionRate ? 0.5 : 1;
            designer.MayFollow &= !isHopeless;
            designer.Strictness = steps > FewestForDirections ? Math.Max(1, factor * designer.Strictness) : 1;
            if (steps > FewestForDirections && cutShort.Rate > MostCutShort
                && structure.Switches.Uses(Mechanism.HeldConstraints))
            {
                designer.HoldConstrained(structure.States, [.. draws]);
            }

            (corrections, cutShort) = (default, default);
        }

        Take(designer.Refit(move, [.. draws], chooseForms, findDirections: steps >= FewestForDirections));
        nextFit = (int)Math.Ceiling(Growth * steps);
    }

    private void SettleStepSize() => move.StepSize = stepsSinceFit > 0 ? Math.Exp(meanLogStep) : move.StepSize;

    private void Take(NutsMove refitted)
    {
        SettleStepSize();
        settled = stepsSinceFit >= StepsToSettle && refitted != move ? move : null;

        // A better metric allows a longer step, and a step that is too long is quickly found out.
        refitted.StepSize = Math.Max(0.3 / Math.Pow(Math.Max(1, refitted.Target.Dimension), 0.25), move.StepSize);
        refitted.TypicalLeapfrogs = move.TypicalLeapfrogs;
        refitted.DeepestTree = steps < FewestForDirections ? EarlyDeepestTree : NoUTurnSampler.DeepestTree;
        (move, stepsSinceFit) = (refitted, 0);
    }
}
