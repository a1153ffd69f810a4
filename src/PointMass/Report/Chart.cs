namespace PointMass.Report;

/// <summary>One plot, as inline SVG. The marks of a style share a path, so the browser has few elements to lay out.</summary>
/// <param name="width">In CSS pixels, before the page scales it.</param>
/// <param name="height">The same.</param>
/// <param name="x">The horizontal range.</param>
/// <param name="y">The vertical range.</param>
/// <param name="left">The room for the labels of the vertical axis.</param>
internal sealed class Chart(int width, int height, Scale x, Scale y, int left = 58)
{
    public const int FullWidth = 960, HalfWidth = 470;

    private const int Top = 8, Right = 14, Bottom = 38;

    private readonly OrderedDictionary<string, Markup> layers = [];

    /// <summary>A line through the points, broken where one is missing.</summary>
    public void Line(string style, ReadOnlySpan<double> xs, ReadOnlySpan<double> ys)
    {
        Markup path = Layer(style);
        for (int i = 0; i < xs.Length; i++)
        {
            if (!double.IsNaN(ys[i]))
            {
                Vertex(path, i == 0 || double.IsNaN(ys[i - 1]) ? "M" : " ", xs[i], ys[i]);
            }
        }
    }

    /// <summary>The area between two lines, broken where a point is missing.</summary>
    public void Ribbon(string style, ReadOnlySpan<double> xs, ReadOnlySpan<double> lows, ReadOnlySpan<double> highs)
    {
        Markup path = Layer(style);
        for (int start = 0, end; start < xs.Length; start = end + 1)
        {
            for (end = start; end < xs.Length && !double.IsNaN(lows[end]) && !double.IsNaN(highs[end]); end++)
            {
                Vertex(path, end == start ? "M" : " ", xs[end], highs[end]);
            }

            for (int i = end - 1; i >= start; i--)
            {
                Vertex(path, " ", xs[i], lows[i]);
            }
        }
    }

    /// <summary>A rectangle, at least a pixel high so that a sharp value still shows.</summary>
    public void Box(string style, double from, double to, double low, double high)
    {
        double top = Y(high), bottom = Math.Max(Y(low), top + 1.2);
        Layer(style).Add($"M{X(from)},{top}H{X(to)}V{bottom}H{X(from)}z");
    }

    public void Dot(string style, double at, double value) => Layer(style).Add($"M{X(at)},{Y(value)}h0");

    public void Horizontal(string style, double value) => Line(style, [x.Low, x.High], [value, value]);

    public void Vertical(string style, double at) => Line(style, [at, at], [y.Low, y.High]);

    /// <param name="description">What it shows, for those who cannot see it.</param>
    /// <param name="xTitle">The horizontal axis's name.</param>
    /// <param name="xTicks">Its ticks.</param>
    /// <param name="hasValues">Whether the vertical axis has values worth reading.</param>
    /// <param name="rowLabels">To show in place of those values, with no lines across.</param>
    public Markup ToSvg(
        string description, string xTitle, IReadOnlyList<Tick> xTicks, bool hasValues = true, Tick[]? rowLabels = null)
    {
        var svg = new Markup().Add($"<svg viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{description}\">");
        foreach (Tick tick in rowLabels ?? [.. hasValues ? y.Ticks(Math.Max(4, height / 38)) : []])
        {
            if (rowLabels is null)
            {
                svg.Add($"<path class=\"grid\" d=\"M{left},{Y(tick.Position)}H{width - Right}\"/>");
            }

            svg.Add($"<text class=\"end\" x=\"{left - 6}\" y=\"{Y(tick.Position) + 4}\">{tick.Label}</text>");
        }

        if (y.IsLogarithmic)
        {
            svg.Add($"<text class=\"end\" x=\"{left - 6}\" y=\"{height - 4}\">log scale</text>");
        }

        foreach (var (style, path) in layers)
        {
            svg.Add($"<path class=\"{style}\" d=\"{path}\"/>");
        }

        svg.Add($"<path class=\"axis\" d=\"M{left},{height - Bottom}H{width - Right}\"/>");
        foreach (Tick tick in xTicks)
        {
            svg.Add($"<path class=\"axis\" d=\"M{X(tick.Position)},{height - Bottom}v4\"/>")
                .Add($"<text x=\"{X(tick.Position)}\" y=\"{height - Bottom + 17}\">{tick.Label}</text>");
        }

        return svg.Add($"<text x=\"{(left + width - Right) / 2}\" y=\"{height - 4}\">{xTitle}</text></svg>");
    }

    private Markup Layer(string style) => layers.TryGetValue(style, out Markup? path) ? path : layers[style] = new Markup();

    private void Vertex(Markup path, string command, double at, double value) => path.Add($"{command}{X(at)},{Y(value)}");

    private double X(double value) => left + (x.Share(value) * (width - left - Right));

    private double Y(double value) => height - Bottom - (y.Share(value) * (height - Top - Bottom));
}
