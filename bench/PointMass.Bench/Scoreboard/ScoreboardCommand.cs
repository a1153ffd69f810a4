using PointMass.Sampling;
using PointMass.Switches;
using PointMass.Tests;

namespace PointMass.Bench.Scoreboard;

/// <summary>Fits the cases, and compares them with the committed table. See docs/performance.md.</summary>
internal static class ScoreboardCommand
{
    public const string Usage = "[--slice] [--seeds N] [--off A,B] [--table FILE] [--write] [CASE...]";

    /// <summary>A fit is given up at this many times the work that the table has for it.</summary>
    public const double MostWorkInTables = 6;

    /// <summary>Fails on a wrong fit or a loss, unless it is writing the table.</summary>
    public static int Run(string[] given)
    {
        var arguments = new Arguments(given);
        var (isSlice, writes) = (arguments.TakeFlag("--slice"), arguments.TakeFlag("--write"));
        string path = arguments.TakeText("--table") ?? Score.Committed;
        if (arguments.TakeCount("--seeds", isSlice ? 3 : 5) is not (>= 1 and int seeds)
            || MechanismsIn(arguments.TakeText("--off")?.Split(',') ?? []) is not { } off
            || CasesIn(isSlice ? File.ReadAllLines(Repository.PathOf("bench", "slice.txt")) : arguments.Names) is not { } cases)
        {
            Console.Error.WriteLine($"scoreboard takes {Usage}");
            return 2;
        }

        var (table, ratios, speeds, losses) = (Score.Read(path), new List<double>(), new List<double>(), new List<string>());
        MarkdownTable.Start(
            $"Default fits from {seeds} seeds",
            "Case", "Right, flagged, failed, wrong", "Error", "ESS a billion", "To the table", "Warm-up", "Billions a second",
                "Mix");
        foreach (var subject in cases)
        {
            var earlier = table.GetValueOrDefault(subject.Name);
            double mostWork = writes || earlier is null ? double.MaxValue : MostWorkInTables * 1e9 * earlier.Work;
            Attempt[] fits = [.. Enumerable.Range(1, seeds)
                .Select(seed => Attempt.Run(subject, seed, new SamplerSetup { Switches = new(off) }, mostWork))];
            var score = table[subject.Name] = Score.Of(subject.Name, fits);
            ratios.Add(score.Rate / earlier?.Rate ?? double.NaN);
            speeds.Add(seeds * score.Work / fits.Sum(fit => fit.CpuSeconds));
            losses.AddRange(score.LossSince(earlier) is { } loss ? [$"{subject.Name} ({loss})"] : []);
            MarkdownTable.Row(
                subject.Name, string.Join(", ", score.Counts), $"{score.Error:F2}", MarkdownTable.Rounded(score.Rate),
                MarkdownTable.Rounded(ratios[^1]), $"{score.WarmupShare:P0}", MarkdownTable.Rounded(speeds[^1]), score.Mix);
            if (writes)
            {
                Score.Write(path, table.Values.IntersectBy(Case.All.Select(known => known.Name), row => row.Case));
            }
        }

        speeds.Sort();
        Console.WriteLine(
            $"\nTo the table: {GeometricMean(ratios):F2} in geometric mean. Billions of work a CPU second: "
            + $"{speeds[speeds.Count / 10]:F1} to {speeds[speeds.Count * 9 / 10]:F1} on four cases in five.");
        Console.WriteLine(losses is [] ? "No losses." : $"Losses: {string.Join(", ", losses)}.");
        return losses is [] || writes ? 0 : 1;
    }

    public static double GeometricMean(IEnumerable<double> ratios) =>
        Math.Exp(ratios.Where(double.IsFinite).Select(ratio => Math.Log(ratio)).DefaultIfEmpty(double.NaN).Average());

    /// <summary>Null, after a message, if a name is unknown.</summary>
    public static Mechanism[]? MechanismsIn(IEnumerable<string> names) =>
        Named(Enum.GetValues<Mechanism>(), mechanism => mechanism.ToString(), [.. names]);

    private static Case[]? CasesIn(IReadOnlyList<string> names) =>
        names.Count == 0 ? Case.All : Named(Case.All, subject => subject.Name, names);

    private static T[]? Named<T>(T[] all, Func<T, string> nameOf, IReadOnlyList<string> names)
    {
        if (names.Except(all.Select(nameOf)).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine($"'{unknown}' is not one of: {string.Join(", ", all.Select(nameOf))}");
            return null;
        }

        return [.. names.Select(name => all.First(item => nameOf(item) == name))];
    }
}
