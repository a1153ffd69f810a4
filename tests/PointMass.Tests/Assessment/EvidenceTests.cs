using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace PointMass.Tests.Assessment;

public class EvidenceTests
{
    private static readonly FitOptions Options = new() { Seed = 1, Chains = 2 };
    private static readonly double[] Series = [0.3, 1.1, 0.6, 1.9, 9.4, 10.2, 9.1, 9.9, 10.8, 2.5, 3.1, 2.2];

    [Fact]
    public void A_conjugate_model_has_its_closed_form()
    {
        double[] y = [3, 0, 5, 2];
        double exact = (2 * Math.Log(0.5)) + SpecialFunctions.GammaLn(12) - (12 * Math.Log(4.5))
            - y.Sum(count => SpecialFunctions.FactorialLn((int)count));
        AssertNear(exact, "rate ~ dgamma(2, 0.5); for (t in 1:4) { y[t] ~ dpois(rate) }", y);
    }

    [Fact]
    public void Constants_count_whether_or_not_any_unknown_is_left()
    {
        double[] y = [1.5, -0.5];
        var regimes = new DenseFilter([0, 1], _ => 0.5, (from, to) => from == to ? 0.9 : 0.1);
        AssertNear(
            LogLikelihood(regimes, Series, (z, value) => Normal.PDF(9 * z, 1, value)),
            """
            z[1] ~ dbern(0.5)
            for (t in 2:12) { z[t] ~ dbern(0.1 + 0.8 * z[t - 1]) }
            for (t in 1:12) { y[t] ~ dnorm(9 * z[t], 1) }
            """,
            Series);
        AssertNear(
            Normal.PDFLn(0, 1, 1.5) + Normal.PDFLn(0, Math.Sqrt(2), -0.5),
            "m ~ dnorm(0, 1); y[1] ~ dnorm(0, 1); y[2] ~ dnorm(m, 1)",
            y);
    }

    [Fact]
    public void A_random_walk_agrees_with_dense_algebra() => AssertNear(
        Integral(0.5, 6, sd =>
        {
            var exact = new JointNormal();
            for (int t = 1; t <= Series.Length; t++)
            {
                exact.Add($"x[{t}]", 0, t == 1 ? 2 : sd, t == 1 ? [] : [($"x[{t - 1}]", 1)]);
                exact.Add($"y[{t}]", 0, 0.5, ($"x[{t}]", 1));
            }

            return exact.LogDensity([.. Series.Select((value, t) => ($"y[{t + 1}]", value))]);
        }),
        """
        sd ~ dunif(0.5, 6); x[1] ~ dnorm(0, 0.25)
        for (t in 2:12) { x[t] ~ dnorm(x[t - 1], pow(sd, -2)) }
        for (t in 1:12) { y[t] ~ dnorm(x[t], 4) }
        """,
        Series);

    [Theory]
    [InlineData("x[t] ~ dnormmix(c(x[t - 1], x[t - 1]), c(4, 1 / 64), c(p, 1 - p))")]
    [InlineData("calm[t] ~ dbern(p); x[t] ~ dnorm(x[t - 1], calm[t] * 4 + (1 - calm[t]) / 64)")]
    public void A_walk_with_jumps_agrees_with_a_dense_grid_however_it_is_written(string step) => AssertNear(
        Integral(0, 1, p => LogLikelihood(
            new(DenseFilter.Points(-4, 15, 100), x => Normal.PDF(0, 2, x),
                (from, to) => (p * Normal.PDF(from, 0.5, to)) + ((1 - p) * Normal.PDF(from, 8, to))),
            Series, (x, y) => Normal.PDF(x, 0.5, y))),
        $"p ~ dunif(0, 1); x[1] ~ dnorm(0, 0.25); for (t in 2:12) {{ {step} }}; for (t in 1:12) {{ y[t] ~ dnorm(x[t], 4) }}",
        Series);

    [Fact]
    public void Coupled_counts_agree_with_enumeration()
    {
        double[] y = [20, 24, 19, 30, 27, 35, 31, 28];
        double Next(double from, double to, double gain) => Enumerable.Range(0, 1 + (int)Math.Min(from, to))
            .Sum(kept => Binomial.PMF(0.6, (int)from, kept) * Poisson.PMF(gain, (int)to - kept));
        AssertNear(
            Integral(5, 20, gain => LogLikelihood(
                new(DenseFilter.Points(1, 70, 70), n => Poisson.PMF(20, (int)n), (from, to) => Next(from, to, gain)),
                y, (n, seen) => Normal.PDF(n, 2, seen)), points: 16),
            """
            gain ~ dunif(5, 20); N[1] ~ dpois(20)
            for (t in 2:8) { S[t] ~ dbin(0.6, N[t - 1]); G[t] ~ dpois(gain); N[t] <- S[t] + G[t] }
            for (t in 1:8) { y[t] ~ dnorm(N[t], 0.25) }
            """,
            y);
    }

    [Fact]
    public void An_improper_prior_is_refused() => Assert.Contains(
        "dflat of m is improper",
        Assert.Throws<InputException>(() => EvidenceOf("m ~ dflat(); for (t in 1:12) { y[t] ~ dnorm(m, 1) }", Series)).Message);

    [Fact]
    public void A_vague_prior_and_the_zeros_trick_are_warned_of()
    {
        const string Data = "for (t in 1:12) { y[t] ~ dnorm(m, 1) }";
        Assert.Empty(EvidenceOf($"m ~ dnorm(0, 0.01); {Data}", Series).Warnings);
        Assert.Empty(EvidenceOf($"m ~ dnorm(-5, 4); {Data}", Series).Warnings);
        Assert.Single(EvidenceOf($"m ~ dgamma(0.001, 0.001); {Data}", Series).Warnings);
        Assert.Contains("prior of m is vague", Assert.Single(EvidenceOf($"m ~ dnorm(0, 1e-6); {Data}", Series).Warnings));
        Assert.Contains("zeros or ones trick", Assert.Single(
            EvidenceOf("m ~ dnorm(0, 1); for (t in 1:2) { y[t] ~ dpois(100 + (m - 1)^2) }", [0, 0]).Warnings));
    }

    private static EvidenceResult EvidenceOf(string model, double[] y) =>
        Model.Parse($"model {{ {model} }}").Fit(new ModelData().With("y", y), Options).Evidence();

    /// <summary>The exact answers' own quadrature is good to 0.005.</summary>
    private static void AssertNear(double exact, string model, double[] y)
    {
        var evidence = EvidenceOf(model, y);
        Assert.InRange(evidence.StandardError, 0, 0.1);
        Assert.Equal(exact, evidence.LogEvidence, (4 * evidence.StandardError) + 0.005);
    }

    /// <summary>The log of the mean likelihood under a uniform prior.</summary>
    private static double Integral(double from, double to, Func<double, double> logLikelihood, int points = 40) => Math.Log(
        Enumerable.Range(0, points).Average(i => Math.Exp(logLikelihood(double.Lerp(from, to, (i + 0.5) / points)))));

    private static double LogLikelihood(DenseFilter filter, double[] y, Func<double, double, double> density) => y.Sum(value =>
    {
        filter.Advance();
        return filter.Observe(x => density(x, value));
    });
}
