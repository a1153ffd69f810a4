using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// What a model lost when its rows were untied. A <em>total</em> of the states of many rows, as in <c>mean(z[, t])</c>, was
/// replaced by a forecast from the parameters in every law that read it. What those laws say of the total in turn, to first
/// order, is a <em>tilt</em> on each of its terms. The model's nodes keep their numbers.
/// </summary>
/// <param name="Tied">The model with its totals.</param>
/// <param name="Totals">Each total, over its nodes.</param>
/// <param name="Readers">The nodes whose laws read one.</param>
/// <param name="Forecast">Of each total, and then of each tilt.</param>
/// <param name="Offsets">For each forecast, a node that is added to it and is always 0, by which to differentiate.</param>
/// <param name="Tilts">The nodes that were added for them.</param>
/// <param name="LogTilt">The sum of all tilts.</param>
internal sealed record Ties(
    NodeGraph Tied, Expr[] Totals, int[] Readers, LinearForecast Forecast, int[] Offsets, int[] Tilts, Expr LogTilt);
