using System.Diagnostics;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Outside;

[Trait("Needs", "JAGS")]
public sealed class ExpressionsInJagsTests
{
    [Fact]
    public void JAGS_gives_the_values_that_the_expression_tests_expect()
    {
        string[] expressions = [.. ExpressionTests.Shared.Select(row => (string)row[0])];
        string script = Repository.PathOf("tests", "PointMass.Tests", "Outside", "evaluate-in-jags.R");
        var start = new ProcessStartInfo("Rscript", [script, ExpressionTests.Data]) { RedirectStandardOutput = true };
        Array.ForEach(expressions, expression => start.ArgumentList.Add($"a <- {expression}"));

        using var jags = Process.Start(start)!;
        string[] answers = jags.StandardOutput.ReadToEnd().Trim().Split('\n');

        Assert.Equal(ExpressionTests.Shared.Select(row => (string)row[1]), answers.Select(answer => answer.Trim()));
    }
}
