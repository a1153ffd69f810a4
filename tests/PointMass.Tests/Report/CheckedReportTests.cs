using System.Globalization;
using System.Text.RegularExpressions;
using PointMass.Assessment;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Report;
using PointMass.Runs;
using PointMass.Tests.Cli;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Report;

public sealed class CheckedReportTests : IDisposable
{
    private const string Walk = """
        model {
          sd ~ dunif(0, 5); x[1] ~ dnorm(50, 0.1)
          for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], pow(sd, -2)) }
          for (t in 1:length(y)) { y[t] ~ dnorm(x[t], 4) }
        }
        """;

    private const string Flat =
        "model { m ~ dnorm(50, 0.1); sd ~ dunif(0, 19); for (t in 1:length(y)) { y[t] ~ dnorm(m, pow(sd, -2)) } }";

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Each_command_adds_its_part_with_the_figures_that_it_found()
    {
        Run run = Fit("walk", Walk);
        FitResult fit = run.Summarise();
        Assert.Contains("<code>pointmass filter ", Page(run));

        var (filtered, hindcasts, evidence) = (fit.Filter(), fit.Hindcast(last: 3, steps: 2), fit.Evidence());
        _ = (run.Save(filtered), run.Save(hindcasts), run.Save(evidence));
        string page = Page(run);
        string[] parts =
        [
            "Check below that the model suits", "The 40 residuals show nothing wrong", "Residuals of y against time", ">2020<",
            "Quantiles of the residuals of y", "Autocorrelation of the residuals of y", "Filtered and smoothed x",
            $"<td>y<td>2<td>2<td>{Scale.Format(hindcasts.Scores[1].LogScore, 0.001)}", "1 step ahead", "2 steps ahead",
            $"s rho of x is {Scale.Format(hindcasts.MohnsRho["x"], 0.001)}", "x as seen from each origin",
            $"log evidence is {Scale.Format(evidence.LogEvidence, 0.01)}",
        ];
        Assert.All(parts, part => Assert.Contains(part, page));
        Assert.Equal(40, Dots(page, "Residuals of y against time"));
        Assert.Equal(3, Dots(page, "x as seen from each origin"));
        Assert.All(["pointmass filter", "NaN"], part => Assert.DoesNotContain(part, page));

        File.WriteAllText(scratch["walk/residuals.csv"], "variable,mean\ny[1],1\n");
        Assert.Contains("residuals.csv has no column", Assert.Throws<InputException>(() => Page(run)).Message);
    }

    [Fact]
    public void A_wrong_model_is_told_so_at_the_top_and_loses_on_the_page_of_a_comparison()
    {
        var (walk, flat) = (Fit("walk", Walk), Fit("flat", Flat));
        FilterResult filtered = flat.Summarise().Filter();
        flat.Save(filtered);
        Assert.All(["Improve the model", $"<li>{filtered.Findings[0]}"], part => Assert.Contains(part, Page(flat)));

        string[] compare = ["compare", flat.Folder, walk.Folder, "--last", "3"];
        Outcome.OfGood([.. compare, "--no-report"]);
        Assert.False(File.Exists(scratch["flat/compare.html"]));
        Assert.Contains(scratch["flat/compare.html"], Outcome.OfGood(compare).Out);
        Outcome.OfGood([.. compare, "--report", scratch["both.html"]]);
        string page = File.ReadAllText(scratch["both.html"]);
        string[] parts =
            [$"favours {walk.Folder} strongly", "too few to rule out chance", "Running difference", ">2038<", "m ~ dnorm(50"];
        Assert.All(parts, part => Assert.Contains(part, page));
        Outcome.Of([.. compare, "--report", scratch["walk/model.bug"]]).AssertRefused("run's own files");
        Outcome.Of([.. compare, "--report", "a.html", "--no-report"]).AssertRefused("not both");
    }

    [Fact]
    public void A_run_that_was_assessed_along_another_subscript_is_drawn_along_that()
    {
        const string Table = "model { m ~ dnorm(50, 0.1); for (i in 1:4) { for (t in 1:10) { y[i, t] ~ dnorm(m, 0.1) } } }";
        Run run = Fit("table", Table, $"y <- structure(c({string.Join(',', Values(40))}), dim = c(4, 10))", "R");
        foreach (var (along, length) in (ReadOnlySpan<(string, int)>)[("i", 4), ("t", 10)])
        {
            Outcome.OfGood("filter", run.Folder, "--along", along, "--no-report");
            Outcome.OfGood("hindcast", run.Folder, "--along", along, "--last", "1");
            string page = File.ReadAllText(scratch["table/report.html"]);
            var places = Regex.Matches(Plot(page, "Residuals of y against time"), @"M([\d.]+),[\d.]+h0");
            Assert.Equal(length, places.DistinctBy(dot => dot.Groups[1].Value).Count());
            Assert.Equal(length, Dots(page, "Hindcasts of y"));
        }
    }

    [Fact]
    public void Draws_from_the_priors_have_no_residuals()
    {
        string page = Page(Fit("prior", Walk, priorOnly: true));
        Assert.Contains("from the priors alone", page);
        Assert.DoesNotContain("Residuals", page);
    }

