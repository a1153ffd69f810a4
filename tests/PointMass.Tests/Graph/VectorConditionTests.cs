namespace PointMass.Tests.Graph;

/// <summary>A vector's law is invalid as a whole, even where the density needs only some of its components.</summary>
public class VectorConditionTests
{
    // Each pair of these is a valid correlation matrix, and all three are one only for r above 0.62.
    private const string Matrix =
        "S[1, 1:3] <- c(1, 0.9, r); S[2, 1:3] <- c(0.9, 1, 0.9); S[3, 1:3] <- c(r, 0.9, 1); mu <- rep(0, 3)";

    [Theory]
    [InlineData(Matrix + "; y[1:3] ~ dmnorm.vcov(mu, S)", "y=1,0.5,NA")]
    [InlineData(Matrix + "; y[1:3] ~ dmnorm.vcov(mu, S)", "y=1,NA,0.5")]
    [InlineData(Matrix + "; y[1:3] ~ dmnorm(mu, S)", "y=NA,1,NA")]
    [InlineData(Matrix + "; y[1:3] ~ dmt(mu, scale = S, 4)", "y=NA,0.5,1")]
    [InlineData(Matrix + "; x[1:3] ~ dmnorm.vcov(mu, S); y ~ dnorm(x[1], 1)", "y=1")]
    [InlineData("y[1:3] ~ dmulti(c(1, r - 0.62, 2), 5)", "y=2,NA,NA")]
    [InlineData("y[1:3] ~ ddirch(c(1, r - 0.62, 2))", "y=0.2,NA,NA")]
    public void Components_that_no_data_inform_still_have_their_argument_checked(string text, string data)
    {
        var graph = TestModel.Unroll($"r ~ dunif(-1, 1); {text}", data);
        double LogDensity(double r)
        {
            double[] values = Array.ConvertAll(graph.KnownValues(), value => double.IsNaN(value) ? 0.5 : value);
            values[graph.Node("r")] = r;
            graph.Compute(values);
            return graph.Order.Where(node => graph.Informed[node] && graph.Nodes[node].Law is not null).Sum(node =>
                Symbolic.Arithmetic.Possible(Symbolic.ExprWalks.Evaluate(
                    graph.Nodes[node].Law!.LogDensity(values[node], graph.Nodes[node].Arguments), values)));
        }

        Assert.True(graph.Informed[graph.Node("r")]);
        Assert.True(double.IsFinite(LogDensity(0.63)));
        Assert.Equal(double.NegativeInfinity, LogDensity(0.61));
    }

    [Theory]
    [InlineData("r ~ dunif(-1, 1); " + Matrix, "y=2x3:1,1,1,1,1,NA")]
    [InlineData("r ~ dunif(0, 1); mu <- rep(0, 3); for (i in 1:3) { for (j in 1:3) { S[i, j] <- equals(i, j) * r } }",
        "y=2x3:1,1,1,1,NA,NA")]
    public void A_matrix_that_is_checked_elsewhere_or_is_always_valid_gets_no_second_check(string matrix, string data)
    {
        var graph = TestModel.Unroll(matrix + "; for (i in 1:2) { y[i, 1:3] ~ dmnorm.vcov(mu, S) }", data);
        Assert.DoesNotContain(graph.Nodes.SelectMany(node => node.Arguments), argument => argument.Op == Symbolic.Op.Select);
    }
}
