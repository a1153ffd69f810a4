using PointMass.Assessment;
using PointMass.Numerics;

namespace PointMass.Report;

/// <summary>One variable's residuals against time, against the normal law, and against their own past.</summary>
internal sealed class ResidualFigure(string name, List<TimedResidual> residuals, TimeAxis time)
{
    private const int Height = 210, MostDots = 2000, MostStretches = 120, FewestInStretch = 100, Farthest = 50;

    // So many of the least and of the greatest are all drawn in the quantile plot, with about as many again between.
    private const int Tail = 100;

    private const double Limit = 1.96;

    private bool IsCrowded => residuals.Count > MostDots;

    public Markup ToHtml()
    {
        var figure = new Markup().Add($"<figure><header><h3>{name}</h3>").Add($"{(IsCrowded
            ? PageStyle.Key(new("inner", "50%"), new("outer", "95%"), new("datum", $"the {Farthest} farthest from 0"))
            : new Markup())}</header>{AgainstTime()}");
        if (residuals.Count >= ResidualChecks.Fewest)
        {
            figure.Add($"<div class=\"pairs\"><div><h4>quantiles</h4>{Quantiles()}</div>{Autocorrelations()}</div>");
        }

        return figure.Add($"<figcaption>").Add($"{(IsCrowded
            ? "The residuals are too many to draw, so each bar covers those of a time or a stretch of times. "
                + "It should reach the dashed lines."
            : "Of the residuals, 95% should lie between the dashed lines, with no pattern.")} ")
            .Add($"{(residuals.Count >= ResidualChecks.Fewest
                ? "Their quantiles should follow the line, and their autocorrelations be near 0. "
                    + "One value in 20 lies outside such bands by chance."
                : "")}</figcaption></figure>\n");
    }

    private static string DotStyle(int count) => count > 300 ? "datum small" : "datum";

    private Markup AgainstTime()
    {
        var (first, last) = (residuals.Min(own => own.Time), residuals.Max(own => own.Time));
        Scale x = time.Span(first - 1, last);
        Scale y = new Scale().Include(-3, 3).Include([.. residuals.Select(own => own.Residual.Value)]).Pad();
        var chart = new Chart(Chart.FullWidth, Height, x, y);
        if (IsCrowded)
        {
            int stretch = ((last - first) / Math.Min(MostStretches, residuals.Count / FewestInStretch)) + 1;
            foreach (var own in residuals.GroupBy(own => (own.Time - first) / stretch))
            {
                int step = first - 1 + (own.Key * stretch);
                double end = Math.Min(step + stretch, last) - 0.5, gap = 0.08 * (end - step + 0.5);
                var (from, to) = (time.At(step - 0.5 + gap), time.At(end - gap));
                Band band = Band.Of([.. own.Select(one => one.Residual.Value)])!;
                chart.Box("outer bar", from, to, band.Lower95, band.Upper95);
                chart.Box("inner bar", from, to, band.Lower50, band.Upper50);
            }
        }

        Array.ForEach([-Limit, Limit], limit => chart.Horizontal("rule", limit));
        chart.Horizontal("axis", 0);
        var dots = IsCrowded ? [.. residuals.OrderByDescending(own => Math.Abs(own.Residual.Value)).Take(Farthest)] : residuals;
        dots.ForEach(own => chart.Dot(DotStyle(dots.Count), time.At(own.Time - 1), own.Residual.Value));
        return chart.ToSvg($"Residuals of {name} against time", time.Title, time.Ticks(x, Chart.FullWidth));
    }

    private Markup Quantiles()
    {
        double[] sorted = Band.Sorted([.. residuals.Select(own => own.Residual.Value)]);
        int count = sorted.Length, stride = (count / (2 * Tail)) + 1;
        int[] ranks = [.. Enumerable.Range(0, count).Where(rank => rank < Tail || rank >= count - Tail || rank % stride == 0)];
        double[] shares = Array.ConvertAll(ranks, rank => (rank + 0.5) / count);
        double[] expected = Array.ConvertAll(shares, TailAreas.NormalQuantile);

        // The standard error of a sample's quantile is that of its share, over the density there.
        double[] Bound(double side) => [.. expected.Zip(shares, (score, share) =>
            score + (side * Math.Sqrt(2 * Math.PI * share * (1 - share) / count) * Math.Exp(score * score / 2)))];
        Scale x = new Scale().Include(expected).Pad();
        var chart = new Chart(Chart.HalfWidth, Height, x, new Scale().Include(sorted[0], sorted[^1], x.Low, x.High).Pad());
        chart.Ribbon("outer", expected, Bound(-Limit), Bound(Limit));
        chart.Line("median thin", [expected[0], expected[^1]], [expected[0], expected[^1]]);
        foreach (var (i, rank) in ranks.Index())
        {
            chart.Dot(DotStyle(count), expected[i], sorted[rank]);
        }

        return chart.ToSvg($"Quantiles of the residuals of {name}", "standard normal quantile", x.Ticks(7));
    }

    private Markup Autocorrelations()
    {
        var series = new ResidualSeries(residuals);
        var lags = Enumerable.Range(1, ResidualChecks.LagsOf(series)).Select(lag => (Lag: lag, At: series.Autocorrelation(lag)))
            .Where(own => own.At.Pairs >= ResidualChecks.Fewest)
            .Select(own => (own.Lag, own.At.Correlation, Limit: Limit / Math.Sqrt(own.At.Pairs))).ToList();
        if (lags is [])
        {
            return new Markup();
        }

        double most = 1.2 * lags.Max(own => Math.Max(Math.Abs(own.Correlation), own.Limit));
        Scale x = new Scale { IsWhole = true }.Include(0.5, lags[^1].Lag + 0.5);
        var chart = new Chart(Chart.HalfWidth, Height, x, new Scale().Include(-most, most));
        lags.ForEach(own => chart.Box("outer", own.Lag - 0.5, own.Lag + 0.5, -own.Limit, own.Limit));
        chart.Horizontal("axis", 0);
        lags.ForEach(own => chart.Line(
            Math.Abs(own.Correlation) > own.Limit ? "spike outside" : "spike", [own.Lag, own.Lag], [0, own.Correlation]));
        return new Markup().Add($"<div><h4>autocorrelation{PageStyle.Aside(series.Count > 1 ? "within series" : null)}</h4>")
            .Add($"{chart.ToSvg($"Autocorrelation of the residuals of {name}", "lag", x.Ticks(8))}</div>");
    }
}
