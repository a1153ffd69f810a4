namespace PointMass.Report;

/// <summary>Draws a state that takes a few whole values, such as a regime, as the probability of each at each time.</summary>
internal static class CategoryChart
{
    private const int MostValues = 8, Shades = 20;

    /// <summary>Null if the draws take too many values.</summary>
    /// <param name="draws">Whole numbers for each step; null where the step has none.</param>
    /// <param name="time">Where the steps lie.</param>
    /// <param name="from">The first step.</param>
    /// <param name="description">What it shows.</param>
    /// <param name="width">The plot's width.</param>
    public static Markup? TryDraw(double[]?[] draws, TimeAxis time, int from, string description, int width)
    {
        var values = new Scale { IsWhole = true };
        Array.ForEach(draws, step => values.Include(step));
        if (values.High - values.Low is not (>= 1 and < MostValues))
        {
            return null;
        }

        int lowest = (int)values.Low, count = (int)(values.High - values.Low) + 1;
        Scale x = time.Span(from, from + draws.Length);
        var chart = new Chart(width, 70 + (32 * count), x, values.Include(values.Low - 0.5, values.High + 0.5));
        for (int i = 0; i < draws.Length; i++)
        {
            for (int value = lowest; draws[i] is { } step && value < lowest + count; value++)
            {
                if (Math.Round((double)Shades * step.AsSpan().Count(value) / step.Length) is > 0 and var shade)
                {
                    chart.Box($"shade{shade}", time.At(from + i - 0.5), time.At(from + i + 0.5), value - 0.45, value + 0.45);
                }
            }
        }

        return chart.ToSvg(description, time.Title, time.Ticks(x, width));
    }

    /// <summary>The style rules of the shades.</summary>
    public static Markup Styles()
    {
        var rules = new Markup();
        for (int shade = 1; shade <= Shades; shade++)
        {
            rules.Add($".shade{shade}{{fill:var(--dark);fill-opacity:{(double)shade / Shades:0.00}}}");
        }

        return rules;
    }
}
