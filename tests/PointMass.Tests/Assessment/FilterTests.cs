using MathNet.Numerics.Distributions;

namespace PointMass.Tests.Assessment;

/// <summary>
/// A particle filter's figures rest on 4,096 samples or more, so a probability has an error under 0.008 and a mean under 0.016
/// sd. The tolerances are four times those.
/// </summary>
public class FilterTests
{
    private const double NA = double.NaN, OfProbability = 0.032, OfMeanInSds = 0.064;

    private const string Counts = """
        model {
          x[1] ~ dnorm(0, start)
          for (t in 2:length(y)) { x[t] ~ dnorm(0.2 + 0.9 * x[t - 1], 25) }
          for (t in 1:length(y)) { rate[t] <- exp(x[t]); y[t] ~ dpois(rate[t]) }
        }
        """;

    private static readonly FitOptions Options = new() { Seed = 1, Chains = 2 };

    [Fact]
    public void Linear_normal_states_are_filtered_exactly()
    {
        double[] a = [1.2, NA, 2.9, 4.4, NA, 7.5, 9.1, NA], b = [3, 5, NA, 60, 200, NA, 900, NA];
        var result = Model.Parse("""
            model {
              level[1] ~ dnorm(0, 1e-4); slope[1] ~ dnorm(0, 1)
              for (t in 2:8) { slope[t] ~ dnorm(slope[t - 1], 25); level[t] <- level[t - 1] + slope[t] }
              for (t in 1:8) { b[t] ~ dlnorm(0.8 * level[t], 4); a[t] ~ dnorm(level[t] - slope[t] / 2, 1) }
            }
            """).Fit(new ModelData().With("a", a).With("b", b), Options).Filter();

        var (exact, seen) = (new JointNormal(), new List<(string, double)>());
        for (int t = 1; t <= 8; t++)
        {
            exact.Add($"slope[{t}]", 0, t == 1 ? 1 : 0.2, t == 1 ? [] : [($"slope[{t - 1}]", 1)]);
            exact.Add($"level[{t}]", 0, t == 1 ? 100 : 0, t == 1 ? [] : [($"level[{t - 1}]", 1), ($"slope[{t}]", 1)]);
            exact.Add($"b[{t}]", 0, 0.5, ($"level[{t}]", 0.8));
            exact.Add($"a[{t}]", 0, 1, ($"level[{t}]", 1), ($"slope[{t}]", -0.5));
            double log = Math.Log(b[t - 1]);
            foreach (var (name, value, jacobian) in new[] { ($"b[{t}]", log, log), ($"a[{t}]", a[t - 1], 0) })
            {
                if (!double.IsNaN(value))
                {
                    var (law, residual) = (exact.Given(name, seen), result.Residuals[seen.Count]);
                    Assert.Equal(name, residual.Forecast.Name);
                    Assert.Equal((value - law.Mean) / law.StdDev, residual.Value, 1e-6);
                    Assert.Equal(law.DensityLn(value) - jacobian, residual.LogDensity, 1e-6);
                    seen.Add((name, value));
                }
            }

            foreach (var state in result.States.Where(state => state.Name.EndsWith($"[{t}]", StringComparison.Ordinal)))
            {
                Assert.Equal(exact.Given(state.Name, seen).Mean, state.Mean, 1e-6);
                Assert.Equal(exact.Given(state.Name, seen).StdDev, state.Sd, 1e-6);
            }
        }

        Assert.Equal((16, seen.Count), (result.States.Count, result.Residuals.Count));
        Assert.Contains("exact", result.Method);
    }

