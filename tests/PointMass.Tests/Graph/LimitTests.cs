namespace PointMass.Tests.Graph;

/// <summary>Memory allocated stands in for time here, because it is the same on every machine.</summary>
public class LimitTests
{
    public static TheoryData<string, string> Refused { get; } = new()
    {
        { "for (i in 1:1e12) x[i] ~ dnorm(0, 1)", "the range 1:1000000000000 is too large" },
        { "for (i in 1:1e6) for (j in 1:1e6) x[i, j] <- 0", "the loops here run too many times" },
        { "for (i in 1:1e6) for (j in 1:i) x[i, j] <- 0", "the loops here run too many times" },
        { "for (i in 1:1e6) for (j in 1:1e6) { }", "the loops here run too many times" },
        { "for (i in 1:1.5e7) x[i] <- 0; for (i in 1:1.5e7) z[i] <- 0", "the loops here run too many times" },
        { "x[1e15] <- 0", "'x' makes the model too large" },
        { "x[1e6, 1e6, 1e6] <- 0", "'x' makes the model too large" },
        { "var x[1e6, 1e6]; model { x[1, 1] <- 0 }", "'x' makes the model too large" },
        { "x[1:1e7] <- 0", "array operations are too large" },
        { "a <- sum(1:1e7)", "array operations are too large" },
        { "a <- rep(1, 1e300)", "array operations are too large" },
        { "a <- diag(1e5)", "array operations are too large" },
        { "a <- (1:1e4) %*% t(1:1e4)", "array operations are too large" },
        { "for (i in 1:1e4) a[i] <- sum((1:1e5) * i)", "array operations are too large" },
        { "a <- inverse(diag(1001))", "inverse is given a matrix of 1001 rows, and the limit is 1,000" },
        { "a <- inverse(inverse(inverse(inverse(inverse(1)))))", "matrix decompositions nest more than 4 deep" },
    };

    [Theory]
    [MemberData(nameof(Refused))]
    public void A_model_beyond_a_limit_is_refused_in_little_memory(string model, string cause) => AssertRefused(model, cause);

    [Theory]
    [InlineData("a <- ", "(", 100_000, "nests more than 250")]
    [InlineData("a <- ", "-", 100_000, "nests more than 250")]
    [InlineData("a <- ", "x[", 100_000, "nests more than 250")]
    [InlineData("a <- ", "exp(", 100_000, "nests more than 250")]
    [InlineData("a <- ", "2^", 100_000, "nests more than 250")]
    [InlineData("a <- ", "1+", 100_000, "nests more than 250")]
    [InlineData("", "for (i in 1:2) ", 100_000, "loops nest more than 50 deep")]
    [InlineData("", "for (i in 1:2) ", 49, "the loops here run too many times")]
    [InlineData("a <- x[", "1,", 20, "at most 16 subscripts")]
    [InlineData("", "a", 1000, "at most 200 characters")]
    [InlineData("", ";", 1_000_000, "more than 1,000,000 names, numbers and symbols")]
    [InlineData("", " ", 4_000_000, "more than 4,000,000 characters")]
    public void Text_beyond_a_limit_is_refused_in_little_memory(string start, string repeated, int times, string cause) =>
        AssertRefused(start + string.Concat(Enumerable.Repeat(repeated, times)) + (start.EndsWith('[') ? "1]" : "z <- 1"), cause);

    [Fact]
    public void The_deepest_models_allowed_fit_a_small_stack()
    {
        string nested = string.Concat(Enumerable.Repeat("exp(", 245)) + "x[1]" + new string(')', 245);
        int count = 0;
        var thread = new Thread(
            () => count = TestModel.Unroll(
                $"a <- {nested}; for (t in 1:49999) x[t] <- x[t + 1] + 1; x[50000] ~ dnorm(0, 1)").Order.Length,
            maxStackSize: 512 * 1024);

        thread.Start();
        thread.Join();

        Assert.Equal(50_001, count);
    }

    private static void AssertRefused(string model, string cause)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        string message = Assert.Throws<InputException>(() => TestModel.Unroll(model)).Message;

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 150_000_000);
        Assert.Matches(@"^m\.bug:\d+:\d+: ", message);
        Assert.True(message.Contains(cause, StringComparison.Ordinal), message);
    }
}
