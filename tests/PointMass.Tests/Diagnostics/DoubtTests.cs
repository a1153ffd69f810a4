using PointMass.Tests.Runs;

namespace PointMass.Tests.Diagnostics;

/// <summary>What the verdict sees beyond R-hat, each in a real run, and again after that run is reopened and resumed.</summary>
public sealed class DoubtTests : IDisposable
{
    private static readonly FitOptions Short = new() { Seed = 1, Chains = 2, Warmup = 300, Draws = 200 };

    private static readonly string Scattered = $"y=c({string.Join(',', Enumerable.Range(0, 30).Select(i => 900 + (7 * i)))})";

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>The modes at ±5 are 10 log units apart, and so short a warm-up leaves no move between them.</summary>
    [Fact]
    public void Chains_in_different_regions_are_named() => AssertDoubted(
        Model.Parse("model { a ~ dnorm(1, 1); y ~ dnorm(a * a, 100) }"),
        Given("y=25"),
        Short with { Warmup = 50, InitialByChain = [Given("a=5"), Given("a=-5")] },
        "different regions",
        "in chain 2, and 5");

    /// <summary>The spike at 8 is e^10 times as high as the mode at 0, and has e^-30 of its mass.</summary>
    [Fact]
    public void A_stranded_chain_is_named_by_its_mass_and_not_by_its_density() => AssertDoubted(
        Model.Parse("""
            model {
              a ~ dnorm(0, 1); gap ~ dnorm(abs(a - 4) - 4, 100)
              for (i in 1:40) { x[i] ~ dnorm(0, ifelse(a > 4, 8, 1)) }
              total ~ dnorm(x[1], 1); for (i in 2:40) { y[i - 1] ~ dnorm(x[i], 0.01) }
            }
            """),
        Given("gap=0", "total=0", $"y=c({string.Join(',', new int[39])})"),
        Short with { InitialByChain = [Given("a=8"), Given("a=0")] },
        "chain 1 is stranded",
        "of the mass of chain 2's");

    /// <summary>Whole numbers can match the data exactly, and the density then has no bound as the sd falls.</summary>
    [Fact]
    public void A_chain_at_a_wall_does_not_make_the_others_stranded() => AssertDoubted(
        Model.Parse("model { s ~ dunif(0, 50); for (i in 1:30) { N[i] ~ dpois(1000); y[i] ~ dnorm(N[i], pow(s, -2)) } }"),
        Given(Scattered),
        Short with { InitialByChain = [Given("s=40"), Given("s=1e-13", $"N{Scattered[1..]}")] },
        "It is not clear which region",
        "too small for floating point");

    [Fact]
    public void A_search_that_keeps_finding_modes_says_so() => AssertDoubted(
        Model.Parse("model { for (i in 1:7) { a[i] ~ dnorm(0.01, 0.25); y[i] ~ dnorm(a[i] * a[i], 100) } }"),
        Given("y=c(4,4,4,4,4,4,4)"),
        Short,
        "separate modes",
        "there seem to be more");

    [Theory]
    [InlineData("a ~ dnorm(0.1, 1); y ~ dnorm(a * a, 100)", "The posterior has 2 separate modes")]
    [InlineData("for (i in 1:12) { a[i] ~ dunif(0, 1); b[i] ~ dunif(0, 1) }; y ~ dnorm(inprod(a, b), 1)", "No search for other")]
    public void A_good_verdict_says_what_came_of_the_search(string text, string finding)
    {
        Run.Create(scratch["run"], Model.Parse($"model {{ {text} }}"), Given("y=4"), new() { Seed = 1 }).Sample(threads: 1);
        var verdict = Run.Open(scratch["run"]).Summarise(threads: 1).Verdict;

        Assert.Equal(Trust.Good, verdict.Trust);
        Assert.StartsWith(finding, verdict.Findings[^1], StringComparison.Ordinal);
    }

