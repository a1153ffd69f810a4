using System.Diagnostics;
using PointMass.Tests.Cli;
using PointMass.Tests.Runs;

namespace PointMass.Tests.Outside;

[Trait("Needs", "R")]
public sealed class LooTests
{
    [Fact]
    public void Loo_and_posterior_read_the_pointwise_files_and_agree_with_Rs_densities()
    {
        using var scratch = new ScratchFolder();
        var (vans, run) = (Outcome.Example("vans"), scratch["run"]);
        Outcome.OfGood(["fit", .. vans, "--out", run, "--seed", "1", "--draws", "250", "--no-report"]);
        Outcome.OfGood("loglik", run);
        Outcome.OfGood("predictive", run);

        string[] arguments = [Repository.PathOf("tests", "PointMass.Tests", "Outside", "read-loo.R"), run, vans[1]];
        using var r = Process.Start(new ProcessStartInfo("Rscript", arguments) { RedirectStandardError = true })!;
        Assert.Contains("agreed on 192 observations", r.StandardError.ReadToEnd());
    }
}
