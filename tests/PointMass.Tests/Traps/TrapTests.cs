using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using PointMass.Tests.Sampling;
using Xunit.Abstractions;

namespace PointMass.Tests.Traps;

/// <summary>Default fits, from no starting values, of models that defeat a plain sampler.</summary>
public sealed class TrapTests(ITestOutputHelper output)
{
    private static readonly string Cases = Repository.PathOf("tests", "PointMass.Tests", "Traps", "Cases");

    public static TheoryData<string> All =>
        [.. Trap.Computed.Keys, .. new DirectoryInfo(Cases).GetDirectories().Select(one => one.Name)];

    [Theory]
    [MemberData(nameof(All))]
    public void A_default_fit_agrees_with_the_exact_answer(string name)
    {
        Trap trap = Trap.Computed.TryGetValue(name, out var make) ? make() : Trap.Load(Path.Combine(Cases, name));
        FitResult fit = Fit(trap);

        Assert.All(trap.Answer, known => AssertAgrees(fit, known));
        Assert.NotEqual(Trust.Unreliable, fit.Verdict.Trust);
    }

    /// <summary>A chain cannot leave the plateau of an empty component, so each of many must start off it.</summary>
    [Theory]
    [InlineData(nameof(MixtureTraps.FalseCalls))]
    [InlineData(nameof(MixtureTraps.TwoSizes))]
    [InlineData(nameof(MixtureTraps.ThreeLevels))]
    public void Every_chain_of_a_mixture_starts_with_all_components_in_use(string name)
    {
        Trap trap = Trap.Computed[name]();
        string[] monitor = [.. trap.Answer.Select(known => known.Name.Split('[')[0]).Distinct()];
        FitResult fit = Model.Parse(trap.Text).Fit(
            trap.Data, new FitOptions { Seed = 1, Threads = 1, Chains = 16, Warmup = 20, Draws = 10, Monitor = monitor });

        Assert.All(trap.Answer, known =>
            Assert.All(fit.GetDraws(known.Name), chain => Assert.Equal(known.Mean, chain.Average(), 5 * known.Sd)));
    }

    /// <summary>So short a warm-up leaves only the local moves, of which one must step by 3 and -2 at once.</summary>
    [Fact]
    public void Counts_with_a_weighted_sum_step_together()
    {
        FitResult fit = Model.Parse("model { a ~ dpois(4); b ~ dpois(3); y ~ dnorm(2 * a + 3 * b, 400) }")
            .Fit(new ModelData().WithAssignment("y=18"), new FitOptions { Seed = 1, Threads = 1, Warmup = 90, Draws = 4000 });

        AssertAgrees(fit, Quadrature.Moments<int>(
            [0, 3, 6, 9], a => Poisson.PMFLn(4, a) + Poisson.PMFLn(3, (18 - (2 * a)) / 3), ("a", a => a))[0]);
    }

    /// <summary>
    /// The mean and the mean square about it agree to 5 standard errors, plus a little for the error in those errors and in the
    /// answer. That of the square is estimated from the draws, since these posteriors are far from normal.
    /// </summary>
    private static void AssertAgrees(FitResult fit, Reference known)
    {
        NodeSummary found = fit[known.Name];
        if (found.Sd == 0)
        {
            // A count may keep one value only if fewer than about 5 other values were due among the draws.
            Assert.InRange(double.Hypot(found.Mean - known.Mean, known.Sd), 0, Math.Sqrt(5.0 / (fit.Chains * fit.DrawsPerChain)));
            return;
        }

        double[] squares =
            [.. fit.GetDraws(known.Name).SelectMany(chain => chain).Select(draw => Math.Pow(draw - known.Mean, 2))];
        double variance = known.Sd * known.Sd, ess = double.MinNumber(found.BulkEss, found.TailEss);
        Assert.Equal(known.Mean, found.Mean, (5 * double.Hypot(found.Mcse, known.Error)) + (0.02 * known.Sd));

        // Draws that happen to miss a rare tail understate the squares' spread as much as their mean. So the spread is taken
        // relative to that mean, at the known variance.
        double spread = squares.StandardDeviation() * Math.Max(1, variance / squares.Average());
        Assert.Equal(variance, squares.Average(), (5 * spread / Math.Sqrt(ess)) + (0.04 * variance));
    }

    private FitResult Fit(Trap trap)
    {
        string[] monitor = ["*", .. trap.Answer.Select(known => known.Name.Split('[')[0]).Distinct()];
        FitResult fit = Model.Parse(trap.Text).Fit(trap.Data, new FitOptions { Seed = 1, Threads = 1, Monitor = monitor });
        output.WriteLine($"{fit.Verdict.Trust}. {string.Join(' ', fit.Verdict.Findings)}");
        foreach (var (known, found) in trap.Answer.Select(known => (known, fit[known.Name])))
        {
            output.WriteLine(
                $"{known.Name}: {found.Mean:G4} ± {found.Mcse:G2} for {known.Mean:G4}, sd {found.Sd:G3} for {known.Sd:G3}");
        }

        return fit;
    }
}
