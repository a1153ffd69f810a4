namespace PointMass;

/// <summary>How to simulate from a model.</summary>
public sealed record SimulationOptions
{
    /// <summary>
    /// The length of an observed <c>y</c> whose <c>length(y)</c> ends the model's loops; that in the data when null.
    /// </summary>
    public int? Steps { get; init; }

    /// <summary>The variables that make the simulated data; when null, the random ones on which nothing else depends.</summary>
    public IReadOnlyList<string>? Observe { get; init; }

    /// <summary>Fixes the values; picked at random when null.</summary>
    public long? Seed { get; init; }

    internal static void RequireSteps(int? steps)
    {
        if (steps is < 1 or > 10_000_000)
        {
            throw new InputException($"The number of steps must be from 1 to 10,000,000, not {steps}.");
        }
    }
}
