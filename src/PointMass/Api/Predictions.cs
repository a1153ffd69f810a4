using PointMass.Data;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Prediction;
using PointMass.Runs;

namespace PointMass;

/// <summary>Forecasts, replicates of the data and pointwise log-likelihoods from a fit.</summary>
public static class Predictions
{
    /// <summary>Draws the states and observations of the times after the data, once for each draw of the fit.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="steps">How many times to go on for.</param>
    /// <param name="future">The covariates at the new times only.</param>
    /// <param name="seed">Fixes the draws; the fit's seed when null.</param>
    /// <exception cref="InputException">
    /// The model cannot be carried on, its time axis is unclear, a covariate is missing, or the fit did not monitor enough.
    /// </exception>
    public static PredictedDraws Forecast(this FitResult fit, int steps, ModelData? future = null, long? seed = null) =>
        fit.ForecastAlong(null, steps, future, seed);

    /// <summary>As <see cref="Forecast"/>, for a model in which it is not clear which subscript is time.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="along">A loop's counter, such as <c>j</c>, or an axis, such as <c>y[,j]</c>; inferred when null.</param>
    /// <param name="steps">How many times to go on for.</param>
    /// <param name="future">The covariates at the new times only.</param>
    /// <param name="seed">Fixes the draws; the fit's seed when null.</param>
    /// <exception cref="InputException">As for <see cref="Forecast"/>, or the model has no such loop or axis.</exception>
    public static PredictedDraws ForecastAlong(
        this FitResult fit, string? along, int steps, ModelData? future = null, long? seed = null)
    {
        SimulationOptions.RequireSteps(steps);
        return Derive(fit, (model, data) => Forecaster.Plan(
            model, data, fit.Draws, steps, (future?.Inputs ?? DataInputs.None).ToCatalog(), seed ?? fit.Seed, along));
    }

    /// <summary>
    /// Posterior predictive draws: each observation drawn again, given a draw of the fit and its observed parents.
    /// </summary>
    /// <param name="fit">The fit.</param>
    /// <param name="variables">The observed variables to take; all when null.</param>
    /// <param name="seed">Fixes the draws; the fit's seed when null.</param>
    /// <exception cref="InputException">A variable is not observed, or the fit did not monitor enough.</exception>
    public static PredictedDraws Replicate(this FitResult fit, IReadOnlyList<string>? variables = null, long? seed = null) =>
        Derive(fit, (model, data) => Replicator.Plan(model, data, fit.Draws, variables, seed ?? fit.Seed));

    /// <summary>
    /// The log density of each observation at each draw, given the states: what leave-one-out and WAIC start from.
    /// </summary>
    /// <param name="fit">The fit.</param>
    /// <param name="variables">The observed variables to take; all when null.</param>
    /// <exception cref="InputException">A variable is not observed, or the fit did not monitor enough.</exception>
    public static PredictedDraws LogLikelihood(this FitResult fit, IReadOnlyList<string>? variables = null) =>
        Derive(fit, (model, data) => PointwiseLikelihood.Plan(Unroller.Unroll(model, data), fit.Draws, variables));

    /// <summary>
    /// As <see cref="LogLikelihood"/>, but with one value for each animal or site, in which its finite states or small counts are
    /// summed out. That is the unit to leave out in a capture-recapture, occupancy or N-mixture model. The states need not be
    /// kept.
    /// </summary>
    /// <param name="fit">The fit.</param>
    /// <param name="variables">The observed variables to take; all when null. A row is taken whole if it has one of them.</param>
    /// <exception cref="InputException">As for <see cref="LogLikelihood"/>, or the model has no states to sum out.</exception>
    public static PredictedDraws LogLikelihoodByRow(this FitResult fit, IReadOnlyList<string>? variables = null) =>
        Derive(fit, (model, data) => RowLikelihood.Plan(Unroller.Unroll(model, data), fit.Draws, variables));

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
        this Run run, PredictedDraws forecast, CancellationToken cancellation = default)
    {
        if (forecast.Rows.Columns[0].Step == 0)
        {
            throw new ArgumentException("These values are not a forecast.", nameof(forecast));
        }

        string[] paths = [run.Files.PathOf(PredictionFiles.Forecast), run.Files.PathOf(PredictionFiles.ForecastDraws)];
        PredictionFiles.WriteForecast(paths[0], forecast.Rows.Columns, forecast.Summarise(cancellation));
        forecast.WriteCsv(paths[1], cancellation);
        return paths;
    }

    private static PredictedDraws Derive(FitResult fit, Func<ModelSyntax, DataCatalog, DerivedRows> plan) =>
        Workers.OnDeepStack(() =>
        {
            var (model, data) = fit.Inputs();
            var rows = plan(model.Syntax, data.Inputs.ToCatalog());
            return rows.Columns.Count > 0
                ? new PredictedDraws(rows) : throw new InputException($"{model.Name} leaves nothing to predict.");
        });
}
