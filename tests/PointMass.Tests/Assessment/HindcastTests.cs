using MathNet.Numerics.Distributions;
using PointMass.Assessment;

namespace PointMass.Tests.Assessment;

/// <summary>A hindcast rests on 1,000 effective draws or more here, so four errors of a mean are 0.13 sd.</summary>
public class HindcastTests
{
    private const double InSds = 0.13;

    private static readonly FitOptions Options = new() { Seed = 1, Chains = 2 };

    // The rise at the end would pull the drift up, if a hindcast could see it.
    private static readonly double[] Y = [10.2, 9.7, 10.4, 9.9, 10.1, 9.6, 10.3, 11.4, 12.9, 14.6];

    [Fact]
    public void Parameters_and_states_see_only_the_data_up_to_the_origin()
    {
        var result = Model.Parse("""
            model {
              drift ~ dnorm(0, 1); x[1] ~ dnorm(10, 1)
              for (t in 2:10) { x[t] ~ dnorm(x[t - 1] + drift, 1) }
              for (t in 1:10) { y[t] ~ dnorm(x[t], 1) }
            }
            """).Fit(new ModelData().With("y", Y), Options).Hindcast(last: 4, steps: 2);

        var exact = new JointNormal();
        exact.Add("drift", 0, 1);
        for (int t = 1; t <= 10; t++)
        {
            exact.Add($"x[{t}]", t == 1 ? 10 : 0, 1, t == 1 ? [] : [($"x[{t - 1}]", 1), ("drift", 1)]);
            exact.Add($"y[{t}]", 0, 1, ($"x[{t}]", 1));
        }

        Assert.Equal(
            [(6, 1), (6, 2), (7, 1), (7, 2), (8, 1), (8, 2), (9, 1)], result.Forecasts.Select(own => (own.Origin, own.Step)));
        AssertMatches(exact, result);
        Assert.Equal(6 + 7 + 8 + 9, result.Retrospective.Count);
        Assert.All(result.Retrospective, own => AssertNear(exact.Given(own.State.Name, UpTo(own.Origin)), own.State));
        double rho = Enumerable.Range(6, 4)
            .Average(t => (exact.Given($"x[{t}]", UpTo(t)).Mean / exact.Given($"x[{t}]", UpTo(10)).Mean) - 1);
        Assert.Equal(rho, result.MohnsRho["x"], InSds / 10);
    }

    [Fact]
    public void An_observation_that_a_later_law_reads_is_forecast_and_not_looked_up()
    {
        var result = Model.Parse("""
            data { for (t in 1:10) { y[t] <- raw[t] } }
            model {
              drift ~ dnorm(0, 1); y[1] ~ dnorm(10, 1)
              for (t in 2:10) { y[t] ~ dnorm(y[t - 1] + drift, 1) }
            }
            """).Fit(new ModelData().With("raw", Y), Options).Hindcast(last: 3, steps: 3);

        var exact = new JointNormal();
        exact.Add("drift", 0, 1);
        for (int t = 1; t <= 10; t++)
        {
            exact.Add($"y[{t}]", t == 1 ? 10 : 0, 1, t == 1 ? [] : [($"y[{t - 1}]", 1), ("drift", 1)]);
        }

        Assert.Equal(6, result.Forecasts.Count);
        AssertMatches(exact, result);
        var score = result.Scores[0];
        double errors =
            Enumerable.Range(7, 3).Sum(origin => Math.Abs(exact.Given($"y[{origin + 1}]", UpTo(origin)).Mean - Y[origin]));
        Assert.Equal(("y", 1, 3), (score.Variable, score.Step, score.Count));
        Assert.Equal(errors / (Y[9] - Y[6]), score.Mase, 0.1);
    }

    [Fact]
    public void More_origins_than_the_data_have_are_refused()
    {
        var fit = Model.Parse("model { m ~ dnorm(0, 1); for (t in 1:10) { y[t] ~ dnorm(m, 1) } }")
            .Fit(new ModelData().With("y", Y), Options);
        Assert.Contains("at most 9 origins", Assert.Throws<InputException>(() => fit.Hindcast(last: 10)).Message);
        Assert.Contains("at least 1", Assert.Throws<InputException>(() => fit.Hindcast(steps: 0)).Message);
    }

    [Fact]
    public void The_ranked_probability_score_is_that_of_its_definition()
    {
        double[] sample = [-1, 0, 0, 2.5, 7];
        double between = sample.SelectMany(_ => sample, (a, b) => Math.Abs(a - b)).Average();
        Assert.Equal(sample.Average(value => Math.Abs(value - 2)) - (between / 2), HindcastScores.Crps(sample, 2), 1e-12);
    }

    private static IEnumerable<(string, double)> UpTo(int origin) => Y.Take(origin).Select((value, t) => ($"y[{t + 1}]", value));

    private static void AssertMatches(JointNormal exact, HindcastResult result) => Assert.All(result.Forecasts, own =>
    {
        var law = exact.Given(own.Forecast.Name, UpTo(own.Origin));
        AssertNear(law, own.Forecast);
        Assert.Equal(law.DensityLn(own.Observed), own.LogDensity, InSds * (1 + (Math.Abs(own.Observed - law.Mean) / law.StdDev)));
        Assert.Equal(Y[own.Origin - 1], own.Naive);
    });

    private static void AssertNear(Normal law, NodeSummary found)
    {
        Assert.Equal(law.Mean, found.Mean, InSds * law.StdDev);
        Assert.Equal(law.StdDev, found.Sd, InSds * law.StdDev);
    }
}
