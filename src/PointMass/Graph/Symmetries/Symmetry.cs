namespace PointMass.Graph;

/// <summary>
/// A change of the unknowns that is its own inverse, and that may leave the likelihood as it is. The lists are of slots, and the
/// changes are made in their order. Immutable.
/// </summary>
/// <param name="SwapsLabels">Whether it swaps two labels. Otherwise it flips a sign.</param>
internal sealed record Symmetry(bool SwapsLabels)
{
    public (int First, int Second)[] Swapped { get; init; } = [];

    /// <summary>Each becomes its sum minus itself: 0 for a sign, and 1 for a probability.</summary>
    public (int Slot, double Sum)[] Reflected { get; init; } = [];

    /// <summary>Whole numbers in which this value and the next change places.</summary>
    public (int Slot, double Label)[] Relabelled { get; init; } = [];

    /// <summary>Successive fractions of a broken stick, whose shares change places.</summary>
    public (int First, int Second)[] Fractions { get; init; } = [];

    public int[] Slots =>
    [
        .. Swapped.Concat(Fractions).SelectMany(pair => new[] { pair.First, pair.Second })
            .Union(Reflected.Concat(Relabelled).Select(own => own.Item1)),
    ];

    /// <summary>Returns the log of its Jacobian. Stored operations are left out of date.</summary>
    public double Apply(double[] values)
    {
        foreach (var (first, second) in Swapped)
        {
            (values[first], values[second]) = (values[second], values[first]);
        }

        foreach (var (slot, sum) in Reflected)
        {
            values[slot] = sum - values[slot];
        }

        foreach (var (slot, label) in Relabelled)
        {
            values[slot] += values[slot] == label ? 1 : values[slot] == label + 1 ? -1 : 0;
        }

        double logJacobian = 0;
        foreach (var (first, second) in Fractions)
        {
            double before = values[first], after = values[second] * (1 - before);
            (values[first], values[second]) = (after, before / (1 - after));
            logJacobian += Math.Log((1 - before) / (1 - after));
        }

        return logJacobian;
    }
}
