namespace PointMass;

/// <summary>What a fit is busy with.</summary>
public enum FitStage
{
    /// <summary>Tuning the moves.</summary>
    WarmingUp,

    /// <summary>Making the draws that are kept.</summary>
    Sampling,

    /// <summary>Computing the summary and the diagnostics.</summary>
    Summarising,

    /// <summary>After a fit: filtering the states forwards through time.</summary>
    Filtering,

    /// <summary>After a fit: integrating over the parameters, for the evidence.</summary>
    Integrating,

    /// <summary>After a fit: forecasting from earlier times.</summary>
    Hindcasting,

    /// <summary>Before warm-up: reading the data and compiling the model. Only the command reports it.</summary>
    Compiling,

    /// <summary>Before warm-up: searching for modes, and finding a chain's starting values.</summary>
    Starting,
}

/// <summary>How far a fit has come. Reports come from the fit's own threads, one at a time.</summary>
/// <param name="Stage">What the reporting chain is doing; others may be ahead of it or behind.</param>
/// <param name="Fraction">
/// The share done of all chains' iterations, warm-up included; or of the columns, while summarising. It starts again
/// whenever a rough verdict, or a target for the effective sample size, calls for more draws.
/// </param>
/// <param name="Remaining">An estimate of the sampling time left, once there is one.</param>
public sealed record FitProgress(FitStage Stage, double Fraction, TimeSpan? Remaining);
