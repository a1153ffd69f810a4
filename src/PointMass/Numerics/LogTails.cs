namespace PointMass.Numerics;

/// <summary>The logs of P(X &lt;= x) and P(X &gt; x). Holding both keeps the digits of whichever is small.</summary>
internal readonly record struct LogTails(double Below, double Above)
{
    public static LogTails AllBelow => new(0, double.NegativeInfinity);

    public static LogTails AllAbove => new(double.NegativeInfinity, 0);

    public static LogTails Invalid => new(double.NaN, double.NaN);

    public LogTails Mirrored => new(Above, Below);

    public static LogTails FromBelow(double below) => new(below, LogScale.Complement(below));

    public static LogTails FromAbove(double above) => new(LogScale.Complement(above), above);

    public static LogTails FromWeights(double below, double above) =>
        below < above ? FromBelow(Math.Log(below / (below + above))) : FromAbove(Math.Log(above / (below + above)));

    /// <summary>The log probability between this point and a later one, from the tail in which it does not cancel.</summary>
    public double Until(LogTails later) =>
        later.Below < Above ? LogScale.Difference(later.Below, Below) : LogScale.Difference(Above, later.Above);
}
