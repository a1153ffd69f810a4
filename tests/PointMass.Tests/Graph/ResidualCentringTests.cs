using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Tests.Graph;

public sealed class ResidualCentringTests
{
    private const string Data = "y=9,12,11,14; seen=4,7,5";

    private const string Values = "a=0.3; b=-0.05; s=0.7; N=10,11,13,12; e=0.2,-0.4,0.1";

    [Theory]
    [InlineData("logit(phi[t]) <- a + b * N[t] + e[t]; e[t] ~ dnorm(0, 1 / s^2)", 1)]
    [InlineData("logit(phi[t]) <- a - (b * N[t] + s * e[t]); e[t] ~ dt(0.1, 2, 4)", 0.7)]
    [InlineData("m[t] <- b * log(N[t]); phi[t] <- phi(a + m[t] - 2 * e[t]); e[t] ~ dnorm(a, 3)", 2)]
    public void The_joint_density_changes_only_by_the_Jacobian(string predictor, double slope)
    {
        var written = Unroll(predictor, "seen[t] ~ dbin(phi[t], 10)");
        var centred = ResidualCentring.Of(written);
        double[] before = written.At(Values), after = [.. before, 0, 0, 0];
        foreach (var (node, (residual, sum)) in centred.Predictors)
        {
            (after[node], after[residual]) = (sum.Evaluate(before), double.NaN);
        }

        centred.Compute(after);

        Assert.Equal(3, centred.Predictors.Count);
        Assert.All(written.Order, node => Assert.Equal(before[node], after[node], 1e-12));
        Assert.Equal(written.LogDensity(before, _ => true) - (3 * Math.Log(slope)), centred.LogDensity(after, _ => true), 1e-9);
    }

    [Theory]
    [InlineData("logit(phi[t]) <- a + b * N[t] + e[t]", "seen[t] ~ dbin(0.5, 10)")]
    [InlineData("logit(phi[t]) <- a + b * t + e[t]", "seen[t] ~ dbin(phi[t], 10)")]
    [InlineData("logit(phi[t]) <- a + N[t] * e[t]", "seen[t] ~ dbin(phi[t], 10)")]
    [InlineData("logit(phi[t]) <- a + b * N[t] + e[t]", "seen[t] ~ dbin(phi[t] * ilogit(e[t]), 10)")]
    public void Other_residuals_stay_as_written(string predictor, string observation)
    {
        var written = Unroll($"{predictor}; e[t] ~ dnorm(0, 1 / s^2)", observation);

        Assert.Same(written, ResidualCentring.Of(written));
    }

    [Fact]
    public void A_fit_keeps_the_residuals_and_agrees_with_one_of_the_model_as_written()
    {
        var model =
            Model.Parse(Text("logit(phi[t]) <- a + b * N[t] + e[t]; e[t] ~ dnorm(0, 1 / s^2)", "seen[t] ~ dbin(phi[t], 10)"));
        var data = new ModelData().With("y", [9.0, 12, 11, 14]).With("seen", [4.0, 7, 5]);

        var centred = model.Fit(data, new FitOptions { Seed = 1, Draws = 4000 });
        var written = model.Fit(data, new FitOptions { Seed = 1, Draws = 20_000, Sampler = new ParticleGibbsSampler() });

        Assert.Equal(written.Summaries.Select(row => row.Name), centred.Summaries.Select(row => row.Name));
        Assert.All(written.Summaries.Zip(centred.Summaries), pair =>
            Assert.Equal(pair.First.Mean, pair.Second.Mean, 4.5 * double.Hypot(pair.First.Mcse, pair.Second.Mcse)));
    }

    private static NodeGraph Unroll(string predictor, string observation) => TestModel.Unroll(Text(predictor, observation), Data);

    private static string Text(string predictor, string observation) => $$"""
        model {
          a ~ dnorm(0, 4); b ~ dnorm(0, 400); s ~ dunif(0.3, 1)
          N[1] ~ dpois(10)
          for (t in 1:3) {
            {{predictor}}
            {{observation}}
            N[t + 1] ~ dpois(5 + phi[t] * N[t])
          }
          for (t in 1:4) { y[t] ~ dnorm(N[t], 0.25) }
        }
        """;
}
