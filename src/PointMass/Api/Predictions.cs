using PointMass.Data;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Prediction;
using PointMass.Runs;

namespace PointMass;

/// <summary>Forecasts, formulas, replicates of the data and pointwise log-likelihoods from a fit.</summary>
public static class Predictions
{
    /// <summary>Draws the states and observations of the times after the data, once for each draw of the fit.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="steps">How many times to go on for.</param>
    /// <param name="future">The covariates at the new times. Rows are matched by their times, if they have any.</param>
    /// <param name="seed">Fixes the draws; the fit's seed when null.</param>
    /// <exception cref="InputException">
    /// The model cannot be carried on, a covariate is missing, or the fit did not monitor enough.
    /// </exception>
    public static PredictedDraws Forecast(this FitResult fit, int steps, ModelData? future = null, long? seed = null) =>
        fit.ForecastAlong(null, steps, future, seed);

    /// <summary>As <see cref="Forecast"/>, for a model in which it is not clear which subscript is time.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="along">A loop's counter, such as <c>j</c>, or an axis, such as <c>y[,j]</c>; inferred when null.</param>
    /// <param name="steps">How many times to go on for.</param>
    /// <param name="future">The covariates at the new times. Rows are matched by their times, if they have any.</param>
    /// <param name="seed">Fixes the draws; the fit's seed when null.</param>
    /// <exception cref="InputException">As for <see cref="Forecast"/>, or the model has no such loop or axis.</exception>
    public static PredictedDraws ForecastAlong(
        this FitResult fit, string? along, int steps, ModelData? future = null, long? seed = null)
    {
        SimulationOptions.RequireSteps(steps);
        return Plan(fit, (model, data) => Forecaster.Plan(
            model, data, fit.Draws, steps, (future?.Inputs ?? DataInputs.None).ToCatalog(), seed ?? fit.Seed, along));
    }

    /// <summary>Computes formulas of the model's variables at each draw of the fit, with no further sampling.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="formulas">
    /// In BUGS: a variable, an expression such as <c>B / Bmsy</c>, or one with a name, as in <c>r = B / K</c>.
    /// </param>
    /// <exception cref="InputException">A formula is wrong, or the fit did not monitor enough.</exception>
    public static PredictedDraws Derive(this FitResult fit, params IReadOnlyList<string> formulas) =>
        Plan(fit, (model, data) => Deriver.Plan(model, data, fit.Draws, formulas));

    /// <summary>
    /// Posterior predictive draws: each observation drawn again, given a draw of the fit and its observed parents.
    /// </summary>
    /// <param name="fit">The fit.</param>
    /// <param name="variables">The observed variables to take; all when null.</param>
    /// <param name="seed">Fixes the draws; the fit's seed when null.</param>
    /// <exception cref="InputException">A variable is not observed, or the fit did not monitor enough.</exception>
    public static PredictedDraws Replicate(this FitResult fit, IReadOnlyList<string>? variables = null, long? seed = null) =>
        Plan(fit, (model, data) => Replicator.Plan(model, data, fit.Draws, variables, seed ?? fit.Seed));

    /// <summary>
    /// The log density of each observation at each draw, given the states: what leave-one-out and WAIC start from.
    /// </summary>
    /// <param name="fit">The fit.</param>
    /// <param name="variables">The observed variables to take; all when null.</param>
    /// <exception cref="InputException">A variable is not observed, or the fit did not monitor enough.</exception>
    public static PredictedDraws LogLikelihood(this FitResult fit, IReadOnlyList<string>? variables = null) =>
        Plan(fit, (model, data) => PointwiseLikelihood.Plan(Unroller.Unroll(model, data), fit.Draws, variables));

    /// <summary>
    /// As <see cref="LogLikelihood"/>, but with one value for each animal or site, in which its finite states or small counts are
    /// summed out. That is the unit to leave out in a capture-recapture, occupancy or N-mixture model. The states need not be
    /// kept.
    /// </summary>
    /// <param name="fit">The fit.</param>
    /// <param name="variables">The observed variables to take; all when null. A row is taken whole if it has one of them.</param>
    /// <exception cref="InputException">As for <see cref="LogLikelihood"/>, or the model has no states to sum out.</exception>
    public static PredictedDraws LogLikelihoodByRow(this FitResult fit, IReadOnlyList<string>? variables = null) =>
        Plan(fit, (model, data) => RowLikelihood.Plan(Unroller.Unroll(model, data), fit.Draws, variables));

