using PointMass.Graph;

namespace PointMass.Tests.Graph;

public class ExpressionTests
{
    public const string Data = "n=4; x=10,20,30,40,50,60; M=2x3:1,2,3,4,5,6; S=3x3:4,1,0.5,1,3,-1,0.5,-1,2; u=3,1,1,2";

    /// <summary>Expressions and what JAGS makes of them.</summary>
    public static TheoryData<string, string> Shared { get; } = new()
    {
        { "-2^2", "-4" },
        { "2^3^2", "512" },
        { "2^-1 + 2**3", "8.5" },
        { "7 - 2 - 1 + 8 / 4 / 2", "5" },
        { "1.e1 + .5 + 1.0E-1", "10.6" },
        { "1:n-1", "0,1,2,3" },
        { "1:2*(n-1)", "3,6" },
        { "-1:2", "-1,0,1,2" },
        { "x[2:n-1]", "10,20,30" },
        { "x[1:2*(n-1)]", "30,60" },
        { "x[u]", "30,10,10,20" },
        { "x[u[u[4]]]", "10" },
        { "n[1]", "4" },
        { "M[2, ]", "2,4,6" },
        { "M[, 2:3]", "3,4,5,6" },
        { "M[1, ] * M[2, ] + 1", "3,13,31" },
        { "c(n > 3, n >= 5, n < 4, n <= 4, n == 4, n != 4)", "1,0,0,1,1,0" },
        { "c(1 == 1 || 0 && 0, 1 && 0)", "1,0" },
        { "ifelse(x > 30, 1, x)", "10,20,30,1,1,1" },
        { "step(u - 2) + equals(u, 1)", "1,1,1,1" },
        { "c(sum(x, M), prod(u), mean(x), max(x, 3, M), min(u))", "231,6,35,60,1" },
        { "c(0 * log(0), log(n - 4) * 0)", "0,0" },
        { "c(dround(25, -1), dround(35, -1), dround(1.234, 2), dinterval(25, x))", "20,40,1.23,2" },
        { "dsum(x[1:2], u[1:2], u[3:4])", "14,23" },
        { "c(exp(logdensity.cat(2, c(1, 3))), exp(logdensity.multi(c(1, 2), c(1, 3), 3)))", "0.75,0.421875" },
        { "exp(logdensity.dirch(c(0.3, 0.7), c(2, 3)))", "1.764" },
        { "logdensity.mnorm(u[1:3], M[1, ], S) - logdensity.mnorm(u[1:3], u[1:3], S)", "-14" },
        { "sd(x[1:3])", "10" },
        { "inprod(M[1, ], x[1:3])", "220" },
        { "2 * M %*% x[1:3]", "440,560" },
        { "x[1:2] %*% M", "50,110,170" },
        { "u %*% u", "15" },
        { "M %*% t(M)", "35,44,44,56" },
        { "t(M)", "1,3,5,2,4,6" },
        { "inverse(S) * 16.25", "5,-2.5,-2.5,-2.5,7.75,4.5,-2.5,4.5,11" },
        { "exp(logdet(S))", "16.25" },
        { "c(dim(M), dim(x), dim(n), length(M), length(M[1, ]))", "2,3,6,1,6,3" },
        { "c(rep(x[1:2], 2), rep(x[1:2], c(1, 2)))", "10,20,10,20,10,20,20" },
        { "c(sort(u), rank(u), order(u))", "1,1,2,3,4,1,2,3,2,3,4,1" },
        { "c(interp.lin(25, x, x * x), interp.lin(0, x, x), interp.lin(99, x, x))", "650,10,60" },
    };

    [Theory]
    [MemberData(nameof(Shared))]
    [InlineData("c(7 %% 2, -7 %/% 2, !0, !n == 4, +1, 5L, TRUE & FALSE | TRUE)", "1,-4,1,0,1,5,1")]
    [InlineData("(M %*% x[1:3])[2, 1] + dim(M)[2]", "283")]
    [InlineData("x[1:2] %*% t(x[1:2])", "100,200,200,400")]
    [InlineData("c(diag(2), diag(u[1:2]), diag(S))", "1,0,0,1,3,0,0,1,4,3,2")]
    [InlineData("inverse(M[, 1:2] - 1)", "-1.5,0.5,1,0")]
    [InlineData("t(chol(S)) %*% chol(S) - S + chol(S)[2, 1]", "0,0,0,0,0,0,0,0,0")]
    [InlineData("c(solve(S, S %*% u[1:3]), asCol(u[1:2]) %*% asRow(u[3:4]))", "3,1,1,3,1,6,2")]
    [InlineData("1 + if (n > 9) x[n + 9] else 2", "3")]
    [InlineData("ifelse(n > 9, x[n + 9], 0)", "0")]
    public void An_expression_of_data_is_a_constant(string expression, string expected)
    {
        var graph = TestModel.Unroll($"a <- {expression}", Data);

        Assert.All(graph.Nodes, node => Assert.Equal(NodeKind.Fixed, node.Kind));
        Assert.Equal(TestModel.Numbers(expected), graph.Of("a", graph.KnownValues()), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [MemberData(nameof(Shared))]
    public void An_expression_of_unknowns_has_the_same_value(string expression, string expected)
    {
        var graph = TestModel.Unroll(
            $$"""
            a <- {{expression}}
            for (i in 1:6) { x[i] ~ dnorm(0, 1) }
            for (i in 1:4) { u[i] ~ dpois(1) }
            for (j in 1:3) { for (i in 1:2) { M[i, j] ~ dnorm(0, 1) } for (i in 1:3) { S[i, j] ~ dnorm(0, 1) } }
            """,
            "n=4");

        Assert.Equal(TestModel.Numbers(expected), graph.Of("a", graph.At(Data[4..])), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData("z=1; w=3", "5,1,3,5")]
    [InlineData("z=2; w=1", "2,2,4,6")]
    [InlineData("z=2; w=4", "NA,2,4,6")]
    [InlineData("z=0; w=1", "NA,NA,NA,NA")]
    [InlineData("z=1.5; w=1", "NA,NA,NA,NA")]
    public void An_unknown_subscript_picks_its_element_or_gives_NaN(string unknowns, string expected)
    {
        var graph = TestModel.Unroll("z ~ dpois(1); w ~ dpois(1); a <- c(M[z, w], M[z, 1:3])", Data);

        Assert.Equal(TestModel.Numbers(expected), graph.Of("a", graph.At(unknowns)));
    }

    [Fact]
    public void The_zeros_of_a_transition_matrix_leave_no_link()
    {
        var graph = TestModel.Unroll("x[1] ~ dnorm(0, 1); x[2] ~ dnorm(0, 1); next[1:2] <- G %*% x", "G=2x2:1,0,1,1");

        Assert.Equal(["x[1]", "x[2]"], graph.ParentsOf("next[1]"));
        Assert.Equal(["x[2]"], graph.ParentsOf("next[2]"));
    }
}
