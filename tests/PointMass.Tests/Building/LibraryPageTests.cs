using PointMass.Graph;
using PointMass.Tests.Graph;
using static PointMass.Distribution;

namespace PointMass.Tests.Building;

/// <summary>Runs the code of docs/library.md.</summary>
public class LibraryPageTests
{
    [Fact]
    public void The_page_shows_the_code_that_is_run_here()
    {
        string source = Squeezed(
            File.ReadAllLines(Repository.PathOf("tests", "PointMass.Tests", "Building", "LibraryPageTests.cs")));
        string[] pieces = File.ReadAllText(Repository.PathOf("docs", "library.md")).Split("```csharp")[1..];

        Assert.NotEmpty(pieces);
        Assert.All(pieces, piece => Assert.Contains(Squeezed(piece.Split("```")[0].Split('\n')), source));

        static string Squeezed(string[] lines) =>
            string.Concat(lines.Where(line => !line.StartsWith("using ", StringComparison.Ordinal)).Select(line => line.Trim()));
    }

    [Fact]
    public void The_first_fit_agrees_with_a_Kalman_filter()
    {
        double[] flow = [1120, 1160, 963, 1210, 1160, 1160, 813, 1230, 1370, 1140, 995, 935, 1110, 994, 1020];

        var builder = new ModelBuilder("nile");
        var y = Quantity.Variable("y");
        var sdLevel = builder.Parameter("sd_level", Uniform(0, 500));
        var sdObs = builder.Parameter("sd_obs", Uniform(0, 500));
        var x = builder.Series("x", y.Length, Normal(1000, 1000), (x, t) => Normal(x[t - 1], sdLevel));
        builder.Observe(y, t => Normal(x[t], sdObs));

        FitResult fit = builder.Build().Fit(new ModelData().With("y", flow), new FitOptions { Seed = 1 });
        NodeSummary next = fit.Forecast(steps: 1)["y[16]"];
        Console.WriteLine($"Noise {fit["sd_obs"].Mean:F0}; next year {next.Lower95:F0} to {next.Upper95:F0}");

        var grid = Enumerable.Range(0, 200).Select(i => 2.5 * (i + 0.5));
        var points = grid.SelectMany(level => grid.Select(noise => (Noise: noise, Filtered: Filter(flow, level, noise))))
            .ToList();
        double total = points.Sum(point => point.Filtered.Likelihood);
        Assert.Equal(points.Sum(p => p.Filtered.Likelihood * p.Noise) / total, fit["sd_obs"].Mean, 4 * fit["sd_obs"].Mcse);
        Assert.Equal(points.Sum(p => p.Filtered.Likelihood * p.Filtered.Level) / total, next.Mean, 4 * next.Mcse);
    }

    [Fact]
    public void The_panel_has_a_series_for_each_site()
    {
        var builder = new ModelBuilder();
        var (x, counts) = (Quantity.Variable("x"), Quantity.Variable("counts"));
        var drift = builder.Parameter("drift", Normal(0, 1));
        builder.Loop(1, Quantity.Variable("sites"), i =>
        {
            builder.Draw(x[i, 1], Normal(0, 10));
            builder.Loop(2, Quantity.Variable("years"), t => builder.Draw(x[i, t], Normal(x[i, t - 1] + drift, 0.1)));
            builder.Loop(1, Quantity.Variable("years"), t => builder.Draw(counts[i, t], Poisson(Quantity.Exp(x[i, t]))));
        });

        NodeGraph graph = builder.Build().Unroll(TestModel.Data("sites=2; years=3"));

        Assert.Equal(["drift", "x[2,2]"], graph.ParentsOf("x[2,3]"));
    }

    [Fact]
    public void A_fit_with_a_custom_law_agrees_with_quadrature()
    {
        var saturating = new CustomFunction("saturating", arity: 2, a => a[0] / (a[0] + a[1]));
        var gumbel = new CustomLaw("dgumbel", arity: 1, (x, a) => a[0] - x - Math.Exp(a[0] - x))
        {
            Cdf = (x, a) => Math.Exp(-Math.Exp(a[0] - x)),
        };

        Model model = Model.Parse("model { a ~ dexp(1); y ~ dgumbel(saturating(a, 3)) }").With(saturating).With(gumbel);

        NodeSummary fitted = model.Fit(new ModelData().With("y", -2), new FitOptions { Seed = 1 })["a"];
        var grid = Enumerable.Range(0, 20_000).Select(i => 0.001 * (i + 0.5));
        Assert.Equal(grid.Sum(a => a * Density(a)) / grid.Sum(Density), fitted.Mean, 4 * fitted.Mcse);

        static double Density(double a) => Math.Exp(-a + (a / (a + 3)) - Math.Exp((a / (a + 3)) + 2));
    }

    private static (double Likelihood, double Level) Filter(double[] observations, double sdLevel, double sdObs)
    {
        double mean = 1000, variance = 1e6, likelihood = 1;
        foreach (double y in observations)
        {
            double spread = variance + (sdObs * sdObs), gain = variance / spread;
            likelihood *= Math.Exp(-0.5 * (y - mean) * (y - mean) / spread) / Math.Sqrt(spread);
            (mean, variance) = (mean + (gain * (y - mean)), ((1 - gain) * variance) + (sdLevel * sdLevel));
        }

        return (likelihood, mean);
    }
}
