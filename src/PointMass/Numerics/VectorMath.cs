using System.Reflection.Emit;

namespace PointMass.Numerics;

/// <summary>
/// Elementary functions on lanes. In double precision they are good to a few units in the last place, because they decide
/// acceptance. In single precision they are cheap, because they only shape proposals.
/// </summary>
internal static class VectorMath
{
    public const double Log2OfE = 1.4426950408889634;
    public const double LogOf2 = 0.6931471805599453;

    // Chebyshev fits: 2^f on [-1/2, 1/2] to 8e-5 and 8e-8, log(1 + t) on [0, 1] to 8e-5, log(1 + t) / t near 0 to 1e-5.
    private static readonly double[] RoughExp2Terms = [0.999924557, 0.693136734, 0.242639479, 0.0558382829];
    private static readonly double[] Exp2Terms =
        [1.00000008, 0.693147188, 0.240221075, 0.0555035711, 0.00967603192, 0.00133908634];
    private static readonly double[] Log1pTerms = [7.94207765e-05, 0.995965783, -0.465020437, 0.216448708, -0.0543709336];
    private static readonly double[] LogTerms = [1.00000374, -0.499894802, 0.332659058, -0.254333564, 0.219657085, -0.140216233];

    private static readonly double[] ExpSeries =
    [
        1, 1, 1 / 2d, 1 / 6d, 1 / 24d, 1 / 120d, 1 / 720d, 1 / 5040d, 1 / 40320d, 1 / 362880d, 1 / 3628800d, 1 / 39916800d,
        1 / 479001600d,
    ];

    private static readonly double[] AtanhSeries =
        [2, 2 / 3d, 2 / 5d, 2 / 7d, 2 / 9d, 2 / 11d, 2 / 13d, 2 / 15d, 2 / 17d, 2 / 19d];
    private static readonly double[] StirlingSeries =
        [1 / 12d, -1 / 360d, 1 / 1260d, -1 / 1680d, 1 / 1188d, -691 / 360360d, 1 / 156d];

    /// <summary>2^x to four digits, for single-precision x from -126 to 127.</summary>
    public static Lanes RoughExp2(Lanes x) => Exp2(x, RoughExp2Terms);

    /// <summary>The same to seven digits.</summary>
    public static Lanes Exp2(Lanes x) => Exp2(x, Exp2Terms);

    /// <summary>
    /// The function <c>2^(x - top)</c> to four digits, for a whole number <paramref name="top"/> below 2^22 in size, and never
    /// less than <c>2^-depth</c>. Single precision only.
    /// </summary>
    public static Func<Lanes, Lanes> RoughExp2Below(Lanes top, int depth)
    {
        Lanes least = top - depth, offset = RoundingOffset(top.Code) - top;
        return top.Code.Type.HasAvx512
            ? x => RoughExp2(x.AtLeast(least) - top)
            : x => Exp2ByRounding(x.AtLeast(least), offset, RoughExp2Terms);
    }

    /// <summary>To the nearest whole number, for numbers that are small enough to have a fraction.</summary>
    public static Lanes Round(Lanes x) => x + RoundingOffset(x.Code) - RoundingOffset(x.Code);

    /// <summary>For an ordinary positive x in single precision, with e the whole part of its log in bits: 2^-e and e.</summary>
    public static (Lanes Scale, Lanes Exponent) SplitOffExponent(Lanes x)
    {
        const int Bias = 127, MantissaBits = 23;
        var exponent = (x.ShiftBitsRight(MantissaBits) | x.Code.Constant(1 << MantissaBits)) - ((1 << MantissaBits) + Bias);
        return ((x.Not() & x.Code.Bits(0xFF << MantissaBits)).AddBits(x.Code.Bits(-1 << MantissaBits)), exponent);
    }

    public static Lanes Exp(Lanes x)
    {
        var code = x.Code;
        if (code.Type.IsSingle)
        {
            var exponent = x * Log2OfE;
            return Saturate(exponent, -125, 127, Exp2(exponent.AtLeast(code.Constant(-125)), Exp2Terms));
        }

        // The log of 2 comes in two parts, so that the remainder is exact.
        var rounded = x.MultiplyAdd(code.Constant(Log2OfE), RoundingOffset(code));
        var whole = rounded - RoundingOffset(code);
        var rest = whole.MultiplyAdd(code.Constant(-6.93147180369123816490e-01), x);
        rest = whole.MultiplyAdd(code.Constant(-1.90821492927058770002e-10), rest);
        return Saturate(x, -708, 709.4, Polynomial(rest, ExpSeries).AddBits(rounded.ShiftBitsLeft(52)));
    }

    public static Lanes Log(Lanes x) => ForAnyArgument(x, LogOfOrdinary(x));

