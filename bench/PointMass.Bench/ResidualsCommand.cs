namespace PointMass.Bench;

/// <summary>
/// Fits a model to data that it simulated itself, and to data with a season, with overdispersion and with an outlier, and counts
/// the fits whose residuals have any finding.
/// </summary>
internal static class ResidualsCommand
{
    private static readonly Case[] Cases =
    [
        new("counts", "t", "exp(x[t])", """
            mu ~ dnorm(3, 16); phi ~ dunif(0.7, 0.95); sigma ~ dunif(0.05, 0.15)
            x[1] ~ dnorm(mu, (1 - phi^2) / sigma^2)
            for (t in 2:120) { x[t] ~ dnorm(mu + phi * (x[t - 1] - mu), pow(sigma, -2)) }
            for (t in 1:120) { OBSERVATION }
            """, "t == 70"),
        new("panel", "i, t", "exp(x[i, t])", """
            drift ~ dnorm(0, 10000); sigma ~ dunif(0.03, 0.12)
            for (i in 1:6) {
              x[i, 1] ~ dnorm(3, 4)
              for (t in 2:36) { x[i, t] ~ dnorm(x[i, t - 1] + drift, pow(sigma, -2)) }
              for (t in 1:36) { OBSERVATION }
            }
            """, "(i == 2) * (t == 20)"),
        new("epidemic", "t", "0.5 + reporting * cases[t]", """
            beta ~ dunif(0.4, 0.46); reporting ~ dbeta(30, 20)
            S[1] <- 4900; I[1] <- 100
            for (t in 1:48) {
              cases[t] ~ dbin(1 - exp(-beta * I[t] / 5000), S[t]); recoveries[t] ~ dbin(0.3, I[t])
              S[t + 1] <- S[t] - cases[t]; I[t + 1] <- I[t] + cases[t] - recoveries[t]
              OBSERVATION
            }
            """, "t == 15"),
    ];

    public static int Run(string[] given)
    {
        var arguments = new Arguments(given);
        if (arguments.TakeCount("--right", 200) is not { } right || arguments.TakeCount("--wrong", 40) is not { } wrong
            || arguments.Names.Except(Cases.Select(own => own.Name)).Any())
        {
            Console.Error.WriteLine($"Give counts, and any of the cases {string.Join(", ", Cases.Select(own => own.Name))}.");
            return 2;
        }

        MarkdownTable.Start("Fits with a finding", "Case", "Right model", "Missing season", "Overdispersion", "Outlier");
        foreach (var own in Cases.Where(own => arguments.Names is [] || arguments.Names.Contains(own.Name)))
        {
            MarkdownTable.Row(
                own.Name,
                Alarms(own, own.With("1"), right),
                Alarms(own, own.With("exp(0.3 * sin(t * 6.283185 / 6))"), wrong),
                Alarms(own, own.With($"noise[{own.Subscripts}]", $"noise[{own.Subscripts}] ~ dgamma(8, 8)"), wrong),
                Alarms(own, own.With($"1 + 2 * ({own.Odd})"), wrong));
        }

        return 0;
    }

    private static string Alarms(Case own, Model truth, int count)
    {
        Model fitted = own.With("1");
        int alarms = Enumerable.Range(1, count).Count(seed => fitted
            .Fit(truth.Simulate(null, new() { Seed = seed }).Data, new() { Seed = seed, Chains = 1, Draws = 300, Threads = 1 })
            .Filter(new() { Threads = 1 }).Findings.Count > 0);
        return $"{alarms} of {count}";
    }

    /// <param name="Name">Its name.</param>
    /// <param name="Subscripts">Those of an observation.</param>
    /// <param name="Mean">The expected count.</param>
    /// <param name="Body">The model, with OBSERVATION for the law of a count.</param>
    /// <param name="Odd">1 at the outlier.</param>
    private sealed record Case(string Name, string Subscripts, string Mean, string Body, string Odd)
    {
        /// <summary>The model with the expected count multiplied, by what a further statement may define.</summary>
        public Model With(string factor, string statement = "")
        {
            string observation = $"{statement}\ny[{Subscripts}] ~ dpois(({Mean}) * ({factor}))";
            return Model.Parse($"model {{ {Body.Replace("OBSERVATION", observation, StringComparison.Ordinal)} }}");
        }
    }
}
