namespace PointMass.Moves;

/// <summary>
/// Tunes NUTS on a schedule of its own steps: the step size after each, and the whole design at ever longer intervals, from the
/// latter part of its draws.
/// </summary>
internal sealed class NutsTuner(MoveSpec spec, ModelStructure structure, NutsDesigner designer) : TunedMove(spec)
{
    private const double WantedAcceptance = 0.8;

    // The design is fitted again when the steps have grown by this factor, from this share of them.
    private const double Growth = 1.6, ShareUsed = 0.65;
    private const int FirstFit = 6, FewestForDirections = 40, MostDraws = 400, MostNumbers = 8_000_000;

    // Until the metric has directions, long trajectories mostly pay for its faults.
    private const int EarlyDeepestTree = 6;

    // A step size needs some steps after each fit to settle, so no window that starts after this share of warm-up has one.
    private const double LastFit = 0.75;

    // If fewer pass the correction for rounding, fewer counts are relaxed. If nearly all pass, that is undone.
    private const double LeastCorrectionRate = 0.4, AmpleCorrectionRate = 0.9;

    // If more trajectories leave the support, the states that run into constraints are left to other moves.
    private const double MostCutShort = 0.4;

    // With more steps than this for an effective draw, or longer trajectories, other moves are worth a try.
    private const double MostStepsPerEffectiveDraw = 8, MostLeapfrogs = 150;

    private readonly List<double[]> draws = [];
    private NutsMove move = designer.First();
    private AcceptanceCounts corrections, cutShort;
    private int steps, stepsSinceFit, stepsInWindow, fits, nextFit = FirstFit;
    private double meanLogStep;
    private bool isLate;

    public override NutsMove Move => move;

    public override bool MovesMostUnknowns =>
        structure.FavoursGradients && 2 * move.Target.Slots.Length > designer.Unknowns.Length
            && Counts.Rate > LeastCorrectionRate;

    /// <summary>Eight single numbers, of which the last four give the lengths of the arrays that follow.</summary>
    public override double[] Tuning
    {
        get
        {
            var ((positions, centrings, centres), (sds, directions, variances)) = (move.Target.Coordinates, move.Metric);
            var (followers, likelihoods) = (move.Target.Coordinates.Followers, move.Target.Coordinates.Likelihoods);
            var ridges = move.Target.Coordinates.Ridges;
            return
            [
                move.StepSize, move.DeepestTree, move.TypicalLeapfrogs, move.Tries,
                positions.Length, directions.Length, followers.Length, ridges.Length,
                .. positions, .. centrings.Select(centring => (int)centring), .. centres, .. followers,
                .. likelihoods.SelectMany(fitted => new[] { fitted.Point, fitted.Gradient, fitted.Curvature }),
                .. ridges.SelectMany(ridge => new[] { ridge.Follower.Slot, ridge.Partner.Slot, ridge.Exponent, ridge.Width }),
                .. sds, .. variances, .. directions.SelectMany(direction => direction),
            ];
        }

        set
        {
            var (size, rank, next) = ((int)value[4], (int)value[5], 8);
            double[] Take(int count) => value[next..(next += count)];
            Rate RateAt(double slot) => designer.Rates.Single(rate => rate.Slot == slot);
            var coordinates = new Coordinates(
                Array.ConvertAll(Take(size), position => (int)position), Array.ConvertAll(Take(size), form => (Centring)form),
                    Take(size))
            {
                Followers = Array.ConvertAll(Take((int)value[6]), position => (int)position),
                Likelihoods = [.. Take(3 * size).Chunk(3).Select(fitted => new Parabola(fitted[0], fitted[1], fitted[2]))],
                Ridges =
                    [.. Take(4 * (int)value[7]).Chunk(4)
                        .Select(own => new Ridge(RateAt(own[0]), RateAt(own[1]), own[2], own[3]))],
            };
            var (sds, variances) = (Take(size), Take(rank));
            move = designer.Build(coordinates, new Metric(sds, Array.ConvertAll(variances, _ => Take(size)), variances));
            (move.StepSize, move.DeepestTree, move.TypicalLeapfrogs, move.Tries) =
                (value[0], (int)value[1], value[2], (int)value[3]);
        }
    }

    public override void EndWindow(WarmupFindings findings)
    {
        if (stepsSinceFit > 0)
        {
            move.StepSize = Math.Exp(meanLogStep);
        }

        // The first windows say little, since the metric is still being learned.
        if (findings.WindowsDone > 2 && !findings.IsTrial && findings.RestsOnGradients(structure))
        {
            double stepsPerEffectiveDraw = findings.SlowestTime * stepsInWindow / findings.IterationsInWindow;
            findings.GradientsSuffice =
                stepsPerEffectiveDraw < MostStepsPerEffectiveDraw && move.TypicalLeapfrogs < MostLeapfrogs;
        }

        (stepsInWindow, isLate) = (0, findings.ShareDone > LastFit);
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
            Invariant(
                $"step {move.StepSize:G2}, {move.TypicalLeapfrogs:F0} leapfrog steps, {move.Metric.Directions.Length} directions")
            + (move.RelaxedCounts > 0 ? Invariant($", {move.RelaxedCounts} counts") : "")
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
        bool chooseForms = fits++ % 2 == 1 || fits == 1;
        if (chooseForms)
        {
            double factor = corrections.Rate < LeastCorrectionRate ? 2 : corrections.Rate > AmpleCorrectionRate ? 0.5 : 1;
            designer.Strictness = steps > FewestForDirections ? Math.Max(1, factor * designer.Strictness) : 1;
            if (steps > FewestForDirections && cutShort.Rate > MostCutShort)
            {
                designer.HoldConstrained(structure.States, [.. draws]);
            }

            (corrections, cutShort) = (default, default);
        }

        Take(designer.Refit(move, [.. draws], chooseForms, findDirections: steps >= FewestForDirections));
        nextFit = (int)Math.Ceiling(Growth * steps);
    }

    private void Take(NutsMove refitted)
    {
        // A better metric allows a longer step, and a step that is too long is quickly found out.
        double least = 0.3 / Math.Pow(Math.Max(1, refitted.Target.Dimension), 0.25);
        refitted.StepSize = Math.Max(least, stepsSinceFit > 0 ? Math.Exp(meanLogStep) : move.StepSize);
        refitted.TypicalLeapfrogs = move.TypicalLeapfrogs;
        refitted.DeepestTree = steps < FewestForDirections ? EarlyDeepestTree : NoUTurnSampler.DeepestTree;
        (move, stepsSinceFit) = (refitted, 0);
    }
}
