using PointMass.Compilation;
using PointMass.Inference;

namespace PointMass.Moves;

internal sealed record MarginalTuning(
    int Particles, int Proposals, double TypicalPasses, ReferencePath Reference, GroupTuning[] Groups);

/// <summary>
/// Tunes a particle-marginal move on a schedule of its own steps: the guide's reference path, the proposals of the parameters,
/// and as many particles as it takes to estimate the likelihood well.
/// </summary>
internal sealed class MarginalTuner : TunedMove<MarginalTuning>
{
    // All is fitted again when the steps have grown by this factor, from this share of them.
    private const double Growth = 1.4, ShareUsed = 0.65;
    private const int FirstFit = 8;

    // With a chance of a swap between these, the log of the likelihood's estimate has a variance of about 0.05 to 0.5.
    private const double LeastChanceOfSwap = 0.6, MostChanceOfSwap = 0.87, HopelessChanceOfSwap = 0.25;
    private const int FewestParticles = 8, FirstParticles = 16, MostParticles = 512, ProbesPerFit = 20;

    // Where other moves must take some of the unknowns, this one leaves them most of the work.
    private const int MostParticlesAsHelper = 32, MostProposalsAsHelper = 4;

    // The most work for one pass of the filters: about half a millisecond, or more for a large model.
    private const double MostWork = 2e6, MostWorkPerState = 4e3;

    // With more steps than this for an effective draw, other moves are worth a try.
    private const double MostStepsPerEffectiveDraw = 10, FewRows = 10;

    // Of a real state, and of a count.
    private const double LeastSd = 1e-100, LeastSdOfCount = 0.5;

    private readonly CompiledGraph model;
    private readonly GuidedPlan plan;
    private readonly MarginalMove move;
    private readonly GroupTuner[] groups;
    private readonly double[] pathSums, pathSquares;

    private int steps, stepsSinceFit, stepsInWindow, probes, nextFit = FirstFit;
    private double chanceOfSwap = 1, sumOfChances;

    /// <param name="spec">Its name.</param>
    /// <param name="model">The posterior.</param>
    /// <param name="plan">The filters.</param>
    /// <param name="groups">The parameters.</param>
    /// <param name="start">By slot: the first reference path; null if the tuning will be restored.</param>
    public MarginalTuner(MoveSpec spec, CompiledGraph model, GuidedPlan plan, MarginalGroup[] groups, double[]? start)
        : base(spec)
    {
        (this.model, this.plan, pathSums, pathSquares) =
            (model, plan, new double[plan.States.Length], new double[plan.States.Length]);
        var reference =
            new ReferencePath(Array.ConvertAll(plan.States, slot => start?[slot] ?? 0), [.. pathSums.Select(_ => LeastSd)]);
        move = new MarginalMove(model, plan, groups, reference, FirstParticles);
        this.groups = [.. groups.Where(group => group.Block.Size > 0).Select(group => new GroupTuner(group))];
    }

    public override MarginalMove Move => move;

    public override bool MovesMostUnknowns =>
        plan.States.Length + move.ParameterCount == model.Graph.Unknowns.Count && chanceOfSwap > LeastChanceOfSwap;

    public override bool IsUseless => chanceOfSwap < HopelessChanceOfSwap;

    public override MarginalTuning Tuning
    {
        get => new(
            move.Filter.Particles, move.Proposals, move.TypicalPasses, move.Guide.Reference,
            Array.ConvertAll(groups, group => group.Tuning));
        set
        {
            UseParticles(value.Particles);
            (_, move.Proposals, move.TypicalPasses, move.Guide.Reference, _) = value;
            foreach (var (group, tuning) in groups.Zip(value.Groups))
            {
                group.Tuning = tuning;
            }
        }
    }

    /// <summary>Whether some unknowns are beyond all the particle-marginal moves.</summary>
    public bool IsHelper { get; init; }

    private bool CanAffordMore => move.Filter.Particles < (IsHelper ? MostParticlesAsHelper : MostParticles)
        && 2 * move.Filter.Work < Math.Max(MostWork, MostWorkPerState * plan.States.Length);

