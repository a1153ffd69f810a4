using System.Diagnostics;
using System.Globalization;
using PointMass.Tests.Cli;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Outside;

[Trait("Needs", "R")]
public sealed class RunInRTests
{
    [Fact]
    public async Task Rstan_posterior_and_coda_read_an_extended_run_and_give_its_summary()
    {
        using var scratch = new ScratchFolder();
        string model = scratch.Write("model.bug", """
            model {
              sigma.y ~ dunif(0.1, 3)
              count ~ dpois(3)
              for (i in 1:2) {
                x[i, 1] ~ dnorm(count, 1)
                for (t in 2:3) { x[i, t] ~ dnorm(x[i, t - 1], 1) }
              }
              for (t in 2:3) { gap[t] ~ dnorm(0, 1) }
              for (t in 1:3) { y[t] ~ dnorm(x[1, t] + x[2, t], pow(sigma.y, -2)) }
            }
            """);
        string run = scratch["run"];
        Outcome.OfGood(
            "fit", model, "--set", "y=c(5,7,6)", "--out", run, "--seed", "1", "--draws", "200", "--thin", "2", "--no-report");
        Outcome.OfGood("resume", run, "--draws", "501", "--no-report");
        Outcome.OfGood("export", run, "--format", "table");
        Outcome.OfGood("export", run, "--format", "coda");

        string script = Repository.PathOf("tests", "PointMass.Tests", "Outside", "read-run.R");
        using Process r = Process.Start(
            new ProcessStartInfo("Rscript", [script, run]) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        string[] streams = await Task.WhenAll(r.StandardOutput.ReadToEndAsync(), r.StandardError.ReadToEndAsync());
        await r.WaitForExitAsync();

        Assert.True(r.ExitCode == 0, streams[1]);
        string[][] lines = [.. streams[0].Trim().Split('\n').Select(line => line.Split(' '))];
        Assert.Equal(["rstan 10", "posterior 10", "coda 10"], lines.Select(line => $"{line[0]} {line[1]}"));
        Assert.All(lines, line => Assert.InRange(double.Parse(line[2], CultureInfo.InvariantCulture), 0, 1e-6));
    }
}
