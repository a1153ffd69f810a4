using PointMass.Sampling;
using PointMass.Switches;

namespace PointMass.Bench.Scoreboard;

/// <summary>Turns off each mechanism in turn, fits the cases that use it, and says what they lose.</summary>
internal static class WorthCommand
{
    public const string Usage = "[--table FILE] [--most-cases N] [MECHANISM...]";

    // A case is fitted from one seed, and from the others only if that one was flagged or this much slower.
    private const int Seeds = 3;
    private const double SuspectRatio = 0.75, QuickBillions = 6;

    public static int Run(string[] given)
    {
        var arguments = new Arguments(given);
        var table = Score.Read(arguments.TakeText("--table") ?? Score.Committed);
        if (arguments.TakeCount("--most-cases", int.MaxValue) is not int mostCases
            || ScoreboardCommand.MechanismsIn(arguments.Names) is not { } named)
        {
            Console.Error.WriteLine($"worth takes {Usage}");
            return 2;
        }

        MarkdownTable.Start("ESS for the work with one mechanism off, to that with all on", "Off", "Cases", "Mean", "Missed by");
        foreach (var mechanism in named is [] ? Enum.GetValues<Mechanism>() : named)
        {
            Case[] users =
                Array.FindAll(Case.All, subject => table.GetValueOrDefault(subject.Name)?.Used.Contains(mechanism) == true);

            // A sample is spread over the cases that are quick to fit, if there are enough of those.
            Case[] quick = Array.FindAll(users, subject => table[subject.Name].Work < QuickBillions);
            var (pool, count) = (quick.Length >= mostCases ? quick : users, Math.Min(users.Length, mostCases));
            var results = Enumerable.Range(0, count).Select(i => pool[i * pool.Length / count])
                .Select(subject => Without(mechanism, subject, table[subject.Name])).OrderBy(result => result.Ratio).ToList();
            MarkdownTable.Row(
                $"{mechanism}", count < users.Length ? $"{count} of {users.Length}" : $"{count}",
                MarkdownTable.Rounded(ScoreboardCommand.GeometricMean(results.Select(result => result.Ratio))),
                string.Join(", ", results.Select(result => result.Loss).OfType<string>()));
        }

        return 0;
    }

    private static (double Ratio, string? Loss) Without(Mechanism mechanism, Case subject, Score usual)
    {
        Attempt From(int seed) => Attempt.Run(
            subject, seed, new SamplerSetup { Switches = new(mechanism) }, ScoreboardCommand.MostWorkInTables * 1e9 * usual.Work);

        var first = From(1);
        bool isSuspect = first.Outcome is Outcome.Flagged or Outcome.Wrong || first.Rate < SuspectRatio * usual.Rate;
        bool isPlain = first.Outcome == Outcome.Failed || first.Rate < 0.3 * usual.Rate;
        var score = Score.Of(subject.Name, [first, .. Enumerable.Range(2, isSuspect && !isPlain ? Seeds - 1 : 0).Select(From)]);

        // A fit that was given up has no rate, only a bound on it.
        double ratio = first.Outcome == Outcome.Failed ? 1 / ScoreboardCommand.MostWorkInTables : score.Rate / usual.Rate;
        Console.Error.WriteLine($"{mechanism} off, {subject.Name}: {ratio:G2} ({string.Join(", ", score.Counts)})");
        return (ratio, score.LossSince(usual) switch
        {
            null => null,
            "slower" => $"`{subject.Name}` {MarkdownTable.Rounded(ratio)}",
            var loss => $"`{subject.Name}` {loss}",
        });
    }
}
