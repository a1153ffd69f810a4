namespace PointMass;

/// <summary>One observation's terms of the information criteria, given the states. Each criterion adds them up.</summary>
public sealed class ObservationCriteria
{
    internal ObservationCriteria()
    {
    }

    /// <summary>Such as <c>y[3]</c>, or <c>ages[4,1:3]</c> for a vector with one law.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The posterior mean of minus twice its log density.</summary>
    public double MeanDeviance { get; internal init; }

    /// <summary>
    /// Plummer's effective number of parameters, which DIC adds to the mean deviance. It is not finite if the values that the
    /// observation can take depend on unknowns, or if its law cannot be drawn from.
    /// </summary>
    public double PD { get; internal init; }

    /// <summary>Plummer's optimism, which the penalised expected deviance adds instead.</summary>
    public double POpt { get; internal init; }

    /// <summary>The log of the posterior mean of its density. WAIC is -2 (<see cref="Lppd"/> - <see cref="PWaic"/>).</summary>
    public double Lppd { get; internal init; }

    /// <summary>The posterior variance of its log density.</summary>
    public double PWaic { get; internal init; }
}
