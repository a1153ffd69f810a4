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
        foreach (string command in Text("sh").Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            ProcessStartInfo start = Outcome.ToolProcess(command.Split(' ')[1..]);
            start.WorkingDirectory = scratch[""];
            Outcome.Of(start).AssertGood();
        }

        Assert.StartsWith(Text("csv"), File.ReadAllText(scratch["nile/data.csv"]).ReplaceLineEndings("\n"));
        Assert.EndsWith(Text("bugs"), File.ReadAllText(scratch["nile/model.bug"]).ReplaceLineEndings("\n"));
        FitResult fit = Run.Open(scratch["nile-run"]).Summarise();
        Assert.Equal(120, fit["sd_obs"].Mean, 5.0);
        Assert.Equal(45, fit["sd_level"].Mean, 5.0);
        Assert.Matches(@"y\[110\],10,.*,1980\n", File.ReadAllText(scratch["nile-run/forecast.csv"]));
        Assert.True(File.Exists(scratch["nile-run/report.html"]));
    }

    private static string Text(string language) => string.Concat(Blocks.Select(block => block.ReplaceLineEndings("\n"))
        .Where(block => block.StartsWith(language + "\n", StringComparison.Ordinal))
        .Select(block => block[(language.Length + 1)..]));
}
