using PointMass.Graph;
using PointMass.Runs;
using PointMass.Tests.Data;

namespace PointMass.Tests.Runs;

public sealed class StartingValueTests
{
    private static readonly NodeGraph Counts =
        Model.Parse("model { N ~ dpois(9); n ~ dbin(0.5, N); rate ~ dexp(1); y ~ dpois(rate * n) }")
            .Unroll(Sample.Read("y\n3\n"));

    [Fact]
    public void Another_case_serves_only_if_the_model_has_no_such_name()
    {
        double[] values = StartingValues.Bind(Counts, Sample.Read("n,RATE\n4,2\n"));

        Assert.Equal([double.NaN, 4, 2], ((string[])["N", "n", "rate"]).Select(name => values[Counts.Find(name)!.First]));
    }
}