    [Theory]
    [InlineData(1, 100_000, true)]
    [InlineData(5000, 10, false)]
    public void Very_many_residuals_make_a_small_section_that_keeps_the_outlier(int rows, int times, bool hasForecasts)
    {
        var model = Model.Parse($"model {{ for (i in 1:{rows}) {{ for (t in 1:{times}) {{ y[i, t] ~ dnorm(0, 1) }} }} }}");
        string zeros = $"y <- structure(c({string.Join(',', new int[rows * times])}), dim = c({rows}, {times}))";
        FitResult other = Fit("other", Flat).Summarise();
        var binding = DataBinding.Of(model.Syntax, ModelData.Load(scratch.Write("y.R", zeros)).Inputs.ToCatalog());
        var fit = new Fitted(model.Syntax, binding.Keep(model.Unroll(binding)), other.Draws, [], along: "t");
        var random = new RandomStream(1);
        List<Residual> residuals = [.. fit.Graph.Find("y")!.Nodes.Select((node, i) =>
            new Residual(fit.Blank(node) with { Mean = hasForecasts ? 0 : double.NaN }, 0)
            {
                Value = i == 0 ? 9 : i == 1 ? double.NaN : random.Normal(),
            })];

        var section = new Markup();
        new ResidualSection(new RunChecks(new(fit)) { Residuals = residuals }).Write(section, "run");
        string page = section.ToString();
        Assert.InRange(page.Length, 5000, 40_000);
        Assert.Contains("y[1,1] is an outlier", page);
        Assert.Contains($"no residual for {residuals[1].Forecast.Name}.", page);
        Assert.Matches(@">[589]</text>", Plot(page, "Quantiles of the residuals of y"));
        Assert.Equal(!hasForecasts, page.Contains("one joint draw"));
    }

    [Fact]
    public void The_quick_check_is_allowed_only_after_a_long_fit()
    {
        static double After(double seconds, int processors, int nodes) =>
            QuickCheck.Allowance(Enumerable.Repeat(new ChainStatus(0, seconds / 2, seconds / 2, []), 4), processors, nodes);
        Assert.Equal((0, 0, 0), (After(1, 4, 200), After(10, 4, 100_000), QuickCheck.Allowance([], 4, 200)));
        Assert.InRange(After(10, 4, 200), 1e8, 3e9);
        Assert.Equal(After(40, 4, 200), After(10, 1, 200));
    }

    [Fact]
    public void The_report_of_a_long_fit_has_residuals_unasked()
    {
        Run run = Fit("flat", Flat);
        FitResult fit = run.Summarise();
        var slow = new FitResult(
            fit.Settings, fit.Draws, fit.Summaries, [.. fit.Statuses.Select(status => status! with { SamplingSeconds = 100 })]);

        string page = File.ReadAllText(run.WriteReport(slow));
        Assert.Equal(40, Dots(page, "Residuals of y against time"));
        Assert.All(["This is a quick check", "Improve the model"], part => Assert.Contains(part, page));
        Assert.False(File.Exists(scratch["flat/residuals.csv"]));
    }

    [Theory]
    [InlineData("nile", "data.csv")]
    [InlineData("panel", "data.json")]
    public void The_quick_check_agrees_with_the_filter_or_gives_nothing(string example, string data)
    {
        FitResult result = Model.Load(Repository.PathOf("examples", example, "model.bug"))
            .Fit(ModelData.Load(Repository.PathOf("examples", example, data)), new FitOptions { Seed = 1, Chains = 2 });
        var (fit, _) = Assessments.Prepare(result, null, null, default);
        Assert.Empty(QuickCheck.Residuals(fit, 1, allowance: 1000, default));

        var (quick, full) = (QuickCheck.Residuals(fit, 1, allowance: 3e9, default), result.Filter().Residuals);
        Assert.Equal(full.Select(own => own.Forecast.Name), quick.Select(own => own.Forecast.Name));
        Assert.InRange(quick.Zip(full, (first, second) => Math.Abs(first.Value - second.Value)).Average(), 0, 0.1);
    }

    private static string Page(Run run) => File.ReadAllText(run.WriteReport(run.Summarise()));

    private static string Plot(string page, string description) =>
        Regex.Match(page, $"aria-label=\"{description}\">.*?</svg>").Value;

    private static int Dots(string page, string description) => Regex.Count(Plot(page, description), "h0");

    private static string[] Values(int count)
    {
        var (random, level) = (new RandomStream(3), 50.0);
        return [.. Enumerable.Range(0, count).Select(_ =>
            ((level += 1.5 * random.Normal()) + (0.5 * random.Normal())).ToString("F2", CultureInfo.InvariantCulture))];
    }

    private Run Fit(string name, string model, string? data = null, string kind = "csv", bool priorOnly = false)
    {
        data ??= "year,y\n" + string.Concat(Values(40).Select((value, i) => $"{2001 + i},{value}\n"));
        var run = Run.Create(
            scratch[name], Model.Parse(model), ModelData.Load(scratch.Write($"{name}.{kind}", data)),
            new FitOptions { Seed = 1, Chains = 2, PriorOnly = priorOnly });
        run.Sample();
        return run;
    }
}
