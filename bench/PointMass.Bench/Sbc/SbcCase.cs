using PointMass.Tests;

namespace PointMass.Bench.Sbc;

/// <summary>An example, cut down to a short series and to priors that can be simulated from.</summary>
/// <param name="Example">Its folder in examples, or a name for its <see cref="Text"/>.</param>
/// <param name="Ranked">The variables to rank. Of an array, the first and last elements are ranked.</param>
internal sealed record SbcCase(string Example, string[] Ranked)
{
    public static SbcCase[] All { get; } =
    [
        new("nile", ["sd_level", "sd_obs", "x"]) { Steps = 12 },
        new("vans", ["sigma", "law_effect", "x"])
        {
            Steps = 12,
            Given = ["law=c(0,0,0,0,0,0,0,1,1,1,1,1)"],
            Priors = [("dnorm(2, 0.1)", "dnorm(2, 1)")],
        },
        new("volatility", ["mu", "phi", "sigma", "x"])
        {
            Steps = 15,
            Priors = [("dnorm(0, 0.01)", "dnorm(0, 1)"), ("dnorm(0, 1) T", "dnorm(0, 4) T")],
        },
        new("growth", ["tau_state", "tau_obs", "x"]) { Steps = 8 },
        new("theta-logistic", ["r", "K", "theta", "sigma", "x"])
        {
            Steps = 10,
            Priors =
            [
                ("dlnorm(5, 1)", "dlnorm(4, 4)"), ("dlnorm(0, 4)", "dlnorm(0, 16)"),
                ("sigma ~ dunif(0, 1)", "sigma ~ dunif(0, 0.4)"),
            ],
        },
        new("mixture-indicators", ["p", "tau_small", "tau_large", "tau_obs", "x", "w"]) { Steps = 10 },
        new("regimes", ["mu", "tau", "P", "z"]) { Steps = 15, Given = ["alpha=structure(c(5,1,1,1,5,1,1,1,5), .Dim=c(3,3))"] },
        new("integrated-population", ["phi_juv", "phi_ad", "fecundity", "N1", "Nad"])
        {
            Steps = 5,
            Given = ["broods=c(10,10,10,10,10)", "ringed=c(15,15,15,15,15)"],
            Priors =
            [
                ("phi_juv ~ dunif(0, 1)", "phi_juv ~ dbeta(12, 28)"), ("phi_ad ~ dunif(0, 1)", "phi_ad ~ dbeta(11, 9)"),
                ("dunif(0, 10)", "dgamma(30, 10)"), ("dpois(20)", "dpois(200)"), ("dpois(30)", "dpois(300)"),
            ],
        },
        new("open-n-mixture", ["lambda", "gamma", "omega", "p", "N"])
        {
            Given = ["nsites=3", "nyears=3", "nvisits=2"],
            Priors =
            [
                ("dgamma(1, 0.1)", "dgamma(6, 2)"), ("dgamma(1, 0.2)", "dgamma(4, 4)"), ("p ~ dunif(0, 1)", "p ~ dbeta(6, 4)"),
            ],
        },
        new("recapture-table", ["typical", "wobble", "spot", "odds"]) { Given = ["K=4", "freed=c(40,40,40,40)"] },

        // Each has two modes, which only the priors tell apart.
        new("mixture", ["mu", "share", "sigma", "z"])
        {
            Text = """
                model {
                  share ~ dbeta(3, 2); sigma ~ dunif(0.3, 1)
                  for (k in 1:2) { mu[k] ~ dnorm(0.5 * k, 0.16) }
                  for (i in 1:20) { z[i] ~ dbern(share); y[i] ~ dnorm(mu[z[i] + 1], pow(sigma, -2)) }
                }
                """,
        },
        new("factor", ["loading", "phi", "sigma", "f"])
        {
            Text = """
                model {
                  phi ~ dunif(0, 0.9); sigma ~ dunif(0.3, 1)
                  for (j in 1:3) { loading[j] ~ dnorm(0.3, 1) }
                  f[1] ~ dnorm(0, 1)
                  for (t in 2:15) { f[t] ~ dnorm(phi * f[t - 1], 1) }
                  for (t in 1:15) { for (j in 1:3) { y[t, j] ~ dnorm(loading[j] * f[t], pow(sigma, -2)) } }
                }
                """,
        },
    ];

    /// <summary>The model, if it is not that of an example.</summary>
    public string? Text { get; init; }

    /// <summary>The length of the series, where the model takes it from the observations.</summary>
    public int? Steps { get; init; }

    /// <summary>Assignments of constants and covariates.</summary>
    public string[] Given { get; init; } = [];

    /// <summary>Changes to the text of the model, for both simulating and fitting.</summary>
    public (string Written, string Narrowed)[] Priors { get; init; } = [];

    public Model LoadModel() => Model.Parse(
        Priors.Aggregate(Text ?? File.ReadAllText(Repository.PathOf("examples", Example, "model.bug")), (text, prior) =>
            text.Contains(prior.Written, StringComparison.Ordinal)
                ? text.Replace(prior.Written, prior.Narrowed, StringComparison.Ordinal)
                : throw new InvalidDataException($"The model of {Example} no longer holds '{prior.Written}'.")),
        Example);

    public Simulation Simulate(Model model, long seed) => model.Simulate(
        Given.Aggregate(new ModelData(), (data, assignment) => data.WithAssignment(assignment)),
        new SimulationOptions { Steps = Steps, Seed = seed });
}
