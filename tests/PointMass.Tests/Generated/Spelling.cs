namespace PointMass.Tests.Generated;

/// <summary>
/// Writes a panel of series. Its <c>model</c> choices fix the posterior, and its <c>spelling</c> choices only its wording.
/// </summary>
internal sealed class Spelling(Choices model, Choices? spelling)
{
    private const int Times = 12;

    private readonly int rows = model.Of("rows", 1, 10), size = model.Of("size", 5, 300);
    private readonly int shift = spelling?.Of("shift", 0, 3) ?? 0;

    public string Data =>
        $"y={rows}x{Times}:{string.Join(',', Enumerable.Range(0, rows * Times).Select(i => (size / 2) + (i % 3)))}";

    public string Text
    {
        get
        {
            var (start, step, seen, from) = model.Of<Func<Parts>>("kind", Counts, Survivors, Walk, Flows)();
            string[] loops = Chooses("split loops") ? step : [string.Join("; ", step)];
            List<string> statements =
            [
                "a ~ dunif(0, 1)", "b ~ dunif(0, 2)",
                $"for (i in 1:{rows}) {{ {string.Join("; ", start)} }}",
                .. loops.Select(body => $"for (i in 1:{rows}) {{ for (t in {from}:{Times}) {{ {body} }} }}"),
                $"for (i in 1:{rows}) {{ for (t in 1:{Times}) {{ y[i, t] ~ {seen} }} }}",
            ];
            return string.Join('\n', Chooses("reversed") ? statements.AsEnumerable().Reverse() : statements);
        }
    }

    private bool Chooses(string name) => spelling?.Sometimes(name, onceIn: 2) == true;

    private string At(string array, string time) =>
        Chooses("transposed") ? $"{array}[{time} + {shift}, i]" : $"{array}[i, {time} + {shift}]";

    private string[] First(string array, string law) =>
        !Chooses("alias") ? [$"{At(array, "1")} ~ {law}"]
        : !Chooses("second alias") ? [$"first[i] ~ {law}", $"{At(array, "1")} <- first[i]"]
        : [$"first[i] ~ {law}", "copy[i] <- first[i]", $"{At(array, "1")} <- copy[i]"];

    private Parts Counts() =>
        new(First("N", $"dpois(b * {size})"), [$"{At("N", "t")} ~ dpois(b * {At("N", "t - 1")})"], $"dpois(a * {At("N", "t")})");

    private Parts Walk() =>
        new(First("x", "dnorm(0, 0.01)"), [$"{At("x", "t")} ~ dnorm(a * {At("x", "t - 1")}, b)"], $"dpois(exp({At("x", "t")}))");

    private Parts Survivors() => new(
        First("N", $"dpois({size})"),
        [$"{At("S", "t")} ~ dbin(a, {At("N", "t - 1")})", $"{At("N", "t")} ~ dpois(b + {At("S", "t")})"],
        $"dpois(0.5 * {At("N", "t")})");

    /// <summary>The first stock is an element of its array, or a constant in a step that is written out.</summary>
    private Parts Flows()
    {
        string[] Step(string time, string before) =>
        [
            $"{At("born", time)} ~ dpois(b * {before})",
            $"{At("sold", time)} ~ dbin(a, {before})",
            $"{At("died", time)} ~ dbin(0.1, {before} - {At("sold", time)})",
            $"{At("N", $"{time} + 1")} <- {before} - {At("sold", time)} - {At("died", time)} + {At("born", time)}",
        ];
        var (step, seen) = (Step("t", At("N", "t")), $"dpois(0.5 * {At("N", "t + 1")})");
        return Chooses("written out")
            ? new(Step("1", $"{size}"), step, seen)
            : new([$"{At("N", "1")} <- {size}"], step, seen, From: 1);
    }

    private sealed record Parts(string[] Start, string[] Step, string Seen, int From = 2);
}