    public override MoveReport EndWindow(Window window)
    {
        // The slowest of many rows is slow, and a move of all the rows at once would be slower still.
        double allowance = Math.Sqrt(Math.Max(1, groups.Length / FewRows));
        bool mixesWell = stepsInWindow <= allowance * MostStepsPerEffectiveDraw * window.EffectiveDraws;
        stepsInWindow = 0;
        return new(IsUseless && !CanAffordMore ? Standing.Useless
            : window.WasEarly ? Standing.Untried
            : mixesWell ? Standing.Good : Standing.Poor);
    }

    public override MoveSummary Describe() => new(
        Spec.Family,
        string.Join(", ", Spec.Targets),
        Invariant($"{move.Filter.Particles} particles")
        + (move.Proposals > 0 ? Invariant($", {move.Proposals} proposals a step") : "")
        + (groups.Length > 1 ? Invariant($" for each of {groups.Length} rows") : ""));

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain)
    {
        (steps, stepsSinceFit, stepsInWindow) = (steps + 1, stepsSinceFit + 1, stepsInWindow + 1);
        Array.ForEach(groups, group => group.Adapt(1 / Math.Sqrt(stepsSinceFit + (steps / 8.0) + 1)));
        for (int i = 0; i < pathSums.Length; i++)
        {
            double away = state.Values[plan.States[i]] - move.Guide.Reference.Means[i];
            (pathSums[i], pathSquares[i]) = (pathSums[i] + away, pathSquares[i] + (away * away));
        }

        move.TypicalPasses = double.Lerp(move.TypicalPasses, move.Guide.Passes, Math.Max(0.02, 1.0 / steps));
        if ((nextFit - steps) % Math.Max(1, (int)((1 - (1 / Growth)) * nextFit / ProbesPerFit)) == 0)
        {
            (sumOfChances, probes) = (sumOfChances + move.ChanceOfSwap(state), probes + 1);
        }

        if (steps == nextFit)
        {
            Refit();
        }
    }

    private void Refit()
    {
        Array.ForEach(groups, group => group.Refit((int)Math.Ceiling(ShareUsed * steps)));
        RefitPath();
        if (probes >= ProbesPerFit / 3)
        {
            SizeTheFilter();
        }

        int wanted = groups.Select(group => group.WantedProposals).DefaultIfEmpty().Max();
        move.Proposals = IsHelper ? Math.Min(wanted, MostProposalsAsHelper) : wanted;
        (stepsSinceFit, nextFit) = (0, (int)Math.Ceiling(Growth * steps));
    }

    private void RefitPath()
    {
        double SdOf(double mean, int i) => Math.Max(
            Math.Sqrt(Math.Max(0, (pathSquares[i] / stepsSinceFit) - (mean * mean))),
            model.Graph.UnknownAt(plan.States[i])!.IsInteger ? LeastSdOfCount : LeastSd);
        double[] shifts = Array.ConvertAll(pathSums, sum => sum / stepsSinceFit);
        move.Guide.Reference =
            new ReferencePath([.. move.Guide.Reference.Means.Zip(shifts, (mean, shift) => mean + shift)],
                [.. shifts.Select(SdOf)]);
        Array.Clear(pathSums);
        Array.Clear(pathSquares);
    }

    private void SizeTheFilter()
    {
        (chanceOfSwap, sumOfChances, probes) = (sumOfChances / probes, 0, 0);
        if (chanceOfSwap < LeastChanceOfSwap && CanAffordMore)
        {
            UseParticles(2 * move.Filter.Particles);
        }
        else if (chanceOfSwap > MostChanceOfSwap && move.Filter.Particles > FewestParticles)
        {
            UseParticles(move.Filter.Particles / 2);
        }
    }

    private void UseParticles(int count) =>
        move.Filter = count == move.Filter.Particles ? move.Filter : new GuidedFilter(model, plan, move.Guide, count);
}
