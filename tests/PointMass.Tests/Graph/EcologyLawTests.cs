using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Tests.Graph;

/// <summary>Holds each of nimbleEcology's laws against the same model with its states written, and summed one by one.</summary>
public sealed class EcologyLawTests
{
    private const string Common = """
        a ~ dunif(0, 1); b ~ dunif(0, 1)
        for (t in 1:9) {
          v[t] <- a / sqrt(t); w[t] <- b + t / 30
          G[1, 1:2, t] <- c(v[t], 1 - v[t]); G[2, 1:2, t] <- c(w[t], 1 - w[t])
          O[1, 1:3, t] <- c(v[t], 0, 1 - v[t]); O[2, 1:3, t] <- c(0.1, w[t], 0.9 - w[t])
        }

        """;

    private const string Parameters = "a=0.7; b=0.4";

    public static TheoryData<string, string, string, int, int> Cases { get; } = new()
    {
        { "y[1:3] ~ dOcc_s(a, b, 3)", "z ~ dbern(a); for (j in 1:3) y[j] ~ dbern(z * b)", "y=0,0,0", 0, 1 },
        { "y[1:3] ~ dOcc_v(a, w[1:3], 3)", "z ~ dbern(a); for (j in 1:3) y[j] ~ dbern(z * w[j])", "y=0,NA,1", 0, 1 },
        { "y[1:6] ~ dCJS_ss(a, b, len = 6)", Recapture("a", "b"), "y=1,0,1,0,NA,0", 0, 1 },
        { "y[1:6] ~ dCJS_vv(v[1:5], w[1:6], 6)", Recapture("v[t - 1]", "w[t]"), "y=1,0,0,1,1,0", 0, 1 },
        { "y[1:9] ~ dHMM(c(a, 1 - a), O[, , 1], G[, , 1], 9, 1)", Markov("1", "1"), "y=1,2,3,3,1,2,2,3,1", 1, 2 },
        { "y[1:9] ~ dHMMo(c(a, 1 - a), O, G[, , 1], 9, 0)", Markov("t", "1"), "y=1,2,3,3,1,2,2,3,1", 1, 2 },
        { "y[1:9] ~ dDHMM(c(a, 1 - a), O[, , 1], G, 9)", Markov("1", "t - 1"), "y=1,2,NA,3,1,2,2,3,1", 1, 2 },
        { "y[1:9] ~ dDHMMo(c(a, 1 - a), O, G, 9)", Markov("t", "t - 1"), "y=3,3,3,3,1,2,1,3,1", 1, 2 },
        {
            "y[1:3, 1:2] ~ dDynOcc_sss(a, b, 0.2, a, c(1, 1, 1), c(2, 2, 1))", Seasons("b", "0.2", "a"),
            "y=3x2:0,1,0,0,0,NA", 0, 1
        },
        {
            "y[1:3, 1:2] ~ dDynOcc_vvv(a, v[1:2], w[1:2], w[1:3], c(1, 1, 1), c(2, 2, 2))",
            Seasons("v[t - 1]", "w[t - 1]", "w[t]"),
            "y=3x2:0,0,1,0,0,0", 0, 1
        },
        {
            "y[1:3, 1:2] ~ dDynOcc_svm(a, b, w[1:2], t(G[1, 1:2, 1:3]), c(1, 1, 1), c(2, 2, 2))",
            Seasons("b", "w[t - 1]", "G[1, j, t]"),
            "y=3x2:1,0,0,0,0,1", 0, 1
        },
        { "y[1:3] ~ dNmixture_s(9 * a, b, -1, -1, 3)", Counts("dpois(9 * a)", "dbin(b, z)"), "y=2,5,3", 0, 80 },
        { "y[1:3] ~ dNmixture_v(9 * a, w[1:3], len = 3)", Counts("dpois(9 * a)", "dbin(w[j], z)"), "y=0,NA,0", 0, 80 },
        { "y[1:3] ~ dNmixture_v(9 * a, w[1:3], 6, 8, 3)", Counts("dpois(9 * a)", "dbin(w[j], z)"), "y=2,5,3", 6, 8 },
        {
            "y[1:3] ~ dNmixture_BNB_s(9, a, b, len = 3)", Counts("dnegbin(1 / (1 + 9 * a), 1 / a)", "dbin(b, z)"),
            "y=2,5,3", 0, 99
        },
        {
            "y[1:3] ~ dNmixture_BBNB_v(9, a, w[1:3], 4, 0, 30, 3)",
            Counts("dnegbin(1 / (1 + 9 * a), 1 / a)", "dbetabin(4 * w[j], 4 * (1 - w[j]), z)"), "y=2,5,3", 0, 30
        },
        { "y ~ dNmixture_BBP_oneObs(9 * a, b, 4, 0, 30)", "z ~ dpois(9 * a); y ~ dbetabin(4 * b, 4 * (1 - b), z)", "y=2", 0, 30 },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_density_is_the_sum_over_the_states(string law, string states, string data, int least, int most)
    {
        var (summed, written) = (Unroll(law, data), Unroll(states, data));
        int[] unknown = [.. written.Find("z")!.Nodes.Where(node => written.Nodes[node].Kind == NodeKind.Unknown)];
        int count = most - least + 1;
        double total = 0;
        for (int path = 0; path < Math.Pow(count, unknown.Length); path++)
        {
            double[] values = written.At(Parameters);
            for (int i = 0, rest = path; i < unknown.Length; i++, rest /= count)
            {
                values[unknown[i]] = least + (rest % count);
            }

            total += Math.Exp(LogDensity(written, written.Compute(values), node => unknown.Contains(node)));
        }

        Assert.Equal(Math.Log(total), LogDensity(summed, summed.At(Parameters), _ => false), 1e-9);
    }

    [Theory]
    [InlineData("y[1:2] ~ dOcc_v(a, w[1:2], 2)", "y=0,1")]
    [InlineData("y[1:3] ~ dCJS_vs(v[1:2], b, 3)", "y=1,0,1")]
    [InlineData("y[1:2] ~ dDHMMo(c(a, 1 - a), O, G, 2)", "y=1,3")]
    [InlineData("y[1:2, 1:2] ~ dDynOcc_sss(a, b, 0.2, a, c(1, 1), c(2, 2))", "y=2x2:1,0,1,0")]
    [InlineData("y[1:2] ~ dNmixture_BBNB_s(2, a, b, 4, 0, 60, 2)", "y=1,0")]
    public void A_missing_vector_is_drawn_from_the_law(string law, string data)
    {
        var (observed, missing) = (Unroll(law, data), Unroll(law, ""));
        double chance = Math.Exp(LogDensity(observed, observed.At(Parameters), _ => false));
        double[] values = missing.At(Parameters), wanted = observed.Of("y", observed.KnownValues());
        var sampler = new ForwardSampler(missing, missing.Order.Where(node => missing.NameOf(node) is not ("a" or "b")));
        var random = new RandomStream(1);
        double share = Enumerable.Range(0, 3000).Average(_ =>
        {
            sampler.Run(values, random);
            return missing.Of("y", values).SequenceEqual(wanted) ? 1 : 0;
        });
        Assert.Equal(chance, share, 4 * Math.Sqrt(chance * (1 - chance) / 3000));
    }

    [Theory]
    [InlineData("y[1:2] ~ dCJS_ss(a, b, 2)", "y=0,1", "m.R:9:10: dCJS_ss stops: a history must start with the first capture")]
    [InlineData("y[1:2] ~ dOcc_s(a, b, 3)", "y=0,1", "len must be the number of observations")]
    [InlineData("y[1:2] ~ dHMM(c(a, 1 - a), O[, , 1], G[, , 1], 2)", "y=0,1", "must be the number of a column of probObs")]
    [InlineData("y[1:2] ~ dOcc_z(a, b, 2)", "y=0,1", "Did you mean 'dOcc_")]
    public void A_fault_is_placed_in_the_model(string law, string data, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Unroll(law, data)).Message);

