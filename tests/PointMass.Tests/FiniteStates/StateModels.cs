namespace PointMass.Tests.FiniteStates;

/// <summary>
/// Models as people write them. Each is the body of a loop over rows <c>i</c>, with probabilities <c>a</c>, <c>b</c> and
/// <c>p[1:4]</c>, a real <c>beta</c>, and covariates <c>x[i]</c> and <c>w[i, 1:4]</c>. The observations are <c>y[i, ]</c>.
/// </summary>
internal static class StateModels
{
    public static Dictionary<string, string> All { get; } = new()
    {
        ["survival"] = """
            z[i, first[i]] <- 1
            for (t in (first[i] + 1):4) { z[i, t] ~ dbern(a * z[i, t - 1]); y[i, t] ~ dbern(p[t] * z[i, t]) }
            """,
        ["covariates"] = """
            z[i, 1] <- 1
            for (t in 2:4) {
              logit(phi[i, t]) <- beta * x[i] + b * w[i, t]
              z[i, t] ~ dbin(phi[i, t] * z[i, t - 1], 1); y[i, t] ~ dbern(p[t] * z[i, t])
            }
            """,
        ["random effects"] = """
            e[i] ~ dnorm(beta, 1); z[i, 1] <- 1
            for (t in 2:4) { z[i, t] ~ dbern(ilogit(e[i]) * z[i, t - 1]); y[i, t] ~ dbern(p[t] * z[i, t]) }
            """,
        ["recoveries"] = """
            z[i, 1] <- 1
            for (t in 2:4) { z[i, t] ~ dbern(a * z[i, t - 1]); y[i, t] ~ dbern((z[i, t - 1] - z[i, t]) * b) }
            """,
        ["arrays by animal and time"] = """
            for (t in 1:4) {
              P[i, 1, t, 1:3] <- c(a * (1 - b), a * b, 1 - a); P[i, 2, t, 1:3] <- c(p[t] * b, p[t] * (1 - b), 1 - p[t])
              P[i, 3, t, 1:3] <- c(0, 0, 1)
              O[i, 1, t, 1:3] <- c(p[1], 0, 1 - p[1]); O[i, 2, t, 1:3] <- c(0.1, p[2], 2); O[i, 3, t, 1:3] <- c(0, 0, 1)
              y[i, t] ~ dcat(O[i, z[i, t], t, ])
            }
            z[i, 1] ~ dcat(c(a, b, 0))
            for (t in 2:4) { z[i, t] ~ dcat(P[i, z[i, t - 1], t, ]) }
            """,
        ["ever alive"] = """
            z[i, 1] ~ dbern(p[1])
            for (t in 2:7) {
              gone[i, t - 1] <- 1 - z[i, t - 1]
              z[i, t] ~ dbern(a * z[i, t - 1] + p[2] * prod(gone[i, 1:(t - 1)]))
            }
            for (t in 1:7) { y[i, t] ~ dbern(b * z[i, t]) }
            """,
        ["running maximum"] = """
            z[i, 1] ~ dbern(p[1]); ever[i, 1] <- z[i, 1]
            for (t in 2:4) { z[i, t] ~ dbern(a * z[i, t - 1] + p[t] * (1 - ever[i, t - 1])); ever[i, t] <- max(
                ever[i, t - 1], z[i, t]) }
            for (t in 1:4) { y[i, t] ~ dbern(b * z[i, t]) }
            """,
        ["coupled series"] = """
            z[i, 1] ~ dbern(a); u[i, 1] ~ dbern(b)
            for (t in 2:3) { z[i, t] ~ dbern(p[1 + z[i, t - 1]]); u[i, t] ~ dbern(ilogit(beta * z[i, t] + u[i, t - 1])) }
            for (t in 1:3) { y[i, t] ~ dbern(p[3] * z[i, t]); y[i, t + 3] ~ dbin(p[4] * u[i, t] * (1 - 0.5 * z[i, t]), 3) }
            """,
        ["species above sites"] = """
            u[i] ~ dbern(a)
            for (j in 1:4) { z[i, j] ~ dbern(u[i] * p[j]); y[i, j] ~ dbin(z[i, j] * b, 12) }
            """,
        ["transients"] = """
            u[i] ~ dbern(b); z[i, 1] <- 1
            for (t in 2:4) { z[i, t] ~ dbern(z[i, t - 1] * a * u[i]); y[i, t] ~ dbern(p[t] * z[i, t]) }
            """,
        ["one season of many visits"] = """
            z[i] ~ dbern(ilogit(beta * x[i]))
            for (j in 1:40) { y[i, j] ~ dbern(z[i] * 0.1 * ilogit(b + j / 40)) }
            """,
        ["normal mixture"] = "z[i] ~ dcat(p); y[i, 1] ~ dnorm(beta * z[i], 100 * a)",
        ["hidden Markov counts"] = """
            z[i, 1] ~ dbern(a)
            for (t in 2:4) { z[i, t] ~ dbern(p[1 + z[i, t - 1]]) }
            for (t in 1:4) { y[i, t] ~ dpois(z[i, t] * exp(b + w[i, t])) }
            """,
        ["probabilities that can exceed 1"] = """
            z[i, 1] ~ dbern(a)
            for (t in 2:3) { z[i, t] ~ dbern(b + p[1] * z[i, t - 1] * step(x[i])) }
            for (t in 1:3) { y[i, t] ~ dbern(0.1 + 0.8 * z[i, t]) }
            """,
        ["a few animals a row"] = """
            z[i, 1] ~ dbin(a, 4)
            for (t in 2:3) { z[i, t] ~ dbin(b, z[i, t - 1]) }
            for (t in 1:3) { y[i, t] ~ dbin(p[t], z[i, t]) }
            """,
        ["N-mixture"] = """
            z[i] ~ dpois(8 * a * exp(0.3 * x[i]))
            for (j in 1:3) { y[i, j] ~ dbin(ilogit(beta + w[i, j]), z[i]) }
            """,
        ["open N-mixture"] = """
            N[i, 1] ~ dpois(3 * a)
            for (t in 2:3) { z[i, t] ~ dbin(b, N[i, t - 1]); u[i, t] ~ dpois(0.5 * p[t]); N[i, t] <- z[i, t] + u[i, t] }
            for (t in 1:3) { y[i, t] ~ dbin(p[1], N[i, t]); y[i, t + 3] ~ dbin(p[4], N[i, t]) }
            """,
        ["N-mixture with gains that depend on the count"] = """
            N[i, 1] ~ dbin(a, 3)
            for (t in 2:3) { z[i, t] ~ dbin(b, N[i, t - 1]); u[i, t] ~ dpois(0.1 * p[t] * N[i, t - 1]);
                N[i, t] <- z[i, t] + u[i, t] }
            for (t in 1:3) { y[i, t] ~ dbin(p[1], N[i, t]) }
            """,
        ["N-mixture of detections, with a site effect"] = """
            e[i] ~ dnorm(beta, 9); N[i, 1] ~ dpois(0.3 * exp(e[i]))
            for (t in 2:3) { z[i, t] ~ dbin(ilogit(b + w[i, t]), N[i, t - 1]); u[i, t] ~ dpois(0.2 * a);
                N[i, t] <- z[i, t] + u[i, t] }
            for (t in 1:3) { y[i, t] ~ dbern(1 - pow(1 - p[t], N[i, t])); y[i, t + 3] ~ dbern(1 - pow(1 - p[4], N[i, t])) }
            """,
        ["N-mixture with two kinds of gains, one overdispersed"] = """
            N[i, 1] ~ dcat(p); z[i] ~ dbin(a, N[i, 1]); u[i] ~ dpois(0.2 * b * N[i, 1]); v[i] ~ dnegbin(0.9, 2 * b)
            N[i, 2] <- z[i] + u[i] + v[i]
            for (t in 1:2) { y[i, t] ~ dnorm(N[i, t], exp(beta)) }
            """,
        ["N-mixture whose survivors are counted too"] = """
            N[i] ~ dpois(3 * a); z[i] ~ dbin(b, N[i]); u[i] ~ dpois(p[1])
            y[i, 1] ~ dpois(p[2] * N[i]); y[i, 2] ~ dbin(p[3], z[i]); y[i, 3] ~ dbin(p[4], z[i] + u[i])
            """,
        ["N-mixture with temporary emigration"] = """
            N[i] ~ dpois(2 * a * exp(0.3 * x[i]))
            for (t in 1:3) { z[i, t] ~ dbin(p[t], N[i]); y[i, t] ~ dbin(b, z[i, t]); y[i, t + 3] ~ dbin(p[4], z[i, t]) }
            """,
    };

    /// <summary>Counts that a fit does not sum out, since they are one array, but whose rows still have a likelihood.</summary>
    public static Dictionary<string, string> LeftToTheGrid { get; } = new()
    {
        ["N-mixture, negative binomial"] = "z[i] ~ dnegbin(a + 0.2, 4 * b); for (j in 1:3) { y[i, j] ~ dbin(p[j], z[i]) }",
        ["N-mixture of detections"] = "z[i] ~ dpois(3 * a); for (j in 1:3) { y[i, j] ~ dbern(1 - pow(1 - p[j], z[i])) }",
        ["N-mixture by removal"] = "z[i] ~ dpois(8 * a) T(3, ); y[i, 1] ~ dbin(b, z[i] - first[i])",
        ["N-mixture with Ricker growth"] = """
            z[i, 1] ~ dpois(3 * a); z[i, 2] ~ dpois(z[i, 1] * exp(b - 0.2 * z[i, 1]))
            for (t in 1:2) { y[i, t] ~ dbin(p[t], z[i, t]) }
            """,
    };
}
