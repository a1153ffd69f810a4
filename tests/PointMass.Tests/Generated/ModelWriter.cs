namespace PointMass.Tests.Generated;

/// <summary>
/// Writes a small model: rows of states <c>z[i, t]</c> of one kind, under data <c>y[i, t, j]</c>. The parameters are the
/// probabilities f, g and p, the reals a and b, the scale s, the rate m and the size k.
/// </summary>
internal sealed class ModelWriter
{
    private const string Parameters = """
        f ~ dunif(0, 1); g ~ dunif(0, 1); p ~ dunif(0, 1); a ~ dnorm(0, 0.01); b ~ dnorm(0, 0.01)
        s ~ dunif(0, 10); m ~ dunif(0, 10); k ~ dlnorm(0, 0.01)
        """;

    // One wrong state costs thousands of log units, so an outlier sets the two ends of a row against each other.
    private const string Sharp = "dnorm(a * z[i, t], 1000)";

    private readonly Choices choices;

    public ModelWriter(Choices choices)
    {
        this.choices = choices;
        Kind = choices.Of("kind", Kind.Binary, Kind.Binary, Kind.Categorical, Kind.Normal, Kind.Normal, Kind.Count);

        // Counts are summed out only from 8 rows on, and terms go into vector lanes from 24.
        Rows = Kind == Kind.Count ? 8 : choices.Of("rows", 2, 1, 3, 8, 30);
        Times = Kind == Kind.Count ? choices.Of("times", 1, 2, 3, 5) : choices.Of("times", 2, 1, 3, 6, 25);
        Visits = choices.Of("visits", 1, 2, 3);
        var (first, next, seen) = Kind switch
        {
            Kind.Binary => Binary(),
            Kind.Categorical => Categorical(),
            Kind.Normal => Normal(),
            _ => Count(),
        };
        Text = $$"""
            model {
            {{Parameters}}
            for (i in 1:{{Rows}}) {
              {{first}}
              for (t in 2:{{Times}}) { {{next}} }
              for (t in 1:{{Times}}) { for (j in 1:{{Visits}}) { {{seen}} } }
              {{Disturbance()}}
            }
            }
            """;
    }

    public Kind Kind { get; }

    public int Rows { get; }

    public int Times { get; }

    public int Visits { get; }

    public string Text { get; }

    /// <summary>A known number that differs between rows and times.</summary>
    private static string Covariate => "sin(i + 7 * t)";

    private (string, string, string) Binary()
    {
        string stay = choices.Of("survival", "f", $"ilogit(a + b * {Covariate})", "exp(-m)");
        string next = choices.Of(
            "transition",
            $"z[i, t] ~ dbern({stay} * z[i, t - 1])",
            $"z[i, t] ~ dbern({stay} * z[i, t - 1] + g * (1 - z[i, t - 1]))",
            "z[i, t] ~ dbern(z[i, t - 1] + (1 - z[i, t - 1]) * g)",
            $"z[i, t] ~ dbern({stay} * z[i, t - 1] + g * prod(1 - z[i, max(1, t - 5):(t - 1)]))",
            "z[i, t] ~ dbern(ilogit(a + b * z[i, t - 1]))",
            $"z[i, t] ~ dbern({stay})");
        string seen = choices.Of(
            "observation",
            "dbern(p * z[i, t])",
            $"dbern(z[i, t] * ilogit(b + a * {Covariate}))",
            "dbin(0.01 + 0.9 * p * z[i, t], 4)",
            "dbin(p * z[i, t], 30)",
            "dpois(m * z[i, t])",
            Measured("a * z[i, t]"),
            Sharp,
            Sharp,
            Counted("0.1 + m * z[i, t]"));
        return (choices.Of("start", "z[i, 1] ~ dbern(g)", "z[i, 1] <- 1", "z[i, 1] <- 0"), next, $"y[i, t, j] ~ {seen}");
    }

    private (string, string, string) Categorical()
    {
        string table = choices.Of(
            "transition",
            "P[i, 1, 1:3] <- c(f, 1 - f, 0); P[i, 2, 1:3] <- c(0, g, 1 - g); P[i, 3, 1:3] <- c(0, 0, 1)",
            "P[i, 1, 1:3] <- c(f, g, m); P[i, 2, 1:3] <- c(1, s, 1); P[i, 3, 1:3] <- c(g, 0, exp(b))");
        string seen = choices.Of(
            "observation",
            "dcat(c(1 - p * step(2 - z[i, t]), p * equals(z[i, t], 1), p * equals(z[i, t], 2)))",
            "dbin(p, z[i, t])",
            Measured("a * z[i, t]"),
            Sharp,
            Counted("m * z[i, t]"));
        string first = choices.Of("start", "z[i, 1] ~ dcat(c(g, 1 - g, 0.5))", "z[i, 1] <- 1");
        return ($"{first}; {table}", "z[i, t] ~ dcat(P[i, z[i, t - 1], ])", $"y[i, t, j] ~ {seen}");
    }

