using PointMass.Graph;

namespace PointMass.Tests.Graph;

public class HorizonTests
{
    private const string Walk =
        "x[1] ~ dnorm(0, 1); for (t in 2:END) x[t] ~ dnorm(x[t - 1], 1); for (t in 1:END) y[t] ~ dnorm(x[t], 1)";

    [Theory]
    [InlineData("length(y)", "")]
    [InlineData("n", "")]
    [InlineData("3", "")]
    [InlineData("last", "; last <- 3")]
    [InlineData("last", "; last <- n")]
    [InlineData("last", "; last <- dim(y)[1]; level <- mean(x[])")]
    public void Loops_over_time_go_on_however_their_end_is_written(string end, string more)
    {
        var graph = Extend(Walk.Replace("END", end, StringComparison.Ordinal) + more, "y=1,2,3; n=3").Graph;

        Assert.Equal(["x[4]"], graph.ParentsOf("x[5]"));
        Assert.Equal([1, 2, 3, double.NaN, double.NaN], graph.Of("y", graph.KnownValues()));
    }

    [Fact]
    public void A_panel_grows_along_time_only_and_takes_future_covariates()
    {
        const string Model = """
            for (i in 1:sites) {
              b[i] ~ dnorm(0, 1); x[i, 1] ~ dnorm(0, 1)
              for (t in 1:(years - 1)) x[i, t + 1] ~ dnorm(x[i, t] + b[i] * rain[t], 1)
              for (t in 1:years) y[t, i] ~ dnorm(x[i, t], 1)
            }
            """;
        const string Data = "sites=2; years=3; rain=7,8; y=3x2:1,2,3,4,5,6";
        var fitted = TestModel.Unroll(Model, Data);

        var (graph, nodeOf, _) = Extend(Model, Data, "rain=9,10,11");

        Assert.Equal([2, 5], graph.Find("x")!.Dimensions);
        Assert.Equal([7, 8, 9, 10], graph.Of("rain", graph.KnownValues()));
        Assert.Equal([1, 2, 3, double.NaN, double.NaN, 4, 5, 6, double.NaN, double.NaN], graph.Of("y", graph.KnownValues()));
        Assert.Equal(Enumerable.Range(0, fitted.Nodes.Length).Select(fitted.NameOf), nodeOf.Select(graph.NameOf));
    }

    [Theory]
    [InlineData(
        "for (t in 1:n) z[t] ~ dnorm(x[t] * w[t], 1)", "", "w[4] is used, but it is missing in data.csv and in the future data")]
    [InlineData(
        "for (t in 1:n) z[t] ~ dnorm(x[t] * w[t], 1)",
        "w=2x2:1,2,3,4",
        "'w' is a 2 x 2 matrix, which cannot continue a vector of 3")]
    [InlineData("for (t in 1:n) z[t] ~ dnorm(x[t] * t / n, 1)", "", "the law of z[1] changes when times are added")]
    [InlineData("m <- mean(x); z ~ dnorm(m, 1)", "", "the law of z changes when times are added")]
    [InlineData("a <- x[1:(6 - n)]", "", "'a' changes its shape when times are added")]
    public void A_model_that_cannot_go_on_says_why(string more, string future, string cause)
    {
        string model = $"{Walk.Replace("END", "n", StringComparison.Ordinal)}; {more}";

        Assert.Contains(cause, Assert.Throws<InputException>(() => Extend(model, "n=3; y=1,2,3; w=1,2,3", future)).Message);
    }

    [Fact]
    public void A_model_with_no_loop_has_no_future() =>
        Assert.Contains(
            "no loop of the model can be carried on", Assert.Throws<InputException>(() => Extend("y ~ dexp(1)", "y=1")).Message);

