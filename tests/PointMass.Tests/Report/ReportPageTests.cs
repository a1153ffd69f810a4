using System.Globalization;
using System.Text.RegularExpressions;
using PointMass.Data;
using PointMass.Report;
using PointMass.Tests.Data;

namespace PointMass.Tests.Report;

public sealed class ReportPageTests
{
    private const string Level = """
        model { # </pre><script>
          s ~ dunif(0.5, 1.5)
          for (t in 1:length(y)) { x[t] ~ dnorm(t, 1); y[t] ~ dnorm(x[t], pow(s, -2)) }
        }
        """;

    private static readonly KnownFit Small = new(Level, Sample.Read("<script>,y\n<i>a,1\n<i>b,2\n<i>c,NA\n<i>d,4\n<i>e,50\n"));

    [Fact]
    public void The_verdict_comes_first_and_every_part_follows()
    {
        string page = Small.Render();
        string[] parts = ["class=\"verdict", "Next:", "Posterior of x", "y and its predictive band", "Posterior and prior of s",
            "Trace of s", "Effective sample size of x", "30%<td>20% to 40%", "s ~ dunif(0.5, 1.5)"];
        int[] places = Array.ConvertAll(parts, part => page.IndexOf(part, StringComparison.Ordinal));
        Assert.DoesNotContain(-1, places);
        Assert.Equal(places.Order(), places);
        Assert.Contains("Of 4 observations, 75% lie in their 95% band", page);
    }

    [Fact]
    public void Text_from_users_stays_text()
    {
        string page = Small.Render();
        Assert.All(["<script", "<i>a", "<b>known"], tag => Assert.DoesNotContain(tag, page));
        Assert.All([">&lt;script&gt;</text>", ">&lt;i&gt;a</text>", "&lt;b&gt;known"], text => Assert.Contains(text, page));
    }

    [Fact]
    public void The_page_is_the_same_in_any_culture()
    {
        var (usual, expected) = (CultureInfo.CurrentCulture, Small.Render());
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (odd.NumberFormat.NumberDecimalSeparator, odd.NumberFormat.NegativeSign) = (",", "~");
        CultureInfo.CurrentCulture = odd;
        string actual = Small.Render();
        CultureInfo.CurrentCulture = usual;
        Assert.Equal(expected, actual);
    }

    [Fact]
    public void Replicated_data_have_the_variance_of_state_and_noise()
    {
        ReportInput input = Small.ToInput();
        int node = input.Graph.Find("y")!.First + 3;
        double[] replicates = new PosteriorSample(input, [node], default).Of(node)!;

        // Var x = 1 and E s^2 = 13/12. Each bound is four standard errors of 1,000 independent draws.
        Assert.Equal(4, replicates.Average(), 0.19);
        Assert.Equal(25.0 / 12, replicates.Average(value => (value - 4) * (value - 4)), 0.4);
    }

    [Fact]
    public void A_multinomial_is_replicated_whole()
    {
        const string Counts = "model { p ~ dunif(0.499, 0.501); for (t in 1:2) { y[t, 1:2] ~ dmulti(c(p, 1 - p), 100) } }";
        ReportInput input = new KnownFit(Counts, Sample.Read("90,10\n80,20\n", "y=counts.csv")).ToInput();
        int last = input.Graph.Find("y")!.First + 3;
        double[] replicates = new PosteriorSample(input, [last], default).Of(last)!;

        // Given the first count, the last would always be 20. Each bound is four standard errors of 1,000 draws.
        Assert.Equal(50, replicates.Average(), 0.64);
        Assert.Equal(25, replicates.Average(value => (value - 50) * (value - 50)), 4.5);
    }