    /// <summary>log(1 + x), with all its digits near 0.</summary>
    public static Lanes Log1p(Lanes x)
    {
        var sum = x + 1;
        return ForAnyArgument(sum, LogOfOrdinary(sum, lessOne: x));
    }

    /// <summary>The log of a number known to be positive, finite and not denormal.</summary>
    /// <param name="x">The number.</param>
    /// <param name="lessOne">x - 1, if that is known to more digits than x holds.</param>
    public static Lanes LogOfOrdinary(Lanes x, Lanes? lessOne = null)
    {
        // Split x into 2^exponent times a mantissa between the square roots of 1/2 and 2.
        var code = x.Code;
        var (mantissaBits, bias, rootHalf) = code.Type.IsSingle ? (23, 127L, 0x3F3504F3L) : (52, 1023L, 0x3FE6A09E667F3BCD);
        var moved = x.AddBits(code.Bits((bias << mantissaBits) - rootHalf));
        double unit = Math.ScaleB(1, mantissaBits);
        var exponent = (moved.ShiftBitsRight(mantissaBits) | code.Constant(unit)) - (unit + bias);
        var excess = (moved & code.Bits((1L << mantissaBits) - 1)).AddBits(code.Bits(rootHalf)) - 1;
        excess = lessOne is null ? excess : exponent.IsEqualTo(0).Choose(lessOne, excess);
        if (code.Type.IsSingle)
        {
            return excess.MultiplyAdd(Polynomial(excess, LogTerms), exponent * LogOf2);
        }

        var ratio = excess / (excess + 2);
        return ratio.MultiplyAdd(Polynomial(ratio * ratio, AtanhSeries), exponent * LogOf2);
    }

    public static Lanes Log2OfOrdinary(Lanes x) => LogOfOrdinary(x) * Log2OfE;

    public static Lanes LogAddExp(Lanes a, Lanes b)
    {
        var code = a.Code;
        if (code.Type.IsSingle)
        {
            return a.AtLeast(b) + LogOfOnePlusExp2((a - b).Abs() * -Log2OfE);
        }

        return a.Max(b) + LogOfOrdinary(Exp((-(a - b).Abs()).AtLeast(code.Constant(-100))) + 1);
    }

    /// <summary>The same in bits, to four digits. Single precision only.</summary>
    public static Lanes LogAddExp2(Lanes a, Lanes b) =>
        LogOfOnePlusExp2(-(a - b).Abs()).MultiplyAdd(a.Code.Constant(Log2OfE), a.AtLeast(b));

    /// <summary>Double precision only. +infinity at 0 and below.</summary>
    public static Lanes LogGamma(Lanes x)
    {
        // Stirling's series holds from 8 up; a smaller argument is raised by 8 through the recurrence.
        var code = x.Code;
        var isSmall = x.IsBelow(8);
        var z = isSmall.Choose(x.AtLeast(code.Constant(0)) + 8, x);
        var inverse = code.Constant(1) / z;
        var leading = (z - 0.5).MultiplyAdd(LogOfOrdinary(z), code.Constant(0.9189385332046728) - z);
        var result = inverse.MultiplyAdd(Polynomial(inverse * inverse, StirlingSeries), leading).Copy();
        code.IfAny(isSmall, () =>
        {
            var outer = x * (x + 7);
            var rising = outer * (outer + 6) * (outer + 10) * (outer + 12);
            var ofSmall = result - LogOfOrdinary(rising.AtLeast(code.Constant(2.3e-308)));
            result.Set(x.IsAtMost(code.Constant(0)).Choose(double.PositiveInfinity, isSmall.Choose(ofSmall, result)));
        });
        return x.IsEqualTo(double.PositiveInfinity).Choose(x, result);
    }

    /// <summary>Double precision only. Looked up when all lanes are counts of moderate size.</summary>
    public static Lanes LogFactorial(Lanes x)
    {
        var code = x.Code;
        var argument = x + 1;
        var rounded = argument.AtLeast(code.Constant(0)) + RoundingOffset(code);
        (rounded & code.Bits(LogFactorials.Length - 1)).Push();
        code.Word(LogFactorials.Address).Push();
        var result = code.Apply(code.Type.Overload(typeof(LogFactorials), nameof(LogFactorials.Gather))).Copy();
        var isListed = argument.IsBelow(LogFactorials.Length) & argument.Floor().IsEqualTo(argument);
        code.IfAny(isListed.Not(), () => result.Set(argument.IsBelow(LogFactorials.CountLimit)
            .Choose(code.Call("log gamma", own => LogGamma(own[0]), argument), code.Constant(double.NaN))));
        return result;
    }

