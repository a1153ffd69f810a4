using PointMass.Tests.Cli;

namespace PointMass.Tests.Runs;

/// <summary>
/// Run folders as each version of the format wrote them. They are never regenerated: every later release must open them whole.
/// </summary>
public sealed class FormatTests : IDisposable
{
    private static readonly string Formats = Repository.PathOf("tests", "PointMass.Tests", "Runs", "Formats");

    private readonly ScratchFolder scratch = new();

    public static TheoryData<string> Runs =>
        [.. Directory.GetDirectories(Formats).SelectMany(Directory.GetDirectories).Select(run => Path.GetRelativePath(Formats, run))];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Runs))]
    public void An_old_run_is_summarised_reported_exported_and_extended(string name)
    {
        string original = Path.Combine(Formats, name), run = scratch["run"];
        foreach (string file in Directory.GetFiles(original, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(run, Path.GetRelativePath(original, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        FitResult before = Run.Open(run).Summarise();
        string[] first = File.ReadLines(Path.Combine(original, "summary.csv")).ElementAt(1).Split(',');
        Assert.Equal(double.Parse(first[1], System.Globalization.CultureInfo.InvariantCulture), before[first[0]].Mean, 1e-5);
        double[][] kept = before.GetDraws(first[0]);

        Outcome.OfGood("report", run);
        Outcome.OfGood("export", run);
        Outcome.OfGood("resume", run, "--draws", "60", "--quiet");
        double[][] extended = Run.Open(run).Summarise().GetDraws(first[0]);
        Assert.Equal(kept, extended.Select(chain => chain[..20]));
        Assert.All(extended, chain => Assert.InRange(chain[20..].Where(double.IsFinite).Distinct().Count(), 10, 40));
    }
}
