using PointMass.Draws;
using PointMass.Filtering;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Assessment;

/// <summary>
/// The filtered states and one-step residuals of a fit. Where no filter serves, the residuals are those of one joint draw of all
/// the unknowns, which under a right model are still exactly standard normal (Thygesen and others 2017).
/// </summary>
/// <param name="fit">The fit.</param>
/// <param name="job">How to work.</param>
internal sealed class Filterer(Fitted fit, Job job)
{
    // The runs share this many rough processor cycles, and this many samples of each place, within these bounds.
    private const double UsualWork = 1.2e9;
    private const int FewestRuns = 32, MostRuns = 1000, UsualSamples = 4096, FewestSamples = 256, MostValues = 8_000_000;

    // With a greater share of the observations beyond it, the filter is given up.
    private const double MostNoisyShare = 0.2;

    // The runs that one trial of a bank takes, and the cycles that a sample takes to draw, weigh and sort.
    private const int RunsOfTrial = 12;
    private const double WorkOfSample = 200;

    // The share of the progress that trial runs count as.
    private const double ShareOfTrials = 0.3;

    private readonly List<string> warnings = [.. fit.Times.Axes.Warning is { } doubt ? [doubt] : (string[])[]];

    /// <summary>
    /// If set, only residuals are wanted, and only if they take no more than so many rough processor cycles. They come with no
    /// findings.
    /// </summary>
    public double? MostWork { get; init; }

    /// <summary>Null only if there is a <see cref="MostWork"/>, and it does not suffice.</summary>
    /// <exception cref="InputException">The model has no series of observations.</exception>
    public FilterResult? Run()
    {
        fit.RequireSeries();
        FilterResult? result;
        try
        {
            result = Filter();
        }
        catch (NoFilterException obstacle)
        {
            result = MostWork is null ? AtOneDraw(obstacle.Message) : null;
        }

        return result is null || MostWork is not null ? result : result with
        {
            Findings = [.. ResidualChecks.Of(TimedResidual.All(fit.Graph, fit.Times, result.Residuals))
                .Select(own => own.Sentence)],
            Warnings = warnings,
        };
    }

    /// <summary>
    /// Raises the effort only where a filter cannot be trusted. No such stage may be left, since it is usually an outlier's.
    /// </summary>
    private static bool TryTuneWithin(double work, FilterBank bank, FilterRunner runner)
    {
        for (bool isRaised = true; isRaised && (work -= RunsOfTrial * bank.Work) >= FewestRuns * bank.Work;)
        {
            Array.Clear(bank.IsNoisy);
            bank.Tune(runner, ShareOfTrials, mayGrow: false);
            if (!bank.IsNoisy.Contains(true))
            {
                return true;
            }

            isRaised = false;
            foreach (var filter in bank.Filters.OfType<ParticlePass>())
            {
                var noise = new double[filter.Pass.Stages];
                foreach (var step in filter.Pass.Steps.Where(step => step.Kind == StepKind.Observe && bank.IsNoisy[step.Output]))
                {
                    noise[step.Stage] = 1;
                }

                if (filter.Effort.Raised(noise, limit: 1) is { } more)
                {
                    (filter.Effort, isRaised) = (more, true);
                }
            }
        }

        return false;
    }

    private FilterResult? Filter()
    {
        var (plan, bank) = Plan();
        bank.Choose(node => fit.SummaryOf(node) is { Sd: >= 0 } known ? new Smoothed(known.Mean, known.Sd) : null);
        double? spare = MostWork - (WorkOfSample * 2 * FewestSamples * plan.Outputs);
        if (bank.Work * (RunsOfTrial + FewestRuns) > spare)
        {
            return null;
        }

        var draws = DrawsFor(plan, MostRuns);
        var runner = bank.RunnerFor(draws, job);
        if (spare is not { } most)
        {
            bank.Tune(runner, ShareOfTrials, mayGrow: true);
        }
        else if (!TryTuneWithin(most, bank, runner))
        {
            return null;
        }

        int noisy = bank.IsNoisy.AsSpan(0, plan.Observations.Length).Count(true);
        if (noisy > MostNoisyShare * plan.Observations.Length)
        {
            throw new NoFilterException("a particle filter of its states is too noisy");
        }

        int mostRuns = Math.Max(FewestRuns, Math.Min(MostRuns, MostValues / 2 / plan.Outputs));
        int runs = MostWork is not null ? FewestRuns : (int)Math.Clamp(UsualWork / bank.Work, FewestRuns, mostRuns);
        runs = bank.Filters.Any(filter => filter is ParticlePass) ? runs : Math.Min(runs, draws.Count);
        int samples =
            MostWork is not null ? 2 * FewestSamples : Math.Clamp(MostValues / plan.Outputs, FewestSamples, UsualSamples);
        var pool = new Pool(
            runner.Run(bank.Filters, runs, 1, (samples + runs - 1) / runs, done => double.Lerp(ShareOfTrials, 1, done)));
        var states = plan.Wanted.OrderBy(wanted => wanted.Node).Select(wanted =>
            Array.Exists(wanted.Sources, place => bank.IsNoisy[place])
                ? fit.Blank(wanted.Node)
                : pool.Summarise(fit.Blank(wanted.Node), wanted.Output)).ToList();
        var result = new FilterResult
        {
            States = states,
            Residuals = ResidualsOf(plan, (place, blank, uniform) => bank.IsNoisy[place]
                ? new Residual(blank, plan.Observations[place].Value)
                : pool.ResidualOf(pool.Summarise(blank, place), plan.Observations[place], place, uniform)),
            Method = FilterWords.Method(plan, bank.Filters, Math.Min(runs, draws.Count)),
        };
        if (bank.Filters.Any(filter => filter is KalmanPass { IsExact: false }) && !EndsAsTheFitDoes(plan, states))
        {
            throw new NoFilterException("particles cannot follow its states, and a normal approximation misses them");
        }

        warnings.AddRange(FilterWords.Warnings(plan, result, fit.IsMonitored));
        return result;
    }

