using PointMass.Distributions;
using PointMass.Symbolic;
using static PointMass.Tests.Distributions.Table;

namespace PointMass.Tests.Distributions;

public class NameTests
{
    [Fact]
    public void Functions_match_JAGS() => Assert.All(Read("functions.csv"), row =>
    {
        var function = Functions.Find(row.Name)!;
        Assert.Equal(row.Arguments.Length, function.Arity);
        AssertClose(row.Values[0], function.Apply(Variables(function.Arity)).Evaluate(row.Arguments), 1e-12, row.Line);
    });

    [Fact]
    public void Each_link_is_undone_by_its_inverse() => Assert.All(Functions.LinkNames, link =>
        Assert.Equal(0.3, Functions.InverseLink(link)!.Apply([Functions.Find(link)!.Apply([0.3])]).Value, 1e-14));

    [Theory]
    [InlineData("dnorm", "- sd", "3 2", "3 0.25")]
    [InlineData("dnorm", "var -", "4 3", "3 0.25")]
    [InlineData("dnorm", "tau mean", "4 3", "3 4")]
    [InlineData("dlnorm", "- sdlog", "3 2", "3 0.25")]
    [InlineData("dt", "df sigma mu", "5 2 3", "3 0.25 5")]
    [InlineData("dgamma", "- scale", "3 2", "3 0.5")]
    [InlineData("dgamma", "mean sd", "6 2", "9 1.5")]
    [InlineData("dinvgamma", "- rate", "3 2", "3 0.5")]
    [InlineData("dbeta", "mean sd", "0.25 0.25", "0.5 1.5")]
    [InlineData("dexp", "scale", "4", "0.25")]
    [InlineData("ddexp", "- var", "1 8", "1 0.5")]
    [InlineData("dweibull", "shape scale", "3 2", "3 0.125")]
    [InlineData("dbinom", "size prob", "9 0.5", "0.5 9")]
    public void NIMBLEs_names_become_JAGSs_arguments(string law, string names, string values, string expected)
    {
        LawArgument[] given =
            [.. names.Split(' ').Zip(Numbers(values), (name, x) => new LawArgument(name == "-" ? null : name, [x]))];
        Assert.True(Laws.Find(law)!.TryArrange(given, out var arguments, out _));
        Assert.Equal(Numbers(expected), arguments.Select(argument => argument.Value));

        static double[] Numbers(string text) =>
            System.Text.Json.JsonSerializer.Deserialize<double[]>($"[{text.Replace(' ', ',')}]")!;
    }

    [Fact]
    public void Wrong_arguments_are_explained()
    {
        LawArgument one = new(null, [1]), two = new(null, [1, 2]);
        Assert.Contains("takes 2 arguments, not 1", Problem("dnorm", one));
        Assert.Contains("dnorm(mean, sd)", Problem("dnorm", one, one with { Name = "sigma" }));
        Assert.Contains("(sd, var)", Problem("dnorm", one with { Name = "sd" }, one with { Name = "var" }));
        Assert.Contains("'mean' of dnorm must be one number", Problem("dnorm", two, one));
        Assert.Contains("equally long", Problem("dnormmix", two, two, one));

        static string? Problem(string law, params LawArgument[] given) =>
            Laws.Find(law)!.TryArrange(given, out _, out var problem) ? null : problem;
    }

    [Fact]
    public void Unknown_names_are_not_found()
    {
        Assert.Null(Laws.Find("dnormal"));
        Assert.All(["", "xnorm", "pcat", "logdensity."], name => Assert.Null(Functions.Find(name)));
        Assert.Null(Functions.InverseLink("sqrt"));
    }
}
