namespace PointMass.Moves;

internal sealed record GroupTuning(double StepSize, double IndependenceShare, ParameterFit Free, ParameterFit NearBounds);

/// <summary>Fits a <see cref="MarginalGroup"/>'s proposals to its own draws.</summary>
internal sealed class GroupTuner
{
    // Near the best rate for a random walk on a noisy likelihood.
    private const double WantedAcceptance = 0.2;

    // The first steps, on the unconstrained scale. A covariance is pulled towards the last one as by this many draws a parameter.
    private const double FirstSd = 0.2, PriorDrawsEach = 1.5;

    // Fresh draws are tried once there are this many draws a parameter to fit them to.
    private const int DrawsEachForIndependence = 8;

    private readonly MarginalGroup group;
    private readonly int size;
    private readonly List<double[]> draws = [];
    private ParameterFit free, nearBounds;
    private AcceptanceCounts independent;

    public GroupTuner(MarginalGroup group)
    {
        (this.group, size) = (group, group.Block.Size);
        double[] covariance = [.. Enumerable.Range(0, size * size).Select(i => i % (size + 1) == 0 ? FirstSd * FirstSd : 0)];
        free = nearBounds = new ParameterFit(new ParameterScale[size], new double[size], new double[size], covariance);
        group.Block.Fit(free, nearBounds);
    }

    /// <summary>The share of fresh draws that were accepted between the last two fits.</summary>
    public double IndependentRate { get; private set; }

    /// <summary>For one step. A walk, which is all there is at first, needs more of them in more dimensions.</summary>
    public int WantedProposals => IndependentRate > 0.45 ? 2 : IndependentRate > 0.2 ? 4 : Math.Max(4, size * size / 5);

    public GroupTuning Tuning
    {
        get => new(group.StepSize, group.IndependenceShare, free, nearBounds);
        set
        {
            (group.StepSize, group.IndependenceShare, free, nearBounds) = value;
            group.Block.Fit(free, nearBounds);
        }
    }

    /// <summary>Call after each step.</summary>
    public void Adapt(double gain)
    {
        var (fresh, walk) = group.Last;
        independent += fresh;
        group.StepSize *= Math.Exp(gain * (walk.Accepted - (WantedAcceptance * walk.Proposed)));
        draws.Add([.. group.Current]);
    }

    /// <summary>Fits to the latest of the draws, and forgets the rest.</summary>
    public void Refit(int latest)
    {
        draws.RemoveRange(0, Math.Max(0, draws.Count - latest));
        double[][] series = [.. Enumerable.Range(0, size).Select(p => draws.Select(draw => draw[p]).ToArray())];
        bool areEnough = draws.Count >= DrawsEachForIndependence * size;

        // The walk's own step says how wide the posterior is, before the draws can.
        double scale = group.StepSize * group.StepSize * size / 5.7, weight = 1 / (1 + (draws.Count / (PriorDrawsEach * size)));
        var fitted = ParameterFit.Of(series);
        var blended = fitted.Covariance.Zip(free.Covariance, (own, last) => double.Lerp(own, scale * last, weight));
        free = fitted with { Covariance = [.. blended] };
        nearBounds = areEnough ? ParameterFit.NearBounds(group.Parameters, series) : free;
        group.Block.Fit(free, nearBounds);
        IndependentRate = independent.Proposed > 0 ? independent.Rate : 0;
        group.IndependenceShare = areEnough ? Math.Clamp(0.4 + (2 * IndependentRate), 0.4, 0.9) : 0;
        (group.StepSize, independent) = (Math.Min(2.4 / Math.Sqrt(size), 2 * group.StepSize), default);
    }
}
