using System.Runtime.CompilerServices;

namespace PointMass.Graph;

/// <summary>Maps a real unknown's support onto the whole line: by a log for one bound, and a logit for two.</summary>
internal readonly record struct UnconstrainingTransform(double Lower, double Upper)
{
    public bool IsIdentity => double.IsInfinity(Lower) && double.IsInfinity(Upper);

    public static UnconstrainingTransform Of(Unknown unknown) => new(unknown.Lower, unknown.Upper);

    /// <summary>
    /// Whether a value has a finite free value. Rounding can put one on a bound, and such a proposal must fail.
    /// </summary>
    public bool Contains(double value) => value > Lower && value < Upper;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ToFree(double value) => IsIdentity ? value : Math.Log(Above(value) / Below(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double FromFree(double free) =>
        IsIdentity ? free
        : double.IsInfinity(Upper) ? Lower + Math.Exp(free)
        : double.IsInfinity(Lower) ? Upper - Math.Exp(-free)
        : Lower + ((Upper - Lower) / (1 + Math.Exp(-free)));

    /// <summary>The derivative of the value by the free value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Jacobian(double value) => Above(value) * Below(value) / (double.IsFinite(Upper - Lower) ? Upper - Lower : 1);

    /// <summary>-infinity on or beyond a bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LogJacobian(double value) =>
        !Contains(value) ? double.NegativeInfinity : IsIdentity ? 0 : Math.Log(Jacobian(value));

    /// <summary>The derivative of <see cref="LogJacobian"/> by the free value.</summary>
    public double LogJacobianDerivative(double value) =>
        double.IsFinite(Upper - Lower) ? (Upper + Lower - (2 * value)) / (Upper - Lower)
        : (double.IsFinite(Lower) ? 1 : 0) - (double.IsFinite(Upper) ? 1 : 0);

    private double Above(double value) => double.IsInfinity(Lower) ? 1 : value - Lower;

    private double Below(double value) => double.IsInfinity(Upper) ? 1 : Upper - value;
}
