using PointMass.Draws;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Prediction;

namespace PointMass;

/// <summary>A model element by element, and a fit observation by observation.</summary>
public static class Inspection
{
    /// <summary>
    /// Every scalar of the model, with its value and log density as far as the data decide them. To evaluate the model at
    /// some values of its unknowns, add those to the data.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="data">Its data, which need observe nothing.</param>
    /// <param name="drawSeed">If given, the unknowns are drawn from their laws with this seed.</param>
    /// <exception cref="InputException">The model and the data do not fit together, or an unknown cannot be drawn.</exception>
    public static IReadOnlyList<ModelElement> ListElements(this Model model, ModelData data, long? drawSeed = null) =>
        Workers.OnDeepStack(() => ElementListing.Of(
            Unroller.Unroll(model.Syntax with { IsFitted = true }, DataBinding.Of(model.Syntax, data.Inputs.ToCatalog())),
            drawSeed is { } seed ? new RandomStream(seed) : null));

    /// <summary>Each observation's terms of DIC, of the penalised expected deviance and of WAIC.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="cancellation">Abandons the work.</param>
    /// <exception cref="InputException">The fit did not monitor enough.</exception>
    public static IReadOnlyList<ObservationCriteria> ComputeCriteria(this FitResult fit, CancellationToken cancellation = default)
    {
        var (model, data) = fit.Inputs();
        return Workers.OnDeepStack(() => Criteria.Of(model.Unroll(data), fit.Draws, fit.Seed, cancellation));
    }
}
