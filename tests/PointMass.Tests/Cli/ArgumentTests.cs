using PointMass.Tests.Runs;

namespace PointMass.Tests.Cli;

public sealed class ArgumentTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--chain 2", "There is no option --chain. Did you mean --chains?")]
    [InlineData("--draws many", "--draws takes a whole number, not 'many'")]
    [InlineData("--draws 0", "draws must be at least 1")]
    [InlineData("--thin -1", "must be at least 1, not -1")]
    [InlineData("--threads 0", "threads must be at least 1")]
    [InlineData("--span 1,5", "with a point for decimals")]
    [InlineData("--sampler nuts", "one of auto, pmpmh, pg, pgas")]
    [InlineData("--sampler pg --cells 5", "--cells is an option of --sampler pmpmh")]
    [InlineData("--particles 50", "needs --sampler pg or --sampler pgas")]
    [InlineData("--proposal grid", "--proposal needs --sampler pg or --sampler pgas")]
    [InlineData("--max-draws 5000", "only with a target")]
    [InlineData("--init missing.csv", "missing.csv: there is no such file")]
    [InlineData("--set 12", "NAME=VALUE")]
    [InlineData("--seed", "--seed")]
    public void A_bad_option_is_named_and_leaves_no_folder(string options, string message)
    {
        Outcome.Of(["fit", .. Outcome.Example("four-steps"), "--out", scratch["run"], .. options.Split(' ')]).AssertRefused(
            message);
        Assert.False(Path.Exists(scratch["run"]));
    }

    [Theory]
    [InlineData("summarise", "Did you mean summary?")]
    [InlineData("fit", "MODEL is missing")]
    [InlineData("resume nowhere", "there is no such folder")]
    [InlineData("summary .", "is not a run")]
    [InlineData("export . --format xml", "one of coda, table")]
    [InlineData("example none", "Choose from")]
    public void A_bad_command_is_explained(string line, string message) => Outcome.Of(line.Split(' ')).AssertRefused(message);

    [Theory]
    [InlineData("", "Commands:")]
    [InlineData("fit --help", "pointmass fit <MODEL>")]
    [InlineData("example", "Nile's yearly flow")]
    public void Help_goes_to_standard_output(string line, string text) =>
        Assert.Contains(
            text, Outcome.OfGood(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Out, StringComparison.Ordinal);

    [Fact]
    public void An_example_is_written_but_never_over_a_changed_file()
    {
        Outcome.OfGood("example", "nile", "--out", scratch["nile"]);
        Assert.Equal(
            Outcome.Example("nile").Select(File.ReadAllText),
            [File.ReadAllText(scratch["nile/model.bug"]), File.ReadAllText(scratch["nile/data.csv"])]);

        scratch.Write("nile/model.bug", "mine");
        Outcome.Of("example", "nile", "--out", scratch["nile"]).AssertRefused("is not the example's");
    }

    [Fact]
    public void A_syntax_error_gives_its_place() =>
        Outcome.Of("check", scratch.Write("bad.bug", "model {\n x ~ dnorm(0, 1\n}")).AssertRefused("bad.bug:");
}