    public static Lanes Power(Lanes x, Lanes exponent)
    {
        var code = x.Code;
        var result = Exp(exponent * Log(x.Abs())).Copy();
        code.IfAny(x.IsBelow(0), () =>
        {
            var half = exponent * 0.5;
            var ofWholePower = half.Floor().IsEqualTo(half).Choose(result, -result);
            result.Set(x.IsBelow(0).Choose(
                exponent.Floor().IsEqualTo(exponent).Choose(ofWholePower, code.Constant(double.NaN)), result));
        });
        return (exponent.IsEqualTo(0) | x.IsEqualTo(1)).Choose(1, result);
    }

    private static Lanes Smallest(VectorCode code) => code.Constant(code.Type.IsSingle ? 1.2e-38 : 2.3e-308);

    private static Lanes ForAnyArgument(Lanes x, Lanes logIfOrdinary)
    {
        var (code, result) = (x.Code, logIfOrdinary.Copy());
        var isOrdinary = Smallest(code).IsAtMost(x) & x.IsBelow(double.PositiveInfinity);
        code.IfAny(isOrdinary.Not(), () => result.Set(code.Call(nameof(LogOfAny), own => LogOfAny(own[0], own[1]), x, result)));
        return result;
    }

    private static Lanes LogOfAny(Lanes x, Lanes ifOrdinary)
    {
        var ofTiny = LogOfOrdinary(x * Math.ScaleB(1, 60)) - (60 * LogOf2);
        var ofPositive = x.IsBelow(Smallest(x.Code)).Choose(ofTiny, x.IsBelow(double.PositiveInfinity).Choose(ifOrdinary, x));
        return x.IsEqualTo(0).Choose(double.NegativeInfinity, x.IsBelow(0).Choose(double.NaN, ofPositive));
    }

    private static Lanes LogOfOnePlusExp2(Lanes x) => Polynomial(RoughExp2(x.AtLeast(x.Code.Constant(-24))), Log1pTerms);

    private static Lanes Exp2(Lanes x, double[] terms)
    {
        var code = x.Code;
        if (code.Type.HasAvx512)
        {
            // Two instructions split x into a whole part and a fraction, and put the whole part back.
            x.Push();
            code.IL.Emit(OpCodes.Ldc_I4, 0b1001);
            var fraction = code.Apply(code.Type.Instruction("Reduce", typeof(byte))!);
            return code.Apply(code.Type.Instruction("Scale", code.Type.Vector)!, Polynomial(fraction, MovedByHalf(terms)), x);
        }

        return Exp2ByRounding(x, RoundingOffset(code), terms);
    }

    /// <summary>A whole number that is added to the rounding offset is added to the exponent.</summary>
    private static Lanes Exp2ByRounding(Lanes x, Lanes offset, double[] terms)
    {
        var rounded = x + offset;
        return Polynomial(x - (rounded - offset), terms).AddBits(rounded.ShiftBitsLeft(23));
    }

    /// <summary>From a fit of 2^f on [-1/2, 1/2], the fit on [0, 1].</summary>
    private static double[] MovedByHalf(double[] terms)
    {
        double[] moved = Array.ConvertAll(terms, term => term * Math.Sqrt(2));
        for (int done = 0; done < moved.Length; done++)
        {
            for (int i = moved.Length - 2; i >= done; i--)
            {
                moved[i] -= 0.5 * moved[i + 1];
            }
        }

        return moved;
    }

    /// <summary>Adding this rounds to a whole number, and leaves that number in the low bits.</summary>
    private static Lanes RoundingOffset(VectorCode code) => code.Constant(Math.ScaleB(1.5, code.Type.IsSingle ? 23 : 52));

    /// <summary>0 below the range, infinity above it, and NaN for NaN.</summary>
    private static Lanes Saturate(Lanes x, double lowest, double highest, Lanes inRange) =>
        x.IsBelow(lowest).Choose(0, x.IsBelow(highest).Choose(inRange, x + double.PositiveInfinity));

    public static Lanes Polynomial(Lanes x, double[] terms)
    {
        if (terms.Length >= 10)
        {
            // The odd and the even terms do not wait for each other.
            var square = x * x;
            Lanes Half(int first) => Polynomial(square, [.. terms[first..].Where((_, i) => i % 2 == 0)]);
            return Half(2).MultiplyAdd(x, Half(1)).MultiplyAdd(x, x.Code.Constant(terms[0]));
        }

        // The sum stays on the stack, and so takes no variables.
        x.Code.Constant(terms[^1]).Push();
        for (int i = terms.Length - 2; i >= 0; i--)
        {
            x.Push();
            x.Code.Constant(terms[i]).Push();
            x.Code.IL.Emit(OpCodes.Call, x.Code.Type.MultiplyAdd);
        }

        return x.Code.PopLanes();
    }
}
