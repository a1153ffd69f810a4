using System.Diagnostics;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Cli;

public sealed class TutorialTests
{
    private static readonly string[] Blocks = File.ReadAllText(Repository.PathOf("docs", "tutorial.md")).Split("```");

    [Fact]
    public void The_commands_run_and_give_what_the_page_says()
    {
        using var scratch = new ScratchFolder();
        scratch.Write("break.bug", Texts("bugs")[1]);
        scratch.Write("new.csv", Texts("csv")[1]);
        foreach (string command in string.Concat(Texts("sh")).Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            ProcessStartInfo start = Outcome.ToolProcess(command.Split(' ')[1..]);
            start.WorkingDirectory = scratch[""];
            Outcome.Of(start).AssertGood();
        }

        Assert.StartsWith(Texts("csv")[0], File.ReadAllText(scratch["nile/data.csv"]).ReplaceLineEndings("\n"));
        Assert.EndsWith(Texts("bugs")[0], File.ReadAllText(scratch["nile/model.bug"]).ReplaceLineEndings("\n"));
        FitResult fit = Run.Open(scratch["nile-run"]).Summarise();
        Assert.Equal(120, fit["sd_obs"].Mean, 5.0);
        Assert.Equal(45, fit["sd_level"].Mean, 5.0);
        Assert.Matches(@"y\[110\],10,.*,1980\n", File.ReadAllText(scratch["break-run/forecast.csv"]));
        Assert.Empty(fit.Filter().Findings);
        Assert.Equal(6, Comparison.Of([Run.Open(scratch["break-run"]), Run.Open(scratch["nile-run"])]).Runs
            .Sum(run => -run.LogEvidence.Difference), 0.5);
        FitResult updated = Run.Open(scratch["run-1971"]).Summarise();
        Assert.Equal(-260, updated["jump"].Mean, 10.0);
        Assert.Equal("1971", updated["x[101]"].Time);
        Assert.True(File.Exists(scratch["nile-run/report.html"]));
    }

    private static string[] Texts(string language) => [.. Blocks.Select(block => block.ReplaceLineEndings("\n"))
        .Where(block => block.StartsWith(language + "\n", StringComparison.Ordinal))
        .Select(block => block[(language.Length + 1)..])];
}