    [Theory]
    [InlineData("a", "t", "A", "T", null, 4, 5)]
    [InlineData("i", "j", "ages", "n.years", null, 4, 5)]
    [InlineData("age", "j", "I", "J", null, 4, 5)]
    [InlineData("i", "j", "I", "J", "j", 4, 5)]
    [InlineData("i", "j", "I", "J", "y[,j]", 4, 5)]
    [InlineData("a", "t", "A", "T", "y[a,]", 6, 3)]
    public void Time_is_the_axis_that_the_model_or_the_user_calls_so(
        string age, string year, string ages, string years, string? along, int rows, int columns) =>
        Assert.Equal([rows, columns], ExtendCohorts(age, year, ages, years, along).Graph.Find("y")!.Dimensions);

    [Theory]
    [InlineData(null, "it is not clear which subscript is time, so the longest is taken")]
    [InlineData("k", "--along 'k' is neither")]
    public void An_axis_in_doubt_is_asked_for(string? along, string cause)
    {
        Horizon Extended() => ExtendCohorts("i", "j", "I", "J", along);
        string message = along is null ? Assert.Single(Extended().Warnings) : Assert.Throws<InputException>(Extended).Message;
        Assert.Contains(cause, message);
        Assert.Contains("--along \"y[i,]\" (4 long) or --along \"y[,j]\" (3 long)", message);
    }

    [Theory]
    [InlineData("for (t in 2:(n + 3)) x[t] ~ dnorm(x[t - 1], 1); for (t in 1:n) y[t] ~ dnorm(x[t], 1)", "x", 7, 4, "2007")]
    [InlineData("for (t in 1:n) { x[t + 1] ~ dnorm(x[t], 1); y[t] ~ dnorm(x[t], 1) }", "x", 5, 2, "2005")]
    [InlineData("for (t in 1:n) { x[t + 1] ~ dnorm(x[t], 1); y[t] ~ dnorm(x[t + 1], 1) }", "x", 5, 1, "2004")]
    [InlineData("for (t in 1:n) { x[t + 1] ~ dnorm(x[t], 1); y[t] ~ dnorm(x[t + 1], 1) }; for (t in 1:(n + 1)) N[t] <- 2 * x[t]",
        "N", 5, 1, "2004")]
    [InlineData("for (t in 1:(n - 1)) { r[t] ~ dnorm(0, 1); x[t + 1] <- x[t] + r[t] }; for (t in 1:n) y[t] ~ dnorm(x[t], 1)", "r",
        3, 1, "2003")]
    public void Steps_count_from_the_last_observation(string loops, string name, int subscript, int step, string time)
    {
        string model = $"x[1] ~ dnorm(0, 1); {loops}";
        const string Data = "n=3; y=1,2,3; year=2001,2002,2003";
        Horizon horizon = Extend(model, Data);
        var labels = new StepLabels(TestModel.Parse(model), TestModel.Unroll(model, Data), horizon.Time, TestModel.Data(Data));
        Assert.Equal((1, "2004", null), labels.Of(horizon.Graph.Find("y")!, [4]));
        Assert.Equal((step, time, null), labels.Of(horizon.Graph.Find(name)!, [subscript]));
    }

    private static Horizon ExtendCohorts(string a, string t, string ages, string years, string? along) => Extend(
        $$"""
        for ({{t}} in 1:{{years}}) n[1, {{t}}] ~ dnorm(8, 1)
        for ({{a}} in 2:{{ages}}) {
          n[{{a}}, 1] ~ dnorm(0, 1)
          for ({{t}} in 2:{{years}}) n[{{a}}, {{t}}] ~ dnorm(n[{{a}} - 1, {{t}} - 1], 1)
        }
        for ({{a}} in 1:{{ages}}) for ({{t}} in 1:{{years}}) y[{{a}}, {{t}}] ~ dnorm(n[{{a}}, {{t}}], 1)
        """,
        $"{ages}=4; {years}=3; y=4x3:1,2,3,4,5,6,7,8,9,10,11,12",
        along: along);

    private static Horizon Extend(string model, string data, string future = "", string? along = null) => Horizon.Extend(
        TestModel.Parse(model), TestModel.Data(data), TestModel.Unroll(model, data), 2, TestModel.Data(future), along);
}
