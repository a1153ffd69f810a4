using PointMass.Tests.Generated;

namespace PointMass.Tests.Gaussian;

/// <summary>
/// Writes a linear Gaussian model as a sum of parts, with gaps in its data. Its parameters are <c>p[]</c> and <c>L[,]</c>.
/// </summary>
internal static class LinearModelWriter
{
    /// <summary>Each part's statements, and what it adds to the mean of <c>y[t, i]</c>.</summary>
    private static readonly (string Name, string Statements, string Term)[] Parts =
    [
        ("trend", """
            level[1] ~ dnorm(0, 0.01); slope[1] ~ dnorm(0, 1)
            for (t in 2:T) { level[t] ~ dnorm(level[t - 1] + slope[t - 1], pow(p[2], -2) / gap[t]) }
            for (t in 2:T) { slope[t] ~ dnorm(slope[t - 1], p[3]) }
            """, "level[t]"),
        ("smooth trend", """
            smooth[1] ~ dnorm(0, 1); drift[1] ~ dnorm(0, 1)
            for (t in 2:T) { smooth[t] <- smooth[t - 1] + drift[t - 1]; drift[t] ~ dnorm(p[4] * drift[t - 1], 9) }
            """, "smooth[t]"),
        ("season", """
            for (t in 1:3) { season[t] ~ dnorm(0, 0.1) }
            for (t in 4:T) { season[t] ~ dnorm(-sum(season[(t - 3):(t - 1)]), 1 / p[4]) }
            """, "season[t]"),
        ("regression", "for (k in 1:N) { beta[k] ~ dnorm(p[2], 0.1) }", "beta[i] * gap[t] - beta[1] / p[3]"),
        ("moving average", """
            e[1] ~ dnorm(0, 1); arma[1, 1] <- e[1]; arma[1, 2] <- 0
            for (t in 2:T) { e[t] ~ dnorm(0, 1) }
            for (t in 2:T) { arma[t, 1] <- p[2] * arma[t - 1, 1] + arma[t - 1, 2] + p[5] * e[t]; arma[t, 2] <- p[3] * e[t] }
            """, "arma[t, 1]"),
        ("factors", """
            for (k in 1:2) { f[1, k] ~ dnorm(0, 1 - p[k]^2); for (t in 2:T) { f[t, k] ~ dnorm(p[k] * f[t - 1, k], 1) } }
            """, "inprod(L[i, ], f[t, ])"),
        ("vector autoregression", """
            for (i in 1:N) { v[1, i] ~ dnorm(0, 1); for (j in 1:N) { B[i, j] <- L[i, 1] * L[j, 2] / N } }
            for (t in 2:T) { v[t, 1:N] ~ dmnorm.vcov(B %*% v[t - 1, ] + p[1], S) }
            """, "v[t, i]"),
        ("map", """
            for (i in 1:N) { u[1, i] ~ dnorm(0, 1) }
            for (i in 1:N) { for (j in 1:N) { Q[i, j] <- equals(i, j) - p[4] / 2 * equals(abs(i - j), 1) } }
            for (t in 2:T) { u[t, 1:N] ~ dmnorm(p[5] * u[t - 1, ], Q / p[3]) }
            """, "u[t, i]"),
    ];

    private static readonly string[] Observations =
    [
        "for (i in 1:N) { y[t, i] ~ dnorm(mu[t, i], pow(p[1], -2)) }",
        "for (i in 1:N) { y[t, i] ~ dlnorm(mu[t, i], 1 / p[1]) }",
        "y[t, 1:N] ~ dmnorm(mu[t, ], S)",
        "y[t, 1:N] ~ dmnorm.vcov(mu[t, ], S)",

        // Exact observations: of a state itself, and of a sum of states.
        "for (i in 1:N) { y[t, i] ~ dnorm(mu[t, i], 2); z[t, i] ~ dnorm(p[2] * y[t, i], 1) }",
        "for (i in 1:N) { w[t, i] ~ dnorm(p[2], 1 / p[1]); y[t, i] ~ dsum(mu[t, i], w[t, i]) }",
    ];

    public static (string Text, string Data) Write(Choices choices)
    {
        int series = choices.Of("series", 1, 2, 3, 10), times = series > 3 ? 5 : choices.Of("times", 5, 14, 31);
        int first = choices.Number("first part", Parts.Length), observed = choices.Number("observations", Observations.Length);
        var parts = Parts.Where((part, i) => i == first || choices.Sometimes(part.Name, onceIn: 5)).ToList();
        string text = $$"""
            for (k in 1:5) { p[k] ~ dunif(0.2, 0.9) }
            for (i in 1:N) {
              for (k in 1:2) { L[i, k] ~ dunif(-1, 1) }
              for (j in 1:N) { S[i, j] <- p[1] * p[2]^abs(i - j) }
            }
            {{string.Join('\n', parts.Select(part => part.Statements))}}
            for (t in 1:T) {
              for (i in 1:N) { mu[t, i] <- {{string.Join(" + ", parts.Select(part => part.Term))}} }
              {{Observations[observed]}}
            }
            """;

        var random = choices.Stream("data");
        double missing = observed == Observations.Length - 1 ? 0 : choices.Of("missing", 0, 0.2, 0.6);
        string Numbers(int count, double gaps) =>
            string.Join(',', Enumerable.Range(0, count)
                .Select(i => i > 0 && random.Uniform() < gaps ? "NA" : $"{0.2 + (3 * random.Uniform())}"));
        return (text,
            $"T={times}; N={series}; gap={Numbers(times, 0)}; y={times}x{series}:{Numbers(times * series, missing)}"
            + $"; z={times}x{series}:{Numbers(times * series, 0)}");
    }
}
