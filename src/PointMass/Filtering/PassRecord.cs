namespace PointMass.Filtering;

/// <summary>
/// What the filters found at one draw of the parameters. A place is an observation's forecast, or the filtered law of a node.
/// What they did not reach is NaN.
/// </summary>
/// <param name="plan">The filters.</param>
/// <param name="samples">The draws to keep of each place. With none, only the log densities are worked out.</param>
internal sealed class PassRecord(FilterPlan plan, int samples)
{
    private readonly double[] draws = Unknown(plan.Outputs * samples);

    public int Samples => samples;

    /// <summary>By observation: its log density given all before it.</summary>
    public double[] LogDensities { get; } = Unknown(plan.Observations.Length);

    /// <summary>By observation: the probability of a smaller value. A particle filter estimates it without bias.</summary>
    public double[] Below { get; } = Unknown(samples == 0 ? 0 : plan.Observations.Length);

    /// <summary>Likewise of a larger one.</summary>
    public double[] Above { get; } = Unknown(samples == 0 ? 0 : plan.Observations.Length);

    /// <summary>By place, where it is known better than from the draws.</summary>
    public double[] Means { get; } = Unknown(samples == 0 ? 0 : plan.Outputs);

    /// <inheritdoc cref="Means"/>
    public double[] Variances { get; } = Unknown(samples == 0 ? 0 : plan.Outputs);

    /// <summary>The draws of the nodes that one step records are joint.</summary>
    public Span<double> DrawsOf(int place) => draws.AsSpan(place * samples, samples);

    private static double[] Unknown(int length)
    {
        double[] numbers = GC.AllocateUninitializedArray<double>(length);
        Array.Fill(numbers, double.NaN);
        return numbers;
    }
}

/// <summary>A filter for one <see cref="Pass"/>. It is shared by threads, each of which brings its own room.</summary>
internal interface IPassFilter
{
    Pass Pass { get; }

    /// <summary>Rough processor cycles for one run.</summary>
    double Work { get; }

    /// <summary>Filters the pass at the parameters in the room's values, into the record.</summary>
    void Run(FilterRoom room, PassRecord record);
}