    private (string, string, string) Normal()
    {
        const string Noise = "e[i, t] ~ dnorm(0, 1)";
        string next = choices.Of(
            "transition",
            "z[i, t] ~ dnorm(f * z[i, t - 1], pow(s, -2))",
            $"{Noise}; z[i, t] <- z[i, t - 1] + s * e[i, t]",
            $"e[i, t] ~ dt(0, 4, k); z[i, t] <- f * z[i, t - 1] + b * {Covariate} - e[i, t] / (1 + m)",
            $"{Noise}; w[i, t] ~ dbern(g); z[i, t] <- f * z[i, t - 1] + b * w[i, t] + e[i, t]",
            "w[i, t] ~ dbern(g); z[i, t] ~ dnorm(f * z[i, t - 1], 1 / (0.1 + s * w[i, t]))",
            $"{Noise}; h[i, t] <- a + f * z[i, t - 1] + e[i, t]; z[i, t] ~ dnorm(ilogit(h[i, t]), 1); "
                + "x[i, t] ~ dnorm(h[i, t], 1)",
            "z[i, t] ~ dnorm(f * z[i, t - 1], 1) T(-1, )");
        string seen = choices.Of("observation", Measured("z[i, t]"), Counted("m * ilogit(z[i, t])"), "dbin(ilogit(z[i, t]), 3)");
        return (choices.Of("start", "z[i, 1] ~ dnorm(0, 1)", "z[i, 1] <- 0"), next, $"y[i, t, j] ~ {seen}");
    }

    private (string, string, string) Count()
    {
        const string Next = "S[i, t] ~ dbin(f, z[i, t - 1]); z[i, t] <- S[i, t] + G[i, t]; G[i, t] ~ ";
        if (choices.Sometimes("all Poisson and binomial"))
        {
            return ("z[i, 1] ~ dpois(2 * m)", Next + "dpois(m)", "y[i, t, j] ~ dbin(0.7 + 0.3 * p, z[i, t])");
        }

        string arrivals = choices.Of(
            "arrivals", "dpois(m)", "dnegbin(4 / (4 + m), 4)", "dpois(m) T(1, )", "dbin(g, 40)", "dpois(m + 0.1 * z[i, t - 1])");
        string first = choices.Of("start", "dpois(2 * m)", "dnegbin(6 / (6 + m), 6)", "dpois(m) T(18, )");
        string seen = choices.Of(
            "observation",
            "dbin(0.7 + 0.3 * p, z[i, t])", "dpois(0.1 + z[i, t])", "dbern(1 - pow(1 - p, z[i, t]))", Measured("z[i, t]"));
        return (
            $"z[i, 1] ~ {first}",
            Next + arrivals,
            choices.Sometimes("branches") ? "V[i, t, j] ~ dbin(0.9, z[i, t]); y[i, t, j] ~ " + seen.Replace(
                "z[i, t]", "V[i, t, j]", StringComparison.Ordinal) : $"y[i, t, j] ~ {seen}");
    }

    private string Measured(string mean) => choices.Of(
        "noise",
        $"dnorm({mean}, pow(s, -2))",
        $"dt({mean}, pow(s, -2), k)",
        $"dnormmix(c({mean}, {mean}), c(2, 1 / 40000), c(0.95, 0.05))",
        $"dnorm({mean}, pow(s, -2)) T(-1, )",
        $"dgamma(1 + m, 1 / (0.2 + abs({mean})))");

    private string Counted(string mean) =>
        choices.Of("counting", $"dpois({mean})", $"dnegbin(k / (k + ({mean})), k)", $"dpois({mean}) T(1, )");

    private string Disturbance() => choices.Of(
        "disturbance",
        "",
        "",
        $"u[i] ~ dnorm(z[i, {Times}], 1)",
        $"u[i] ~ dnorm(z[i, 1] - z[i, {Times}], 1)",
        $"u[i] ~ dinterval(z[i, {Times}], 0.5)",
        "u[i] ~ dbern(ilogit(a + step(z[i, 1] - 1)))");
}

internal enum Kind
{
    Binary,
    Categorical,
    Normal,
    Count,
}