    private static NodeGraph Unroll(string code, string data) => WrittenFunctionTests.Unroll("", Common + code, data);

    private static double LogDensity(NodeGraph graph, double[] values, Func<int, bool> isState) => graph.Order
        .Where(node => graph.Nodes[node].Kind == NodeKind.Observed || isState(node))
        .Select(node => graph.Nodes[node].Law!.LogDensity(values[node], graph.Nodes[node].Arguments))
        .Sum(density => Symbolic.ExprWalks.Evaluate(Symbolic.Expr.Possible(density), values));

    private static string Recapture(string survival, string capture) =>
        $"z[1] <- 1; for (t in 2:6) {{ z[t] ~ dbern(z[t - 1] * {survival}); y[t] ~ dbern(z[t] * {capture}) }}";

    private static string Markov(string seen, string moved) => "z[1] ~ dcat(c(a, 1 - a)); "
        + $"for (t in 2:9) z[t] ~ dcat(G[z[t - 1], , {moved}]); for (t in 1:9) y[t] ~ dcat(O[z[t], , {seen}])";

    private static string Seasons(string stay, string arrive, string see) =>
        $"z[1] ~ dbern(a); for (t in 2:3) z[t] ~ dbern(z[t - 1] * {stay} + (1 - z[t - 1]) * {arrive}); "
        + $"for (t in 1:3) for (j in 1:2) y[t, j] ~ dbern(z[t] * {see})";

    private static string Counts(string abundance, string count) => $"z ~ {abundance}; for (j in 1:3) y[j] ~ {count}";
}
