namespace PointMass.Moves;

/// <summary>What one scan found, where its Newton steps started, and how many each point took.</summary>
internal sealed record ScanResult(ScanTarget Target, Profile Profile, double[] Start, double StepsPerPoint)
{
    // A parameter needs scan moves if its profile has this much mass in other modes, or this much in long tails. A tail is a
    // funnel only if states go with it; otherwise other moves manage, unless it is most of the posterior.
    private const double LeastMassInOtherModes = 0.002, LeastMassInFunnel = 0.01, LeastMassInTail = 0.15;

    // Jumps in a trial cannot show the worth of a rare visit to another mode.
    private const double LeastRateBetweenModes = 1, LeastRateIntoTails = 0.5;

    // The other parameters move a profile about, so one with this share of the mass that counts may count at another draw.
    private const double NearShare = 0.05;

    /// <summary>The fewest uses an iteration that it needs; 0 if other moves will do.</summary>
    public double LeastRate => RateIfCounting(1);

    /// <summary>Whether it is far from needing any.</summary>
    public bool IsPlain => RateIfCounting(NearShare) == 0 && !Profile.HasShelf;

    private double RateIfCounting(double share) =>
        Profile.MassInOtherModes > share * LeastMassInOtherModes || Target.HasPlateauIn(Profile)
            ? LeastRateBetweenModes
        : !Profile.IsDiscrete && Profile.MassInLongTails > share * (Target.CarriesStates ? LeastMassInFunnel : LeastMassInTail)
            ? LeastRateIntoTails
        : 0;
}
