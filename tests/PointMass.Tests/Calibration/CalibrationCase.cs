namespace PointMass.Tests.Calibration;

/// <summary>
/// A model for a <see cref="JointTest"/>. Its data are <c>y</c>, and the elements of <c>g</c> are what is compared.
/// </summary>
/// <param name="Name">Names it in results.</param>
/// <param name="Statements">The model, in BUGS.</param>
/// <param name="Guide">Stands in for the data at the centres of a data or equal grid, which must not move with <c>y</c>.</param>
internal sealed record CalibrationCase(string Name, string Statements, double[] Guide)
{
    public static CalibrationCase Continuous { get; } = new(
        "continuous",
        """
        rho ~ dunif(0, 0.9)
        tau ~ dgamma(6, 6)
        sigma ~ dunif(1, 2)
        x[1] ~ dnorm(0, 1)
        for (t in 2:6) { x[t] ~ dnorm(rho * x[t - 1], tau) }
        for (t in 1:6) { y[t] ~ dnorm(x[t], pow(sigma, -2)) }

        g[1] <- rho
        g[2] <- log(tau)
        g[3] <- sigma
        g[4] <- mean(x[])
        g[5] <- log(inprod(x[], x[]))
        g[6] <- abs(x[1])
        g[7] <- abs(x[6])
        g[8] <- tau * inprod(x[2:6] - rho * x[1:5], x[2:6] - rho * x[1:5])
        g[9] <- inprod(y[] - x[], y[] - x[]) / sigma^2
        g[10] <- rho * inprod(x[1:5], x[2:6]) / inprod(x[], x[])
        """,
        [0.5, -1, 0.3, 1.2, -0.4, 0]);

    /// <summary>Survivors and recruits with a delay, as in the blowfly model.</summary>
    public static CalibrationCase Counts { get; } = new(
        "counts",
        """
        phi ~ dbeta(12, 12)
        lambda ~ dgamma(20, 10)
        S[1] ~ dpois(3)
        for (t in 2:5) { S[t] ~ dbin(phi, N[t - 1]) }
        for (t in 1:2) { R[t] ~ dpois(lambda) }
        for (t in 3:5) { R[t] ~ dpois(lambda + 0.2 * N[t - 2]) }
        for (t in 1:5) {
          N[t] <- S[t] + R[t]
          y[t] ~ dpois(0.1 + 0.4 * N[t])
        }

        g[1] <- phi
        g[2] <- lambda
        g[3] <- mean(S[])
        g[4] <- mean(R[])
        g[5] <- abs(S[1] - 3)
        g[6] <- equals(S[3], 0) + equals(R[3], 0)
        g[7] <- equals(S[4], N[3])
        g[8] <- inprod(S[2:5] - phi * N[1:4], S[2:5] - phi * N[1:4])
        g[9] <- inprod(R[3:5] - lambda - 0.2 * N[1:3], R[3:5] - lambda - 0.2 * N[1:3])
        g[10] <- inprod(y[] - 0.4 * N[], y[] - 0.4 * N[])
        """,
        [3, 2, 4, 3, 2]);

    public static CalibrationCase[] All { get; } = [Continuous, Counts];

    /// <summary>Every sampler and grid. Few cells and particles leave the most for the exact corrections to do.</summary>
    public static Dictionary<string, SamplerOptions> Samplers { get; } = new()
    {
        ["auto"] = new AutoSampler(),
        ["pmpmh, equal grid"] = new PmpmhSampler { Grid = GridKind.Equal, Centre = "guide", Cells = 6, Span = 5 },
        ["pmpmh, data grid"] = new PmpmhSampler { Grid = GridKind.Data, Centre = "guide", Cells = 6, Span = 4 },
        ["pmpmh, state grid"] = new PmpmhSampler { Cells = 6, Span = 2, SpanGrowth = SpanGrowth.SquareRoot },
        ["pg"] = new ParticleGibbsSampler { AncestorSampling = false, Particles = 6 },
        ["pgas"] = new ParticleGibbsSampler { Particles = 3 },
        ["pgas, systematic below 0.7, in turn"] = new ParticleGibbsSampler
        {
            Particles = 3,
            Resampling = Resampling.Systematic,
            ResampleBelow = 0.7,
            SeriesInTurn = true,
        },
    };
}
