using System.Globalization;

namespace PointMass.Report;

internal sealed record Tick(double Position, string Label);

/// <summary>The range of an axis, which grows to take in what is to be drawn.</summary>
internal sealed class Scale
{
    public double Low { get; private set; } = double.PositiveInfinity;

    public double High { get; private set; } = double.NegativeInfinity;

    /// <summary>Whether ticks fall on whole numbers only.</summary>
    public bool IsWhole { get; init; }

    /// <summary>Whether the axis is linear in log(1 + count), which shows counts of any size down to 0.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>Writes a number with just the digits that tell it from one <paramref name="resolution"/> away.</summary>
    public static string Format(double value, double resolution, bool grouped = true)
    {
        if (!double.IsFinite(value))
        {
            return "\u2013";
        }

        double size = Math.Abs(value);
        int last = (int)Math.Floor(Math.Log10(resolution > 0 ? resolution : size > 0 ? size / 1000 : 1) + 1e-9);
        string format = size < Math.Pow(10, last) / 2 ? ""
            : size >= 1e7 || (size < 1e-3 && last < -5)
                ? $"0.{new string('#', Math.Clamp((int)Math.Log10(size) - last, 0, 15))}e0"
            : $"{(grouped ? 'N' : 'F')}{Math.Clamp(-last, 0, 15)}";
        return format == "" ? "0" : value.ToString(format, CultureInfo.InvariantCulture).Replace('-', '\u2212');
    }

    public Scale Include(params ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            // The bound keeps the width finite.
            if (Math.Abs(value) < 1e300)
            {
                (Low, High) = (Math.Min(Low, value), Math.Max(High, value));
            }
        }

        return this;
    }

    /// <summary>Adds a margin at both ends, and gives a range of one point or none some width.</summary>
    public Scale Pad(double share = 0.04)
    {
        if (IsLogarithmic)
        {
            return Include((0.7 * (Low + 1)) - 1, 1.4 * High);
        }

        (Low, High) = Low > High ? (0, 1) : (Low, High);
        double size = Math.Max(Math.Abs(Low), Math.Abs(High));
        double margin = High - Low > Math.Max(1e-12 * size, 1e-290) ? share * (High - Low) : size > 1e-290 ? size / 10 : 1;
        return Include(Low - margin, High + margin);
    }

    /// <summary>Where a value lies, from 0 to 1. Values beyond the ends are held there.</summary>
    public double Share(double value) => Math.Clamp(
        IsLogarithmic ? Math.Log((1 + value) / (1 + Low), (1 + High) / (1 + Low)) : (value - Low) / (High - Low), 0, 1);

    /// <summary>Round values, no more than <paramref name="most"/> steps of them.</summary>
    public List<Tick> Ticks(int most, bool grouped = true)
    {
        if (IsLogarithmic)
        {
            return Decades(most);
        }

        double least = Math.Max((High - Low) / most, IsWhole ? 1 : 0), power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double step = power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
        List<Tick> ticks = [];
        for (double at = Math.Ceiling(Low / step); at * step <= High && ticks.Count <= most; at++)
        {
            ticks.Add(new Tick(at * step, Format(at * step, step, grouped)));
        }

        return ticks;
    }

    private List<Tick> Decades(int most)
    {
        List<Tick> ticks = Low <= 0 ? [new Tick(0, "0")] : [];
        double factor = Math.Pow(10, Math.Ceiling(Math.Log10((1 + High) / (1 + Low)) / most));
        for (double value = factor; value <= High; value *= factor)
        {
            ticks.AddRange(value >= Low ? [new Tick(value, Format(value, value))] : []);
        }

        return ticks;
    }
}