    [Theory]
    [InlineData(1, 9)]
    [InlineData(1e-6, 9)]
    [InlineData(1, 70)]
    public void Particles_agree_with_a_dense_grid_also_after_a_vague_start_or_an_outlier(double start, double twelfth)
    {
        double[] y = [5, 8, 7, NA, 4, 6, 9, 0, 5, 7, 6, twelfth, 11, 8, 6, NA];
        var result = Model.Parse(Counts).Fit(new ModelData().With("y", y).With("start", start), Options).Filter();

        var exact = new DenseFilter(
            DenseFilter.Points(-5, 7, 400), x => Normal.PDF(0, Math.Pow(start, -0.5), x),
            (from, to) => Normal.PDF(0.2 + (0.9 * from), 0.2, to));
        var residuals = result.Residuals.ToDictionary(residual => residual.Forecast.Name);
        for (int t = 1; t <= y.Length; t++)
        {
            exact.Advance();
            if (residuals.GetValueOrDefault($"y[{t}]") is { } residual)
            {
                int count = (int)y[t - 1];
                double above = exact.Expect(x => 1 - Poisson.CDF(Math.Exp(x), count));
                double logDensity = exact.Observe(x => Poisson.PMF(Math.Exp(x), count));
                Assert.Equal(logDensity, residual.LogDensity, 0.15);
                Assert.Equal(t == 1 && start < 1 ? 0.5 : 1 - above, residual.PAtMost, OfProbability);
                Assert.Equal(Math.Exp(residual.LogDensity), residual.PAtMost - residual.PBelow, 1e-9);
            }

            AssertNear(exact.Mean, exact.Sd, result.States.Single(state => state.Name == $"x[{t}]"));
            Assert.Equal(exact.Expect(Math.Exp), result.States.Single(state => state.Name == $"rate[{t}]").Mean,
                0.03 * exact.Expect(Math.Exp));
        }

        Assert.Equal(14, residuals.Count);
        Assert.Equal(
            twelfth > 20, result.Findings.Any(finding => finding.StartsWith("y[12] is an outlier", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_filter_is_averaged_over_the_posterior_of_all_the_data_even_if_the_fit_did_not_keep_it()
    {
        double[] y = [0.4, 1.5, 0.9, 2.8, 2.2, 3.9];
        var fit = Model.Parse("""
            model {
              drift ~ dnorm(0, 1); x[1] ~ dnorm(0, 1)
              for (t in 2:6) { x[t] ~ dnorm(x[t - 1] + drift, 4) }
              for (t in 1:6) { y[t] ~ dnorm(x[t], 1) }
            }
            """).Fit(new ModelData().With("y", y), Options with { Monitor = ["x"] });

        var exact = new JointNormal();
        exact.Add("drift", 0, 1);
        for (int t = 1; t <= 6; t++)
        {
            exact.Add($"x[{t}]", 0, t == 1 ? 1 : 0.5, t == 1 ? [] : [($"x[{t - 1}]", 1), ("drift", 1)]);
            exact.Add($"y[{t}]", 0, 1, ($"x[{t}]", 1));
        }

        var data = y.Select((value, t) => ($"y[{t + 1}]", value)).ToList();
        var (drift, states) = (exact.Given("drift", data), fit.Filter().States);
        for (int t = 1; t <= 6; t++)
        {
            var (centre, shifted) = (Given(drift.Mean), Given(drift.Mean + drift.StdDev));
            AssertNear(centre.Mean, double.Hypot(centre.StdDev, shifted.Mean - centre.Mean), states[t - 1]);

            Normal Given(double value) => exact.Given($"x[{t}]", [("drift", value), .. data.Take(t)]);
        }
    }

    [Fact]
    public void The_rows_of_a_panel_are_filtered_apart_and_their_total_is_still_known()
    {
        double[,] y = { { 1, 0, 0, 0, 1 }, { 0, 0, 0, 0, 0 }, { 0, 1, NA, 1, 0 } };
        var result = Model.Parse("""
            model {
              for (i in 1:3) {
                z[i, 1] ~ dbern(0.5)
                for (t in 2:5) { z[i, t] ~ dbern(0.1 + 0.7 * z[i, t - 1]) }
                for (t in 1:5) { y[i, t] ~ dbern(0.6 * z[i, t]) }
              }
              for (t in 1:5) { occupied[t] <- sum(z[, t]) }
            }
            """).Fit(new ModelData().With("y", y), Options).Filter();

        DenseFilter[] rows = [.. Enumerable.Range(0, 3).Select(_ =>
            new DenseFilter([0, 1], _ => 0.5, (from, to) => Bernoulli.PMF(0.1 + (0.7 * from), (int)to)))];
        for (int t = 1; t <= 5; t++)
        {
            for (int i = 0; i < 3; i++)
            {
                rows[i].Advance();
                if (result.Residuals.SingleOrDefault(own => own.Forecast.Name == $"y[{i + 1},{t}]") is { } residual)
                {
                    Assert.Equal(rows[i].Observe(z => Bernoulli.PMF(0.6 * z, (int)y[i, t - 1])), residual.LogDensity, 0.03);
                }
            }

            AssertNear(
                rows.Sum(row => row.Mean), Math.Sqrt(rows.Sum(row => row.Mean * (1 - row.Mean))),
                result.States.Single(state => state.Name == $"occupied[{t}]"));
        }

        Assert.Equal(14, result.Residuals.Count);
    }

    [Fact]
    public void Counts_on_a_state_too_wide_for_particles_get_the_normal_approximation()
    {
        // The sites are alike, so they carry no more than their one common state does.
        double[] y = [5, 8, 7, 4, 6, 19];
        var result = Model.Parse("""
            model {
              for (i in 1:16) {
                u[i, 1] ~ dnorm(2, 1 / 16)
                for (t in 2:6) { u[i, t] ~ dnorm(u[i, t - 1], 25 / 16) }
              }
              for (t in 1:6) { x[t] <- mean(u[, t]); y[t] ~ dpois(exp(x[t])) }
            }
            """).Fit(new ModelData().With("y", y), Options).Filter();

        var exact =
            new DenseFilter(DenseFilter.Points(-4, 8, 400), x => Normal.PDF(2, 1, x), (from, to) => Normal.PDF(from, 0.2, to));
        for (int t = 1; t <= 6; t++)
        {
            exact.Advance();
            Assert.Equal(exact.Expect(x => Poisson.CDF(Math.Exp(x), y[t - 1])), result.Residuals[t - 1].PAtMost, OfProbability);
            exact.Observe(x => Poisson.PMF(Math.Exp(x), (int)y[t - 1]));

            // The approximation's own error is the greater part.
            Assert.Equal(exact.Mean, result.States.Single(state => state.Name == $"x[{t}]").Mean, 0.2 * exact.Sd);
        }

        Assert.Contains("normal approximation", result.Method);
    }

    [Fact]
    public void Observations_in_a_long_table_are_taken_in_the_order_of_their_states()
    {
        double[] y = [0.5, 2.0, -0.3, 1.1, 1.4], week = [3, 4, 1, 3, 4];
        var result = Model.Parse("""
            model {
              x[1] ~ dnorm(0, 1)
              for (t in 2:4) { x[t] ~ dnorm(x[t - 1], 1) }
              for (i in 1:5) { own[i] ~ dnorm(0, 1); y[i] ~ dnorm(x[week[i]] + own[i], 1) }
            }
            """).Fit(new ModelData().With("y", y).With("week", week), Options).Filter();

        Assert.Equal(["y[3]", "y[1]", "y[4]", "y[2]", "y[5]"], result.Residuals.Select(residual => residual.Forecast.Name));
        Assert.Equal(Normal.PDFLn(0, Math.Sqrt(3), -0.3), result.Residuals[0].LogDensity, 1e-9);
    }

    [Fact]
    public void A_multinomial_vector_is_checked_cell_by_cell_and_a_table_that_spans_the_times_is_known_from_the_start()
    {
        var data = new ModelData().With("ages", new double[,] { { 3, 5, 2 }, { 1, 1, 8 }, { 4, 4, 2 }, { 0, 7, 3 } })
            .With("found", [3.0, 2, 1, 1, 13]);
        var result = Model.Parse("""
            model {
              for (t in 1:4) {
                ages[t, 1:3] ~ dmulti(c(0.2, 0.5, 0.3), 10)
                dies[t] ~ dbeta(2, 8); cell[t] <- dies[t] / 4
              }
              cell[5] <- 1 - sum(cell[1:4])
              found[1:5] ~ dmulti(cell[], 20)
            }
            """).Fit(data, Options).Filter();

        Assert.Equal(8, result.Residuals.Count);
        Assert.Equal(Binomial.CDF(0.2, 10, 3), result.Residuals[0].PAtMost, 1e-9);
        Assert.Equal(Binomial.CDF(0.5 / 0.8, 7, 4), result.Residuals[1].PBelow, 1e-9);
        Assert.Contains("found counts as known from the start", result.Method);
    }

    [Fact]
    public void Dirichlet_shares_along_time_are_states_and_have_not_seen_their_observation()
    {
        var result = Model.Parse("""
            model { for (t in 1:4) { share[t, 1:3] ~ ddirch(c(2, 1, 1)); y[t] ~ dbin(share[t, 1], 9) } }
            """).Fit(new ModelData().With("y", [9.0, 0, 4, 7]), Options).Filter();

        // Nine of nine under a beta-binomial law with shapes 2 and 2, which leaves a beta law with shapes 11 and 2.
        Assert.Equal(1 - (6.0 / (11 * 12)), result.Residuals[0].PBelow, OfProbability / 4);
        AssertNear(11.0 / 13, new Beta(11, 2).StdDev, result.States.Single(state => state.Name == "share[1,1]"));
    }

    [Fact]
    public void Steering_that_leaves_most_particles_impossible_does_not_stop_the_filter()
    {
        var result = Model.Parse("""
            model {
              S[1] <- 995; I[1] <- 5
              for (t in 1:10) {
                new[t] ~ dbin(1 - exp(-0.9 * I[t] / 1000), S[t]); out[t] ~ dbin(0.3, I[t])
                S[t + 1] <- S[t] - new[t]; I[t + 1] <- I[t] + new[t] - out[t]
                y[t] ~ dbin(0.9, new[t])
              }
            }
            """).Fit(new ModelData().With("y", [0.0, 0, 0, 0, 2, 1, 19, 25, 40, 55]), Options).Filter();
        Assert.All(result.Residuals, residual => Assert.InRange(residual.LogDensity, -60, 0));
    }

    [Fact]
    public void A_censored_value_has_the_residual_of_its_flag_and_a_trick_has_none()
    {
        var data = new ModelData().With("y", [1.5, NA, 2.5]).With("above", [1.0, 0, 1]).With("zeros", [0.0, 0, 0]);
        var result = Model.Parse("""
            model {
              for (t in 1:3) { y[t] ~ dnorm(1, 1); above[t] ~ dinterval(y[t], 0.5); zeros[t] ~ dpois(1) }
            }
            """).Fit(data, Options).Filter();

        Assert.Equal(["y[1]", "above[2]", "y[3]"], result.Residuals.Select(residual => residual.Forecast.Name));
        Assert.Equal(0, result.Residuals[1].PBelow);
        Assert.Equal(Normal.CDF(1, 1, 0.5), result.Residuals[1].PAtMost, OfProbability);
    }

    [Fact]
    public void With_no_filter_the_residuals_are_of_one_joint_draw_and_say_so()
    {
        var fit = Model.Parse("""
            model {
              x[1] ~ dnorm(0, 1)
              for (t in 2:6) { x[t] ~ dnorm(x[t - 1], 1) }
              for (t in 1:6) { y[t] ~ dnorm(x[t], 1); ahead[t] ~ dnorm(x[6], 1) }
            }
            """).Fit(new ModelData().With("y", [0.0, 1, 2, 1, 3, 2]).With("ahead", [2.0, 2, 3, 1, 2, 2]), Options);
        var result = fit.Filter();

        Assert.Empty(result.States);
        Assert.Contains("no usable filter", Assert.Single(result.Warnings));
        Assert.All(result.Residuals, residual => Assert.Equal((NA, NA), (residual.LogDensity, residual.Forecast.Mean)));
        double[] first = [.. fit.GetDraws("x[1]").SelectMany(chain => chain)];
        double[] last = [.. fit.GetDraws("x[6]").SelectMany(chain => chain)];
        int draw = Array.FindIndex(first, x => Math.Abs(result.Residuals[0].Value + x) < 1e-7);
        Assert.Equal(2 - last[draw], result.Residuals[5].Value, 1e-6);
    }

    [Fact]
    public void The_seed_fixes_the_results_whatever_the_threads()
    {
        var fit = Model.Parse(Counts).Fit(new ModelData().With("y", [5.0, 8, 7, 4]).With("start", 1), Options);
        Assert.Equal(fit.Filter(new() { Threads = 1 }).Residuals, fit.Filter(new() { Threads = 3 }).Residuals);
        Assert.NotEqual(fit.Filter().Residuals, fit.Filter(new() { Seed = 2 }).Residuals);
    }

    [Fact]
    public void A_model_with_no_series_is_refused()
    {
        var fit = Model.Parse("model { m ~ dnorm(0, 1); y ~ dnorm(m, 1) }").Fit(new ModelData().With("y", 1), Options);
        Assert.Contains("no series", Assert.Throws<InputException>(() => fit.Filter()).Message);
        Assert.Contains("no series", Assert.Throws<InputException>(() => fit.Hindcast()).Message);
    }

    private static void AssertNear(double mean, double sd, NodeSummary found)
    {
        Assert.Equal(mean, found.Mean, OfMeanInSds * sd);
        Assert.Equal(sd, found.Sd, OfMeanInSds * sd);
    }
}
