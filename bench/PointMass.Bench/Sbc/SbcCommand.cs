
namespace PointMass.Bench.Sbc;

/// <summary>Simulation-based calibration of the default sampler, from no starting values. See docs/calibration.md.</summary>
internal static class SbcCommand
{
    private const double Level = 0.01;
    private const int MostReplicates = 1_000_000;

    /// <summary>Fails if a fit cannot start, or if a rank test rejects after Bonferroni's correction for all of them.</summary>
    public static int Run(string[] arguments)
    {
        var given = new Arguments(arguments);
        var names = given.Names;
        if (given.TakeCount("--replicates", 200) is not (>= 1 and <= MostReplicates and int replicates)
            || given.TakeCount("--judged", 20) is not int judged
            || !names.TrueForAll(name => Array.Exists(SbcCase.All, subject => subject.Example == name)))
        {
            Console.Error.WriteLine(
                "sbc takes --replicates N, --judged N (how many of them also get a default fit), and any of: "
                + string.Join(", ", SbcCase.All.Select(subject => subject.Example)));
            return 2;
        }

        MarkdownTable.Start(
            $"{replicates} replicates, each {Replicate.Draws} draws thinned by {Replicate.Thin}",
            "Example", "Failed", "Tests", "Least p", "Of", "Corrected", "Good, rough, unreliable", "CPU s", "Moves, %");
        var outcomes = SbcCase.All.Where(subject => names.Count == 0 || names.Contains(subject.Example))
            .Select(subject => Calibrate(subject, replicates, judged)).ToArray();
        RankTest[] tests = [.. outcomes.SelectMany(outcome => outcome.Tests)];
        double corrected = Corrected(tests);
        Console.WriteLine(
            $"\nOf {tests.Length} tests, {tests.Count(test => test.PValue < 0.05)} have p below 0.05. "
            + $"The least p, corrected for all of them, is {corrected:G2}.");
        return corrected >= Level && Array.TrueForAll(outcomes, outcome => outcome.Failures == 0) ? 0 : 1;
    }

    private static (RankTest[] Tests, int Failures) Calibrate(SbcCase subject, int replicates, int judged)
    {
        var (model, before, results) = (subject.LoadModel(), Environment.CpuUsage.TotalTime, new Replicate?[replicates]);
        int firstSeed = 1 + (MostReplicates * Array.IndexOf(SbcCase.All, subject));
        Parallel.For(0, replicates, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, i =>
            results[i] = TryRun(subject, model, firstSeed + i, isJudged: i < judged));
        Replicate[] done = [.. results.OfType<Replicate>()];
        RankTest[] tests =
        [
            .. done.SelectMany(replicate => replicate.Ranks).GroupBy(ranked => ranked.Name, ranked => ranked.Rank)
                .SelectMany(ranks => RankTest.Of(ranks.Key, [.. ranks])),
        ];
        RankTest? worst = tests.MinBy(test => test.PValue);
        var verdicts = Enum.GetValues<Trust>().Select(trust => done.Count(replicate => replicate.DefaultVerdict?.Trust == trust));
        var moves = done.SelectMany(replicate => replicate.Moves).CountBy(name => name).OrderByDescending(move => move.Value);
        MarkdownTable.Row(
            subject.Example, $"{replicates - done.Length}", $"{tests.Length}", $"{worst?.PValue:G2}",
            $"`{worst?.Quantity}`, {worst?.Kind}", $"{Corrected(tests):G2}", string.Join(", ", verdicts),
            MarkdownTable.Rounded((Environment.CpuUsage.TotalTime - before).TotalSeconds),
            string.Join(", ", moves.Select(move => $"{move.Key} {100.0 * move.Value / done.Length:F0}")));
        return (tests, replicates - done.Length);
    }

    /// <summary>Tells standard error of a failure or a verdict that is not good, with the seed that simulates its data.</summary>
    private static Replicate? TryRun(SbcCase subject, Model model, int seed, bool isJudged)
    {
        try
        {
            var replicate = Replicate.Run(subject, model, seed, isJudged);
            if (replicate.DefaultVerdict is { Trust: not Trust.Good } verdict)
            {
                Console.Error.WriteLine($"{subject.Example}, seed {seed}: {verdict.Trust}. {string.Join(' ', verdict.Findings)}");
            }

            return replicate;
        }
        catch (InputException error)
        {
            Console.Error.WriteLine($"{subject.Example}, seed {seed}: {error.Message}");
            return null;
        }
    }

    private static double Corrected(RankTest[] tests) =>
        tests.Select(test => test.PValue * tests.Length).Append(1).Min();
}