    /// <summary>
    /// Writes <c>forecast.csv</c>, which the report draws, and <c>forecast-draws.csv</c> into the run's folder.
    /// </summary>
    /// <param name="run">The run.</param>
    /// <param name="forecast">A forecast from its draws.</param>
    /// <param name="cancellation">Abandons the writing.</param>
    /// <returns>The paths of the two files.</returns>
    /// <exception cref="ArgumentException">The values are not a forecast.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public static IReadOnlyList<string> SaveForecast(
        this Run run, PredictedDraws forecast, CancellationToken cancellation = default) =>
        run.SaveForecastAs(forecast, new ForecastLayout(), cancellation);

    /// <summary>As <see cref="SaveForecast"/>, but as a scenario, with more quantiles, or for a forecast hub.</summary>
    /// <returns>
    /// The paths of the summary and of the draws, then those of the hub's file and of all scenarios, if written.
    /// </returns>
    /// <exception cref="ArgumentException">The values are not a forecast.</exception>
    /// <exception cref="InputException">The forecast lacks one of the hub's targets.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public static IReadOnlyList<string> SaveForecastAs(
        this Run run, PredictedDraws forecast, ForecastLayout layout, CancellationToken cancellation = default)
    {
        DerivedRows rows = forecast.Rows.TimeAxis is null
            ? throw new ArgumentException("These values are not a forecast.", nameof(forecast))
            : forecast.Rows;
        DerivedColumn[] targets = TargetsOf(rows.Columns, layout.Targets);
        NodeSummary[] summaries = forecast.Summarise(cancellation);
        string PathOf(string file, string? scenario) => run.Files.PathOf(ResultFiles.PathOf(file, scenario));
        List<string> paths = [PathOf(ResultFiles.Forecast, layout.Scenario), PathOf(ResultFiles.ForecastDraws, layout.Scenario)];
        Directory.CreateDirectory(Path.GetDirectoryName(paths[0])!);
        PredictionFiles.WriteSummary(paths[0], rows, summaries, layout.Quantiles ?? [], forecast.GetQuantiles);
        forecast.WriteCsv(paths[1], cancellation);

        // A file that was left from an earlier forecast would pass for this one's.
        string hub = PathOf(ResultFiles.Hub, layout.Scenario);
        File.Delete(hub);
        if (layout.ForHub)
        {
            double[] probabilities = [.. layout.Quantiles ?? PredictionFiles.HubQuantiles];
            PredictionFiles.WriteHub(hub, rows, targets, layout.Scenario, probabilities, forecast.GetQuantiles);
            paths.Add(hub);
        }

        if (layout.Scenario is not null)
        {
            paths.Add(CsvStack.Write(PathOf(ResultFiles.Scenarios, null), "scenario",
                ResultFiles.ScenariosIn(run.Folder).Select(name => (name, PathOf(ResultFiles.Forecast, name)))));
        }

        return paths;
    }

    /// <summary>Writes <c>derived.csv</c>, a summary, and <c>derived-draws.csv</c> into the run's folder.</summary>
    /// <param name="run">The run.</param>
    /// <param name="values">What <see cref="Derive"/> gave.</param>
    /// <param name="quantiles">Probabilities whose quantiles to add to the usual five.</param>
    /// <param name="cancellation">Abandons the writing.</param>
    /// <returns>The paths of the two files.</returns>
    /// <exception cref="InputException">A probability is not from 0 to 1.</exception>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public static IReadOnlyList<string> SaveDerived(
        this Run run, PredictedDraws values, IReadOnlyList<double>? quantiles = null, CancellationToken cancellation = default)
    {
        string[] paths = [run.Files.PathOf(ResultFiles.Derived), run.Files.PathOf(ResultFiles.DerivedDraws)];
        double[] probabilities = PredictedDraws.AsProbabilities(quantiles ?? []);
        PredictionFiles.WriteSummary(paths[0], values.Rows, values.Summarise(cancellation), probabilities, values.GetQuantiles);
        values.WriteCsv(paths[1], cancellation);
        return paths;
    }

    private static DerivedColumn[] TargetsOf(IReadOnlyList<DerivedColumn> columns, IReadOnlyList<string>? names)
    {
        string[] variables = [.. columns.Select(column => column.Variable).Distinct()];
        bool anyIsObserved = columns.Any(column => column.IsObserved);
        return names?.Except(variables).FirstOrDefault() is { } absent
            ? throw new InputException($"The forecast has no {Quotation.Of(absent)}. Choose among "
                + $"{string.Join(", ", variables)}.")
            : [.. columns.Where(column => names?.Contains(column.Variable) ?? (column.IsObserved || !anyIsObserved))];
    }

    private static PredictedDraws Plan(FitResult fit, Func<ModelSyntax, BoundData, DerivedRows> plan) =>
        Workers.OnDeepStack(() =>
        {
            var (model, data) = fit.Inputs();
            var rows = plan(model.Syntax, data);
            return rows.Columns.Count > 0
                ? new PredictedDraws(rows) : throw new InputException($"{model.Name} leaves nothing to predict.");
        });
}
