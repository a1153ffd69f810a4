namespace PointMass.Tests.Moves;

public sealed class BlockMoveTests
{
    private static readonly Dictionary<string, PmpmhSampler> Settings = new()
    {
        ["default"] = new(),
        ["whole path"] = new() { Block = 0, Cells = 6, Span = 3 },
        ["single states, wide tails"] = new() { Block = 1, Cells = 3, Span = 1, TailScale = 2 },
        ["the paper's choices"] = new() { Block = 2, Cells = 5, Span = 3, Floor = 0.01, OuterQuantile = 0.1 },
        ["growing span"] =
            new() { Block = 2, Overlap = 0, Cells = 5, Span = 1.5, SpanGrowth = SpanGrowth.Linear, CountLengthTwice = false },
        ["data"] = new() { Grid = GridKind.Data, Centre = "y", Block = 2, Cells = 7 },
        ["equal, with quadrature"] = new() { Grid = GridKind.Equal, Centre = "y", Block = 2, Cells = 5, Span = 4, Nodes = 2 },
        ["equal, one table"] = new() { Grid = GridKind.Equal, Centre = "y", Block = 0, Cells = 12, Span = 6 },
    };

    public static IEnumerable<object[]> Cases =>
        from model in new[] { "real", "counts" }
        from settings in Settings.Keys
        select new object[] { model, settings };

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_block_move_keeps_the_posterior(string model, string settings) => AssertInvariant(model, Settings[settings]);

    [Fact]
    public void A_span_may_follow_a_parameter() => AssertInvariant("real", new() { Span = 3, SpanFactor = "sigma" });

    private static void AssertInvariant(string model, PmpmhSampler settings)
    {
        var rig = new InvarianceRig(model, settings);
        Assert.NotEmpty(rig.Offered("block"));
        foreach (var move in rig.Offered("block"))
        {
            rig.AssertInvariant(move);
        }
    }
}