    [Fact]
    public void A_run_with_few_monitors_says_what_it_cannot_show()
    {
        string page = (Small with { Monitor = ["s"] }).Render();
        Assert.All(["No plot of x:", "No plot of y:", "Trace of s"], part => Assert.Contains(part, page));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    public void An_unfinished_run_is_told_to_resume(int draws)
    {
        string page = (Small with { Draws = draws, PlannedDraws = 1000 }).Render();
        Assert.Contains("<code>pointmass resume run</code>", page);
        Assert.DoesNotContain("NaN", page);
    }

    [Fact]
    public void A_forecast_extends_the_plot_of_its_own_variable()
    {
        string path = Path.GetTempFileName();
        File.WriteAllText(path, "variable,step,mean,sd,q2.5,q25,q50,q75,q97.5\nx[6],1,6,1,4,5,6,7,8\nx[7],2,7,1,5,6,7,8,9\n");
        string page = (Small with { Forecast = ForecastFile.Read(path) }).Render();
        File.Delete(path);
        Assert.Single(Regex.Matches(page, "class=\"outer future\" d=\"M"));
    }

    [Theory]
    [InlineData("w[t] ~ dbern(0.5); x[t] ~ dnorm(10 * w[t], 1)", "At 20 steps the draws have separate modes")]
    [InlineData("x[t] ~ dcat(c(1, 2, 3))", "Probability of each value of x")]
    [InlineData("x[t] ~ dpois(pow(10, t / 2))", "log scale")]
    [InlineData("r[t] ~ dnorm(0, 1); x[t] <- r[t] + t", "Posterior of x")]
    public void A_state_is_drawn_in_the_way_that_suits_it(string state, string expected)
    {
        var data = Sample.Read("y <- 1:20", "data.R");
        Assert.Contains(
            expected, new KnownFit($"model {{ for (t in 1:20) {{ {state}; y[t] ~ dnorm(x[t], 1) }} }}", data).Render());
    }

    [Theory]
    [InlineData(1, 100_000, "all 100,000 steps")]
    [InlineData(300, 100, "one of 300 series, from the top down. Neighbouring cells are averaged")]
    public void Long_series_and_wide_panels_stay_small(int sites, int steps, string expected)
    {
        var data = new DataCatalog();
        data.Add(new DataArray("y", [sites, steps], [.. Enumerable.Range(0, sites * steps).Select(at => Math.Sin(at))], "test"));
        string page = new KnownFit(
            $"model {{ for (i in 1:{sites}) {{ for (t in 1:{steps}) {{ x[i, t] ~ dnorm(0, 1); y[i, t] ~ "
            + $"dnorm(x[i, t], 1) }} }} }}", data)
        {
            Draws = 10,
        }.Render();
        Assert.Contains(expected, page);
        Assert.InRange(page.Length, 0, 1 << 20);
    }

    [Fact]
    public void A_field_is_a_heat_map_that_a_forecast_continues()
    {
        var data = new DataCatalog();
        data.Add(new DataArray("y", [15, 6], [.. Enumerable.Range(0, 90).Select(at => Math.Sin(at))], "test"));
        string page = new KnownFit(
            "model { for (i in 1:15) { for (t in 1:6) { x[i, t] ~ dnorm(9 * (i == 1) * (t == 2), 1)\n"
            + "y[i, t] ~ dnorm(x[i, t], 1) } } }",
            data)
        {
            Forecast = Enumerable.Range(1, 15).ToDictionary(i => $"x[{i},7]", _ => new Band(-2, -1, 0, 1, 2)),
        }.Render();

        // The one high cell is in the top row, and is the second of seven.
        var cell = Regex.Match(page, """class="above8" d="M([\d.]+),8H([\d.]+)V[\d.]+H[\d.]+z"/>""");
        double[] sides = [.. cell.Groups.Values.Skip(1).Select(side => double.Parse(side.Value, CultureInfo.InvariantCulture))];
        Assert.Equal(6, (946 - sides[0]) / (sides[1] - sides[0]), 0.01);
        Assert.All(["Median of x", "Width of the 95% interval of x", "right of the dashed line", "the first 4 of 15 series"],
            text => Assert.Contains(text, page));
        Assert.DoesNotContain("Posterior of x", page);
    }

    [Fact]
    public void Hundreds_of_parameters_stay_small()
    {
        string priors = string.Concat(Enumerable.Range(1, 300).Select(number => $"a{number} ~ dnorm(0, 1)\n"));
        string page = new KnownFit($"model {{ {priors} y ~ dnorm(a1, 1) }}", Sample.Read("y <- 1", "data.R")).Render();
        Assert.Contains("<td>a300<td>", page);
        Assert.InRange(page.Length, 0, 4 << 20);
    }
}
