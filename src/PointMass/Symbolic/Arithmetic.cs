using System.Runtime.CompilerServices;
using MathNet.Numerics;
using PointMass.Numerics;

namespace PointMass.Symbolic;

/// <summary>The value of each <see cref="Op"/> on plain doubles: the definition that the vector routines must match.</summary>
internal static class Arithmetic
{
    /// <summary>What <see cref="Op.FiniteLog"/> gives at 0.</summary>
    public const double LogOfZero = -1e300;

    /// <summary>A log density this large in magnitude can only come from <see cref="LogOfZero"/> or an overflow.</summary>
    public const double AbsurdLogDensity = 1e280;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Apply(Op op, double a, double b, double c) => op switch
    {
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Negate => -a,
        Op.Square => a * a,
        Op.Sqrt => Math.Sqrt(a),
        Op.Abs => Math.Abs(a),
        Op.Min => Math.Min(a, b),
        Op.Max => Math.Max(a, b),
        Op.Floor => Math.Floor(a),
        Op.Exp => Math.Exp(a),
        Op.Log => Math.Log(a),
        Op.FiniteLog => a == 0 ? LogOfZero : Math.Log(a),
        Op.Log1p => LogScale.OnePlus(a),
        Op.Power => Math.Pow(a, b),
        Op.LogGamma => LogGamma(a),
        Op.LogFactorial => a + 1 < LogFactorials.CountLimit ? LogGamma(a + 1) : double.NaN,
        Op.Digamma => Polygamma.Digamma(a),
        Op.Trigamma => Polygamma.Trigamma(a),
        Op.LogAddExp => LogAddExp(a, b),
        Op.LogPhi => TailAreas.Normal(a).Below,
        Op.LogNormalMass => TailAreas.NormalBetween(a, b),
        Op.Probit => TailAreas.NormalQuantile(a),
        Op.Less => a < b ? 1 : 0,
        Op.LessOrEqual => a <= b ? 1 : 0,
        Op.Equal => a == b ? 1 : 0,
        Op.Select or Op.Refined => a != 0 ? b : c,
        Op.Require => a >= 0 ? 0 : double.NegativeInfinity,
        Op.Possible => Possible(a),
        Op.ZeroIfNaN => double.IsNaN(a) ? 0 : a,
        Op.Result => double.NaN,
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    public static double Possible(double logDensity) =>
        Math.Abs(logDensity) < AbsurdLogDensity ? logDensity : double.NegativeInfinity;

    public static double LogAddExp(double a, double b)
    {
        double larger = Math.Max(a, b);
        return double.IsFinite(larger) ? larger + Math.Log(1 + Math.Exp(-Math.Abs(a - b))) : larger;
    }

    public static double LogGamma(double x) => x switch
    {
        <= 0 or double.PositiveInfinity => double.PositiveInfinity,
        < LogFactorials.Length when double.IsInteger(x) => LogFactorials.LogGammaOf((int)x),
        _ => SpecialFunctions.GammaLn(x),
    };
}
