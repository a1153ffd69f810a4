using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Filtering;

/// <summary>
/// Gives each pass of a plan its filter: Kalman's where that is exact, then particles, and the approximate Kalman filter where
/// particles would be too noisy. It decides by trial runs and counted work, never by the clock.
/// </summary>
internal sealed class FilterBank
{
    /// <summary>Particles cannot follow many more values than this at once, unless the data all but fix them.</summary>
    public const int WidestForParticles = 12;

    // In a long series some stage always looks a little noisy by chance, so later trials attend only to those that are very
    // noisy.
    private const int TrialPairs = 6, TrialsForSmall = 2, MostTrials = 6;

    // Variances of a stage's log density between runs. The filter's bias is of the same order, in standard deviations.
    private const double Negligible = 0.025, Small = 0.1, Untrustworthy = 0.6;

    // Rough processor cycles for one run of all filters: up to which effort may grow to make the variances negligible, and to
    // make them small, and beyond which there is no filter.
    private const double CheapWork = 1e7, AmpleWork = 3e8, MostGrowth = 8, MostWork = 5e9;

    // With a greater share of its stages too noisy, a particle filter gives way to an approximate one.
    private const double MostNoisyShare = 0.05;

    // The states stay in doubt for this many stages after a noisy one.
    private const int StagesToRecover = 2;

    private readonly FilterPlan plan;
    private readonly Inputs inputs;
    private readonly RoutineCache cache = new(Hardware.Width);
    private readonly RowFormulas formulas;
    private readonly KalmanPass?[] linear;

    public FilterBank(FilterPlan plan)
    {
        (this.plan, inputs) = (plan, new Inputs(plan));
        formulas = new RowFormulas(plan, inputs, cache);
        linear = Array.ConvertAll(plan.Passes, pass => KalmanPass.TryFor(pass, plan, inputs, formulas));
        IsNoisy = new bool[plan.Outputs];
    }

    /// <summary>The widest pass that only particles can take.</summary>
    public int WidthForParticles => plan.Passes.Select((pass, i) => linear[i] is null ? pass.Width : 0).DefaultIfEmpty().Max();

    /// <summary>For each pass, once they are chosen.</summary>
    public IPassFilter[] Filters { get; private set; } = [];

    /// <summary>By place of a record: whether the trial runs disagreed too much for it to be trusted.</summary>
    public bool[] IsNoisy { get; }

    public double Work => Filters.Sum(filter => filter.Work);

    /// <summary>Makes the first choice, which <see cref="Tune"/> may change.</summary>
    /// <exception cref="NoFilterException">It would be too much work.</exception>
    public void Choose(Func<int, Smoothed?> smoothed)
    {
        Filters = [.. plan.Passes.Select((pass, i) =>
            linear[i] is { } kalman && (kalman.IsExact || pass.Width > WidestForParticles)
            ? (IPassFilter)kalman
            : new ParticlePass(pass, formulas, smoothed))];
        if (Work > MostWork)
        {
            throw new NoFilterException("its states are too many to carry through time");
        }
    }

    public FilterRunner RunnerFor(ParameterDraws draws, Job job) => new(plan, inputs, cache, draws, job);

    /// <summary>Runs the particle filters in pairs at a few draws, and raises their effort where a pair disagrees.</summary>
    /// <param name="runner">Runs them.</param>
    /// <param name="shareOfProgress">The share of all the work that this counts as.</param>
    /// <param name="mayGrow">If not, noise is only noted.</param>
    public void Tune(FilterRunner runner, double shareOfProgress, bool mayGrow)
    {
        double allowed = Math.Max(AmpleWork, MostGrowth * Work);
        Dictionary<IPassFilter, double[]> variances = [];
        List<ParticlePass> open = [.. Filters.OfType<ParticlePass>()];
        for (int trial = 1; open.Count > 0; trial++)
        {
            var records =
                runner.Run(open, 2 * TrialPairs, 2, samples: 0, done => shareOfProgress * (trial - 1 + done) / MostTrials);
            open.ForEach(filter => variances[filter] = VariancesOf(filter.Pass, records));
            open = !mayGrow || trial == MostTrials ? []
                : TryRaise(open, variances, Negligible, CheapWork)
                ?? TryRaise(open, variances, Small, trial <= TrialsForSmall ? allowed : 0)
                ?? TryRaise(open, variances, Untrustworthy, allowed) ?? [];
        }

        for (int i = 0; i < Filters.Length; i++)
        {
            bool[] isNoisy = [.. (variances.GetValueOrDefault(Filters[i]) ?? []).Select(variance => !(variance < Untrustworthy))];
            if (linear[i] is { } kalman && isNoisy.Count(noisy => noisy) > MostNoisyShare * isNoisy.Length)
            {
                Filters[i] = kalman;
            }
            else if (isNoisy.Contains(true))
            {
                MarkNoisy(plan.Passes[i], isNoisy);
            }
        }
    }

    /// <summary>
    /// By stage, of its log density between runs at one draw. It is not a number where a run had no particle left.
    /// </summary>
    private static double[] VariancesOf(Pass pass, PassRecord[] records)
    {
        var variances = new double[pass.Stages];
        foreach (var pair in records.Chunk(2))
        {
            var differences = new double[pass.Stages];
            foreach (var step in pass.Steps)
            {
                differences[step.Stage] +=
                    step.Kind == StepKind.Observe ? pair[0].LogDensities[step.Output] - pair[1].LogDensities[step.Output] : 0;
            }

            Spans.Multiply(differences, differences);
            Spans.AddScaled(variances, 1.0 / records.Length, differences);
        }

        return variances;
    }

    /// <summary>Returns the filters whose effort it raised; null if that would take more work than is allowed.</summary>
    private List<ParticlePass>? TryRaise(
        List<ParticlePass> open, Dictionary<IPassFilter, double[]> variances, double limit, double allowed)
    {
        var raised = open.Select(filter => (Filter: filter, Effort: filter.Effort.Raised(variances[filter], limit)))
            .Where(own => own.Effort is not null).ToList();
        if (Work + raised.Sum(own => own.Filter.WorkWith(own.Effort!) - own.Filter.Work) > allowed)
        {
            return null;
        }

        raised.ForEach(own => own.Filter.Effort = own.Effort!);
        return raised.ConvertAll(own => own.Filter);
    }

    private void MarkNoisy(Pass pass, bool[] isNoisy)
    {
        foreach (var step in pass.Steps)
        {
            if (step.Kind == StepKind.Observe)
            {
                IsNoisy[step.Output] = isNoisy[step.Stage];
            }

            bool follows = isNoisy.AsSpan(Math.Max(0, step.Stage - StagesToRecover)..(step.Stage + 1)).Contains(true);
            Array.ForEach(step.Places, place => IsNoisy[place] = follows);
        }
    }
}