    /// <summary>
    /// Effects of the year that tie all the rows of a panel together are left to the posterior, if that unties them.
    /// </summary>
    private (FilterPlan Plan, FilterBank Bank) Plan()
    {
        var plan = PlanWith([]);
        if (Array.Find(plan.States.Held, held => held.Nodes.Any(node => fit.Times.ReachOf(node) != NodeTimes.None)) is { } series)
        {
            throw new NoFilterException($"{series.Name} cannot be simulated forwards, or data that span the times depend on it");
        }

        var bank = new FilterBank(plan);
        var arrays = fit.Graph.Variables.Where(variable => variable.Nodes.Any(node => plan.States.IsState[node])).ToList();
        if (bank.WidthForParticles > FilterBank.WidestForParticles
            && arrays.FindAll(array => array.Length * FilterBank.WidestForParticles / 2 < arrays.Max(other => other.Length))
                is [_, ..] shared)
        {
            var untied = PlanWith(shared.SelectMany(array => array.Nodes));
            var other = new FilterBank(untied);
            return 2 * other.WidthForParticles < bank.WidthForParticles && untied.States.IsState.Contains(true)
                ? (untied, other)
                : (plan, bank);
        }

        return (plan, bank);
    }

    /// <summary>
    /// A series that the fit did not keep is wanted too, if it is computed from states and is no larger than it did keep.
    /// </summary>
    private FilterPlan PlanWith(IEnumerable<int> held)
    {
        var states = new StateChoice(fit.Graph, fit.Times, held);

        // Even for residuals alone, an approximate filter is judged by the states that the fit kept.
        var series = fit.Series().Except(states.Held)
            .Where(variable => MostWork is null || (variable.IsRandom && fit.IsMonitored(variable))).ToList();
        int largest = 2 * series.Where(fit.IsMonitored).Select(variable => variable.Length).Append(fit.Times.Axes.End).Max();
        return new FilterPlan(fit.Graph, fit.Times, states, series.Where(variable => fit.IsMonitored(variable)
            || (!variable.IsRandom && variable.Length <= largest && variable.Nodes.Any(node => states.IsRandom[node]))));
    }

    private FilterResult AtOneDraw(string obstacle)
    {
        var plan = new FilterPlan(fit.Graph, fit.Times, new StateChoice(fit.Graph, fit.Times, fit.Graph.Order), []);
        var bank = new FilterBank(plan);
        bank.Choose(_ => null);
        var pool = new Pool(bank.RunnerFor(DrawsFor(plan, most: 1), job).Run(bank.Filters, 1, 1, samples: 1, done => done));
        warnings.Add($"The model has no usable filter, since {obstacle}. So there are no filtered states and no forecasts, and "
            + "the residuals see less than a filter's would.");
        return new FilterResult
        {
            Residuals = ResidualsOf(plan, (place, blank, uniform) =>
                pool.ResidualOf(blank, plan.Observations[place], place, uniform) with { LogDensity = double.NaN }),
            Method = "The residuals are of the observations given one joint draw of all the unknowns.",
        };
    }

    /// <summary>A short chain of their own takes the place of draws that the fit did not keep.</summary>
    private ParameterDraws DrawsFor(FilterPlan plan, int most)
    {
        ParameterDraws From(IDraws draws) => new(plan, draws, job.Seed, most);
        try
        {
            return From(fit.Draws);
        }
        catch (InputException) when (MostWork is not null)
        {
            throw new NoFilterException("the fit did not keep its parameters");
        }
        catch (InputException)
        {
            var chain = ShortChain.Run(fit, fit.Graph, job, done => job.Report(FitStage.Sampling, done));
            return chain.LeastEss >= ShortChain.UsableEss ? From(chain.Draws) : throw new InputException(
                "This needs draws that the fit did not monitor, and a short chain does not give enough of them. "
                + "Fit again without --monitor.");
        }
    }

    /// <summary>A residual for each datum, from its place, its blank summary and a uniform that the seed fixes.</summary>
    private List<Residual> ResidualsOf(FilterPlan plan, Func<int, NodeSummary, double, Residual> residualOf)
    {
        var random = new RandomStream(job.Seed, -2);
        return [.. plan.Observations.Index().Where(own => own.Item.IsDatum)
            .Select(own => residualOf(own.Index, fit.Blank(own.Item.Node), random.Uniform()))];
    }

    /// <summary>At the last time of the data, a filter knows all that the fit does.</summary>
    private bool EndsAsTheFitDoes(FilterPlan plan, List<NodeSummary> filtered)
    {
        const double MostError = 0.25;
        int end = fit.Times[plan.Observations[^1].Node];
        double[] errors = [.. plan.Wanted.Select(wanted => wanted.Node).Order().Zip(filtered)
            .Where(own => fit.Times[own.First] == end && fit.SummaryOf(own.First) is { Sd: > 0 })
            .Select(own => (own.Second, Fit: fit.SummaryOf(own.First)!))
            .Select(own => double.Hypot((own.Second.Mean - own.Fit.Mean) / own.Fit.Sd, Math.Log(own.Second.Sd / own.Fit.Sd)))];
        return errors is [] || errors.Average() < MostError;
    }
}
