using PointMass.Data;
using PointMass.Tests.Cli;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Prediction;

public class ForecastTests
{
    private const string Linear = """
        model {
          x[1] ~ dnorm(0, 1)
          for (t in 2:T) { x[t] ~ dnorm(0.8 * x[t - 1] + 0.5 * u[t], 1 / 0.6) }
          for (t in 1:T) { y[t] ~ dnorm(x[t], 1 / 1.5) }
        }
        """;

    private static readonly double[] Y = [0.3, 1.9, 2.4, 0.8, -0.5, 3.1], U = [0, 1, 2, -1, -2, 3], FutureU = [4, -3, 1];
    private static readonly FitOptions Long = new() { Seed = 1, Draws = 5000 },
        Short = new() { Seed = 1, Chains = 2, Draws = 200 };
    private static readonly ModelData Past = new ModelData().With("y", Y).With("u", U).With("T", 6);
    private static readonly ModelData Future = new ModelData().With("u", FutureU);
    private static readonly FitResult Fit = Model.Parse(Linear).Fit(Past, Long);

    [Fact]
    public void A_forecast_matches_the_Kalman_filter()
    {
        var forecast = Fit.Forecast(3, Future);
        Assert.Equal(["x[7]", "x[8]", "x[9]", "y[7]", "y[8]", "y[9]"], forecast.Names);
        AssertMatchesKalman(name => forecast[name]);
    }

    [Fact]
    public void Trailing_missing_rows_give_the_same_answer()
    {
        var data = new ModelData().With("y", [.. Y, .. FutureU.Select(_ => double.NaN)]).With("u", [.. U, .. FutureU])
            .With("T", 9);
        var fit = Model.Parse(Linear).Fit(data, Long);
        AssertMatchesKalman(name => fit[name]);
    }

    [Fact]
    public void Held_out_observations_in_the_future_data_are_ignored() =>
        Assert.Equal(Fit.Forecast(3, Future).GetDraws("y[9]"), Fit.Forecast(3, Future.With("y", [9.0, 9, 9])).GetDraws("y[9]"));

    [Fact]
    public void What_a_forecast_lacks_is_named()
    {
        Assert.Contains("u[7]", Assert.Throws<InputException>(() => Fit.Forecast(3)).Message);
        Assert.Contains("u[10]", Assert.Throws<InputException>(() => Fit.Forecast(4, Future)).Message);
        Assert.Contains("steps", Assert.Throws<InputException>(() => Fit.Forecast(0)).Message);
        var thin = Model.Parse(Linear.Replace("x[1] ~ dnorm(0, 1)", "m ~ dnorm(0, 1); x[1] ~ dnorm(m, 1)"))
            .Fit(Past, Short with { Monitor = ["m"] });
        Assert.Contains("--monitor m,x", Assert.Throws<InputException>(() => thin.Forecast(3, Future)).Message);
    }

    [Fact]
    public void A_level_that_was_not_monitored_is_rebuilt_from_its_innovations()
    {
        var fit = Model.Parse("""
            model {
              level[1] <- 2
              for (t in 1:(length(y) - 1)) { r[t] ~ dnorm(0, 1); level[t + 1] <- level[t] + r[t] }
              for (t in 1:length(y)) { y[t] ~ dnorm(level[t], 1) }
            }
            """).Fit(new ModelData().With("y", Y), Short with { Monitor = ["r"] });
        var forecast = fit.Forecast(1);
        double sum = Enumerable.Range(1, 5).Sum(t => fit.GetDraws($"r[{t}]")[1][7]) + forecast.GetDraws("r[6]")[1][7];
        Assert.Equal(2 + sum, forecast.GetDraws("level[7]")[1][7], 1e-9);
    }

    [Fact]
    public void Dirichlet_shares_are_read_from_the_draws()
    {
        var fit = Model.Parse("model { p[1:3] ~ ddirch(c(1, 1, 1)); for (t in 1:length(y)) { y[t] ~ dcat(p[]) } }")
            .Fit(new ModelData().With("y", [3.0, 3, 3, 1, 3, 3]), Long);
        var next = fit.Forecast(1)["y[7]"];
        Assert.Equal((1 * 2 + 2 * 1 + 3 * 6) / 9.0, next.Mean, 5 * next.Mcse);
    }

    [Fact]
    public void The_command_writes_the_forecast_that_the_library_gives()
    {
        using var scratch = new ScratchFolder();
        var run = Run.Create(scratch["run"], Model.Parse(Linear), Past, Short);
        var expected = run.Sample().Forecast(3, Future);
        Outcome.Of("forecast", run.Folder, "--steps", "3").AssertRefused("u[7]");
        Assert.Contains(
            "y[9]", Outcome.OfGood("forecast", run.Folder, scratch.Write("future.csv", "u\n4\n-3\n1\n"), "--steps", "3").Out);

        string path = Path.Combine(run.Folder, "forecast.csv");
        Assert.Equal("variable,step,mean,sd,q2.5,q25,q50,q75,q97.5", File.ReadLines(path).First());
        var table = DataCatalog.Read([path]);
        Assert.Equal([1.0, 2, 3, 1, 2, 3], table.Find("step")!.Values);
        Assert.Equal(expected.Summaries.Select(node => node.Upper95), table.Find("q97.5")!.Values, (a, b) =>
            Math.Abs(a - b) < 1e-6);
        Assert.Equal(1 + 400, File.ReadLines(Path.Combine(run.Folder, "forecast-draws.csv")).Count());
    }

    private static void AssertMatchesKalman(Func<string, NodeSummary> summaryOf)
    {
        double mean = 0, variance = 1;
        foreach (var (t, u) in U.Concat(FutureU).Index())
        {
            (mean, variance) = t == 0 ? (mean, variance) : (0.8 * mean + 0.5 * u, 0.64 * variance + 0.6);
            if (t < Y.Length)
            {
                double gain = variance / (variance + 1.5);
                (mean, variance) = (mean + gain * (Y[t] - mean), (1 - gain) * variance);
                continue;
            }

            AssertNormal(summaryOf($"x[{t + 1}]"), mean, Math.Sqrt(variance));
            AssertNormal(summaryOf($"y[{t + 1}]"), mean, Math.Sqrt(variance + 1.5));
        }

        // The errors of a normal sample's sd and 97.5% quantile are 0.71 and 2.67 times sd / sqrt(n).
        static void AssertNormal(NodeSummary node, double mean, double sd)
        {
            double error = sd / Math.Sqrt(Math.Min(node.BulkEss, node.TailEss));
            Assert.Equal(mean, node.Mean, 5 * error);
            Assert.Equal(sd, node.Sd, 5 * 0.71 * error);
            Assert.Equal(mean + 1.959964 * sd, node.Upper95, 5 * 2.67 * error);
        }
    }
}
