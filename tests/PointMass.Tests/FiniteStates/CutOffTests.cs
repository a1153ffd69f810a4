using MathNet.Numerics.Distributions;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Symbolic;
using PointMass.Tests.Graph;

namespace PointMass.Tests.FiniteStates;

/// <summary>Sums over counts of any law go as far as they must, and a chain gives them up where they cannot.</summary>
public class CutOffTests
{
    private const int Sites = 8;

    // The Poisson laws are truncated where they have no mass, which keeps them from the sum that needs no cut-off.
    private const string TwoYears = """
        for (i in 1:8) {
          N[i] ~ dpois(lambda) T(0, ); S[i] ~ dbin(0.5, N[i]); G[i] ~ dpois(gain)
          y[i, 1] ~ dbin(p, N[i]); y[i, 2] ~ dbin(p, S[i] + G[i])
        }
        """;

    /// <summary>The other data hold the mean near 0.001, where a count of 80 has a probability of 1e-359.</summary>
    [Fact]
    public void A_sum_over_Poisson_counts_that_underflows_is_given_up()
    {
        var model = Model.Parse("""
            model {
              m ~ dgamma(1, 1); none ~ dpois(80000 * m)
              for (i in 1:8) { N[i] ~ dpois(m); for (j in 1:2) { y[i, j] ~ dbin(0.9, N[i]) } }
            }
            """);
        var data = new ModelData().WithAssignment("none=0")
            .WithAssignment(
                $"y=structure(c({string.Join(',', Enumerable.Range(0, 16).Select(i => i % 8 == 0 ? 80 : 0))}), .Dim=c(8,2))");
        var fit = model.Fit(data, new FitOptions { Seed = 1, Threads = 1, Monitor = ["m"] });

        // Hardly any individual can have been missed twice, so the posterior is a gamma law.
        Assert.Equal(81 / (80001 + (8 * 0.99)), fit["m"].Mean, 5 * fit["m"].Mcse);
    }

    /// <summary>
    /// In turn: data that fit; a second count far in the tail of what the first predicts; both counts far in the tail; counts
    /// that are mostly missed; and certain detection.
    /// </summary>
    [Theory]
    [InlineData(6, 2, 0.5, 3, 2)]
    [InlineData(2, 0.1, 0.6, 0, 25)]
    [InlineData(0.5, 0.5, 0.9, 40, 45)]
    [InlineData(200, 60, 0.01, 1, 3)]
    [InlineData(9, 3, 1, 7, 8)]
    public void The_sum_leaves_out_nothing_that_matters(double lambda, double gain, double p, int first, int second)
    {
        var graph = TestModel.Unroll(
            $"lambda ~ dunif(0, 300); gain ~ dunif(0, 300); p ~ dunif(0, 1); {TwoYears}",
            $"y={Sites}x2:{string.Join(',', Enumerable.Repeat(first, Sites).Concat(Enumerable.Repeat(second, Sites)))}");
        var model = MarginalTests.Compile(graph);
        double[] values = model.Graph.NewValues();
        (values[graph.Node("lambda")], values[graph.Node("gain")], values[graph.Node("p")]) = (lambda, gain, p);
        model.Settle(values);

        const int Most = 450;
        static double LogSum(int count, Func<int, double> term) =>
            Enumerable.Range(0, count).Aggregate(double.NegativeInfinity, (sum, k) => Arithmetic.LogAddExp(sum, term(k)));
        double[] later = [.. Enumerable.Range(0, Most).Select(s =>
            LogSum(Most, g => Poisson.PMFLn(gain, g) + Binomial.PMFLn(p, s + g, second)))];
        double exact = LogSum(Most, n =>
            Poisson.PMFLn(lambda, n) + Binomial.PMFLn(p, n, first) + LogSum(n + 1, s => Binomial.PMFLn(0.5, n, s) + later[s]));
        int block = model.Graph.Stored.All.Single(slot => model.Graph.Stored.BulkAt(slot) is TreeBlock);
        Assert.Equal(exact, values[block] / Sites, 2 * TreePass.Tolerance);

        // Scratch space grows only in the first sum that needs it.
        var filter = new TreeFilter((TreeBlock)model.Graph.Stored.BulkAt(block)!, model.Routines);
        double once = filter.Value(values);
        long before = GC.GetAllocatedBytesForCurrentThread();
        double again = filter.Value(values);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.Equal((once, 0), (again, allocated));
    }

    /// <summary>At the first size the sums are merely cut short, and at the second they give no start at all.</summary>
    [Theory]
    [InlineData(380)]
    [InlineData(3000)]
    public void A_chain_whose_counts_pass_the_cut_off_holds_them_instead(double lambda)
    {
        double p = 2 / lambda;
        var data = new ModelData().With("lambda", lambda).With("p", p).With("y", new double[Sites, 2]);
        var model = Model.Parse($"model {{ gain ~ dunif(0, 1); {TwoYears} }}");
        Assert.Equal("summed out", model.Describe(data).Unknowns.Single(array => array.Name == "N").Moves);

        // Those that neither visit saw are Poisson.
        var fit = model.Fit(data, new FitOptions { Chains = 2, Seed = 1 });
        double mean = lambda * (1 - p) * (1 - (p / 2));
        Assert.Equal(mean, fit["N[1]"].Mean, 5 * fit["N[1]"].Mcse);
        Assert.Equal(1, fit["N[1]"].Sd / Math.Sqrt(mean), 5 / Math.Sqrt(2 * fit["N[1]"].BulkEss));
    }

    [Fact]
    public void A_cut_off_that_warm_up_did_not_meet_is_in_the_verdict()
    {
        var data = new ModelData().With("lambda", 380).With("p", 0.005).With("y", new double[Sites, 2]);
        var fit = Model.Parse($"model {{ gain ~ dunif(0, 1); {TwoYears} }}")
            .Fit(data, new FitOptions { Chains = 1, Warmup = 0, Draws = 100, Seed = 1 });
        Assert.Equal(Trust.Unreliable, fit.Verdict.Trust);
        Assert.Contains(fit.Verdict.Findings, finding => finding.Contains("reaches counts of 400", StringComparison.Ordinal));
    }

    [Fact]
    public void Data_that_no_counts_allow_are_named()
    {
        var y = new double[Sites, 2];
        y[0, 0] = y[4, 1] = 1;
        var model = Model.Parse(
            $"model {{ gain ~ dunif(0, 1); {TwoYears.Replace("dbin(p, S", "dbin(0 * gain, S", StringComparison.Ordinal)} }}");
        var data = new ModelData().With("lambda", 3).With("p", 0.5).With("y", y);
        string message = Assert.Throws<InputException>(() => model.Fit(data, new FitOptions { Chains = 1, Seed = 1 })).Message;
        Assert.Contains("y[5,2] = 1 is impossible", message, StringComparison.Ordinal);
    }
}
