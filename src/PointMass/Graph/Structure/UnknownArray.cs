namespace PointMass.Graph;

internal enum Role
{
    /// <summary>A scalar, a short vector, or an array whose elements all act on the same data.</summary>
    Parameter,

    /// <summary>Many elements that share no factor: random effects.</summary>
    Effects,

    /// <summary>Elements tied to earlier ones, directly or through another series.</summary>
    Series,
}

/// <summary>The unknowns of one variable, and the structure that was found in them.</summary>
/// <param name="Variable">The variable that holds their slots.</param>
/// <param name="Role">What kind of unknown they are.</param>
/// <param name="Unknowns">In the order of time, for a series.</param>
/// <param name="TimeAxis">The subscript along which a series runs.</param>
/// <param name="Lags">The distances in time between elements that share a factor.</param>
/// <param name="Layers">They cover the unknowns; empty if these can have no grid.</param>
/// <param name="Obstacle">Why a series has no layers, in plain words.</param>
internal sealed record UnknownArray(
    Variable Variable, Role Role, Unknown[] Unknowns, int TimeAxis, int[] Lags, IReadOnlyList<Layer> Layers,
        string? Obstacle = null)
{
    // Beyond this, each layer is too thin a slice of its series to move it far.
    private const int MostUsefulLayers = 4;

    public bool IsInteger => Unknowns[0].IsInteger;

    /// <summary>Whether the default sampler tries grid moves on it.</summary>
    public bool HasUsefulGrid => Layers.Count is > 0 and <= MostUsefulLayers;
}