    /// <summary>A negative a needs z in a sliver about its mode. The Laplace approximation sees only the mode.</summary>
    [Fact]
    public void A_mode_that_a_scan_found_and_no_chain_reached_is_named() => AssertDoubted(
        Model.Parse("""
            model {
              a ~ dnorm(0, 1); z ~ dnorm(0, 1)
              y ~ dnorm(a * a, 100)
              allowed ~ dbern(max(step(a), step(1.0E-5 - abs(z))))
            }
            """),
        Given("y=4", "allowed=1"),
        Short with { Draws = 1000, Initial = Given("a=2") },
        "separate modes",
        "a seems to have a mode of real weight near -2");

    [Fact]
    public void A_wall_is_named_where_the_sampler_cannot_step_around_it() => AssertDoubted(
        Model.Parse("""
            model {
              p ~ dbeta(1, 0.02); found ~ dbin(p, 10)
              x[1] ~ dnorm(0, 1)
              for (t in 2:4) { x[t] ~ dnorm(p * x[t - 1], 1) }
              for (t in 1:4) { y[t] ~ dnorm(x[t], 1) }
            }
            """),
        Given("found=10", "y=c(1,2,1,3)"),
        Short with { Sampler = new ParticleGibbsSampler() },
        "limits of floating point",
        "p comes closer to a bound");

    [Fact]
    public void A_real_that_never_moves_is_named() => AssertDoubted(
        Model.Parse("model { a ~ dnorm(0, 1); b ~ dnorm(0, 1); y ~ dnorm(a + b, 1); pinned ~ dbern(a >= 0.5 && a <= 0.5) }"),
        Given("y=1", "pinned=1"),
        Short with { Initial = Given("a=0.5") },
        "stuck",
        "a never moved");

    /// <summary>So short a warm-up has no search for modes, whose jumps would swap the labels within each chain.</summary>
    [Fact]
    public void Switched_labels_are_recognised()
    {
        string folder = Repository.PathOf("tests", "PointMass.Tests", "Diagnostics", "Labels");
        AssertDoubted(
            Model.Load(Path.Combine(folder, "model.bug")),
            ModelData.Load(Path.Combine(folder, "data.json")),
            Short with { Warmup = 90, InitialByChain = [Given("mu=c(-1,2)", "s=0.5"), Given("mu=c(2,-1)", "s=0.5")] },
            "swapped labels",
            "values of mu");
    }

    [Fact]
    public void A_monitored_value_that_is_not_a_number_is_named_and_keeps_its_rows()
    {
        FitResult fit = AssertDoubted(
            Model.Parse("model { a ~ dnorm(0, 1); y ~ dnorm(a, 1); root <- sqrt(a) }"),
            Given("y=1"),
            Short,
            "not a number",
            "Some values of root");

        double[] Draws(string name) => [.. fit.GetDraws(name).SelectMany(chain => chain)];
        Assert.Equal(Short.Chains * (Short.Draws + 1), Draws("root").Length);
        Assert.Equal(Draws("a").Select(a => a < 0), Draws("root").Select(double.IsNaN));
        Assert.Contains(fit.Summaries, node => node.Name == "root");
    }

    private static ModelData Given(params string[] assignments) =>
        assignments.Aggregate(new ModelData(), (data, assignment) => data.WithAssignment(assignment));

    /// <summary>The resumed run gains one draw, which is too few to find the doubt afresh. Returns that run.</summary>
    private FitResult AssertDoubted(Model model, ModelData data, FitOptions options, string cause, string finding)
    {
        FitResult first = Run.Create(scratch["run"], model, data, options).Sample(threads: 1);
        Run run = Run.Open(scratch["run"]);
        FitResult reopened = run.Summarise(threads: 1);
        run.Extend(options.Draws + 1);
        FitResult resumed = run.Sample(threads: 1);

        Assert.All([first.Verdict, reopened.Verdict, resumed.Verdict], verdict =>
        {
            string said = $"{verdict.Headline} {string.Join(' ', verdict.Findings)}";
            Assert.True(said.Contains(cause, StringComparison.Ordinal) && said.Contains(finding, StringComparison.Ordinal), said);
            Assert.Equal((Trust.Unreliable, null), (verdict.Trust, verdict.SuggestedDraws));
        });
        return resumed;
    }
}
