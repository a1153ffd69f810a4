using System.Diagnostics;
using PointMass.Numerics;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Cli;

/// <summary>The tool in a process of its own, ended from outside.</summary>
public sealed class KillTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void After_a_kill_at_any_moment_resume_gives_the_draws_of_an_unbroken_run()
    {
        Outcome.OfGood(Fit("whole"));
        string[] expected = ScratchFolder.DrawsOf(scratch["whole"]);
        long bytes = Written("whole");
        var random = new RandomStream(1);
        for (int trial = 0; trial < 20; trial++)
        {
            // The moment is set by the output so far, not by the clock; a threshold of nothing falls in the first warm-up.
            string name = $"{trial}";
            double threshold = bytes * ((1.2 * random.Uniform()) - 0.2);
            using (Process fit = Start(Fit(name)))
            {
                WaitUntil(fit, () => File.Exists(scratch[$"{name}/run.json"]) && Written(name) >= threshold);
                fit.Kill();
                fit.WaitForExit();
            }

            Outcome.OfGood("resume", scratch[name], "--no-report");
            Assert.Equal(expected, ScratchFolder.DrawsOf(scratch[name]));
        }
    }

    [Fact]
    public void A_running_chain_can_be_read_but_not_taken()
    {
        using Process fit = Start([.. Fit("run", draws: 100_000_000)]);
        try
        {
            WaitUntil(fit, () => File.Exists(scratch["run/run.json"]) && Written("run") > 100_000);
            Outcome.Of("resume", scratch["run"]).AssertRefused("another process");
            Outcome.Of([.. Fit("run"), "--overwrite"]).AssertRefused("another process");
            Assert.Contains("unfinished", Outcome.OfGood("summary", scratch["run"]).Out, StringComparison.Ordinal);
        }
        finally
        {
            fit.Kill();
            fit.WaitForExit();
        }
    }

    private static Process Start(string[] arguments) => Process.Start(Outcome.ToolProcess(arguments))!;

    private static void WaitUntil(Process process, Func<bool> condition)
    {
        while (!condition() && !process.WaitForExit(2))
        {
        }
    }

    private long Written(string name) => new DirectoryInfo(scratch[name]).GetFiles("chain-?.csv").Sum(file => file.Length);

    private string[] Fit(string name, int draws = 8000) =>
    [
        "fit", .. Outcome.Example("four-steps"), "--out", scratch[name], "--seed", "3", "--warmup", "200", "--chains", "2",
        "--threads", "1", "--draws", $"{draws}", "--quiet", "--no-report",
    ];
}
