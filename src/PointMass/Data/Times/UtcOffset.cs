using System.Globalization;

namespace PointMass.Data;

/// <summary>The offset from UTC, or the time zone, that follows a time of day.</summary>
internal static class UtcOffset
{
    /// <summary>Parts a time of day from its zone.</summary>
    /// <param name="clock">Such as <c>14:30+01:00</c>, <c>2:30 PM EST</c> or <c>14:30 Europe/Paris</c>.</param>
    /// <param name="zone">What follows the time; empty if nothing does.</param>
    public static ReadOnlySpan<char> Split(ReadOnlySpan<char> clock, out ReadOnlySpan<char> zone)
    {
        int end = clock.IndexOfAnyExceptInRange('.', ':') is >= 0 and int other ? other : clock.Length;
        if (clock[end..].TrimStart() is ['A' or 'a' or 'P' or 'p', 'M' or 'm', .. var rest]
            && rest is [] or [' ' or '+' or '-', ..])
        {
            end = clock.Length - rest.Length;
        }

        zone = clock[end..].Trim();
        return clock[..end];
    }

    /// <summary>The minutes by which a zone's clocks are ahead of UTC at a local time; 0 for a zone that is not known.</summary>
    public static int Minutes(ReadOnlySpan<char> zone, DateTime local)
    {
        if (zone.IndexOfAny('+', '-') is >= 0 and int sign && zone[..sign].Trim() is "" or "UTC" or "GMT")
        {
            var rest = zone[(sign + 1)..];
            var digits = rest[..(rest.IndexOfAnyExceptInRange('0', ':') is >= 0 and int end ? end : rest.Length)];
            int minutes = digits.Length <= 2 ? 60 * Whole(digits) : (60 * Whole(digits[..^2].TrimEnd(':'))) + Whole(digits[^2..]);
            return minutes > 14 * 60 ? 0 : zone[sign] == '-' ? -minutes : minutes;
        }

        if (zone.Contains('/'))
        {
            return (int)(Find(zone.Trim("[]").ToString())?.GetUtcOffset(local).TotalMinutes ?? 0);
        }

        return 60 * zone switch
        {
            "WEST" or "BST" or "CET" => 1,
            "CEST" or "EET" => 2,
            "EEST" => 3,
            "JST" => 9,
            "AEST" => 10,
            "AEDT" => 11,
            "NZST" => 12,
            "NZDT" => 13,
            "EDT" => -4,
            "EST" or "CDT" => -5,
            "CST" or "MDT" => -6,
            "MST" or "PDT" => -7,
            "PST" or "AKDT" => -8,
            "AKST" => -9,
            _ => 0,
        };
    }

    public static TimeZoneInfo? Find(string name) => TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone : null;

    private static int Whole(ReadOnlySpan<char> digits) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? Math.Min(number, 9999) : 0;
}
