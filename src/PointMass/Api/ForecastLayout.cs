using PointMass.Data;

namespace PointMass;

/// <summary>Which files to write of a forecast, and what to put in them.</summary>
public sealed record ForecastLayout
{
    /// <summary>A name under which to keep the forecast beside others. When null, it replaces the run's plain forecast.</summary>
    /// <exception cref="InputException">It could not name a folder.</exception>
    public string? Scenario
    {
        get;
        init => field = value is null || IsFolderName(value)
            ? value
            : throw new InputException($"{Quotation.Of(value)} cannot name a scenario. Use up to 60 letters and digits, with "
                + "'-', '+', '_' or '.' between them.");
    }

    /// <summary>
    /// Probabilities whose quantiles to add to the usual five. A hub's file has just these, or the hubs' usual 23 when null.
    /// </summary>
    /// <exception cref="InputException">One is not a probability.</exception>
    public IReadOnlyList<double>? Quantiles { get; init => field = value is null ? null : PredictedDraws.AsProbabilities(value); }

    /// <summary>
    /// Whether to write <c>forecast-hub.csv</c> too, which has a row for each quantile, as forecast hubs take them.
    /// </summary>
    public bool ForHub { get; init; }

    /// <summary>The variables of that file; the observed ones when null.</summary>
    public IReadOnlyList<string>? Targets { get; init; }

    private static bool IsFolderName(string name) => name is [.., not '.'] and { Length: <= 60 } && char.IsLetterOrDigit(name[0])
        && name.All(letter => DataName.IsPart(letter) || letter is '-' or '+');
}
