using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lane = System.Runtime.Intrinsics.Vector512<double>;

namespace PointMass.Compilation;

/// <summary>
/// The steps of a <see cref="CountFilter"/> and their transposes, in place on the weights of 0, 1, ... individuals.
/// </summary>
internal static class CountSteps
{
    // Keeps the backward weights of unreachable states finite.
    private const double LargestBackward = 1e100;

    /// <summary>Binomial survival, by Horner's rule on the generating function.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Thin(Span<Lane> weights, in Lane survival)
    {
        var death = Lane.One - survival;
        for (int from = weights.Length - 2; from >= 0; from--)
        {
            var rest = weights[from..];
            var current = rest[0];
            for (int m = 1; m < rest.Length; m++)
            {
                var next = rest[m];
                (rest[m - 1], current) = (Vector512.MultiplyAddEstimate(next, death, current), next);
            }
        }

        Miss(weights, default, survival);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ThinBackwards(Span<Lane> weights, in Lane survival)
    {
        var death = Lane.One - survival;
        Miss(weights, default, survival);
        for (int from = 0; from < weights.Length - 1; from++)
        {
            var rest = weights[from..];
            var previous = rest[0];
            for (int m = 1; m < rest.Length; m++)
            {
                var current = rest[m];
                (rest[m], previous) = (Vector512.MultiplyAddEstimate(previous, death, current), current);
            }
        }
    }

    /// <summary>
    /// Takes a visit's individuals one at a time: each was counted on an earlier visit, or is new. The weights have room for the
    /// largest count beyond their present length.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Count(Span<Lane> weights, int length, in Lane count, in Lane p, in Lane mean)
    {
        for (int taken = 0; taken < weights.Length - length; taken++)
        {
            var (share, known) = Shares(taken, count, p);
            var rest = weights.Slice(taken, length + 1);
            Lane fresh = share * mean, previous = default;
            for (int m = 0; m < rest.Length; m++, known += share)
            {
                var current = rest[m];
                (rest[m], previous) = (Vector512.MultiplyAddEstimate(previous, fresh, current * known), current);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CountBackwards(Span<Lane> weights, int length, in Lane count, in Lane p, in Lane mean)
    {
        for (int taken = weights.Length - length - 1; taken >= 0; taken--)
        {
            var (share, known) = Shares(taken, count, p);
            var rest = weights.Slice(taken, length + 1);
            Lane fresh = share * mean, current = rest[0];
            for (int m = 1; m < rest.Length; m++, known += share)
            {
                var next = rest[m];
                (rest[m - 1], current) = (Vector512.MultiplyAddEstimate(next, fresh, current * known), next);
            }

            rest[^1] = current * known;
        }
    }

    /// <summary>In a lane whose count is complete, these leave the weights as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Lane Share, Lane Known) Shares(int taken, in Lane count, in Lane p)
    {
        var isOpen = Vector512.GreaterThan(count, Vector512.Create((double)taken));
        return (isOpen & (p * (1.0 / (taken + 1))), Vector512.AndNot(Lane.One, isOpen));
    }

    /// <summary>Multiplies in a factor for each individual beyond the count, and returns the total weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lane Miss(Span<Lane> weights, in Lane count, in Lane factor)
    {
        Lane power = Lane.One, total = default, number = default;
        for (int m = 0; m < weights.Length; m++, number += Lane.One)
        {
            total += weights[m] *= power;
            power *= Vector512.ConditionalSelect(Vector512.LessThan(number, count), Lane.One, factor);
        }

        return total;
    }

    /// <summary>The mean of the counted individuals given all the data. It also rescales the backward weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lane Expect(Span<Lane> forward, Span<Lane> backward)
    {
        Lane total = default, moment = default;
        for (int m = forward.Length - 1; m >= 0; m--)
        {
            (moment, total) = (moment + total, total + (forward[m] * backward[m]));
        }

        Lane scale = Lane.One / total, largest = Vector512.Create(LargestBackward);
        foreach (ref var weight in backward[..forward.Length])
        {
            weight = Vector512.MinNative(weight * scale, largest);
        }

        return moment * scale;
    }
}
