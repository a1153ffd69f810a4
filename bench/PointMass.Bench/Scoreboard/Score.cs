using System.Globalization;
using PointMass.Switches;
using PointMass.Tests;

namespace PointMass.Bench.Scoreboard;

/// <summary>A row of the scoreboard: how one case fared from several seeds.</summary>
/// <param name="Case">Its name.</param>
/// <param name="Counts">The fits of each <see cref="Outcome"/>.</param>
/// <param name="Error">The largest <see cref="Attempt.Error"/> of a fit that was called good.</param>
/// <param name="Rate">The geometric mean of <see cref="Attempt.Rate"/>.</param>
/// <param name="Spread">The standard deviation of its log between seeds.</param>
/// <param name="Work">The mean work of a fit, in billions.</param>
/// <param name="WarmupShare">The share of that which went on starts and warm-up.</param>
/// <param name="Mix">The moves of the final mixes, each with the share of the chains that had it.</param>
/// <param name="Used">The mechanisms that any fit used.</param>
internal sealed record Score(
    string Case, int[] Counts, double Error, double Rate, double Spread, double Work, double WarmupShare, string Mix,
    Mechanism[] Used)
{
    private const string Header = "case,right,flagged,failed,wrong,error,ess_per_billion,spread,billions,warmup_share,mix,used";

    // Five seeds can agree by chance, so no spread counts as less than this. A loss is this many standard errors.
    private const double LeastSpread = 0.12, ErrorsOfLoss = 3.5;

    public static string Committed => Repository.PathOf("bench", "scoreboard.csv");

    public int Seeds => Counts.Sum();

    public int this[Outcome outcome] => Counts[(int)outcome];

    public static Score Of(string name, IReadOnlyList<Attempt> fits)
    {
        double mean = fits.Average(fit => Math.Log(fit.Rate)), chains = fits.Sum(fit => fit.Mixes.Length);
        var moves = fits.SelectMany(fit => fit.Mixes).SelectMany(mix => mix).CountBy(move => move)
            .OrderByDescending(move => move.Value).ThenBy(move => move.Key, StringComparer.Ordinal);
        return new Score(
            name,
            Array.ConvertAll(Enum.GetValues<Outcome>(), outcome => fits.Count(fit => fit.Outcome == outcome)),
            fits.Max(fit => fit.Outcome == Outcome.Flagged ? 0 : fit.Error),
            Math.Exp(mean),
            Math.Sqrt(fits.Sum(fit => Math.Pow(Math.Log(fit.Rate) - mean, 2)) / Math.Max(1, fits.Count - 1)),
            fits.Average(fit => fit.Work) / 1e9,
            fits.Sum(fit => fit.WarmupWork) / fits.Sum(fit => fit.Work),
            string.Join(
                "; ", moves.Select(move => move.Value == chains ? move.Key : $"{move.Key} {100 * move.Value / chains:F0}%")),
            [.. fits.SelectMany(fit => fit.Used).Distinct().Order()]);
    }

    public static Dictionary<string, Score> Read(string path) =>
        (File.Exists(path) ? File.ReadLines(path).Skip(1) : []).Select(Parse).ToDictionary(score => score.Case);

    public static void Write(string path, IEnumerable<Score> scores) =>
        File.WriteAllLines(path, [Header, .. scores.OrderBy(score => score.Case, StringComparer.Ordinal).Select(Line)]);

    /// <summary>How it falls short of an earlier row by more than the seeds' spread; null if it does not.</summary>
    public string? LossSince(Score? earlier)
    {
        if (this[Outcome.Wrong] > 0 || earlier is null)
        {
            return this[Outcome.Wrong] > 0 ? "wrong" : null;
        }

        // A fit that was flagged now and then may be again, but not in most of the seeds that were right.
        double rightLost = ((double)earlier[Outcome.Right] / earlier.Seeds) - ((double)this[Outcome.Right] / Seeds);
        double error = Math.Max(LeastSpread, earlier.Spread) * Math.Sqrt((1.0 / Seeds) + (1.0 / earlier.Seeds));
        return this[Outcome.Failed] > 0 && earlier[Outcome.Failed] == 0 ? "failed"
            : rightLost > 0.5 ? "flagged"
            : Math.Log(earlier.Rate / Rate) > ErrorsOfLoss * error ? "slower"
            : null;
    }

    private static string Line(Score score) => string.Join(',', [
        score.Case,
        string.Join(',', score.Counts),
        $"{score.Error:F2},{score.Rate:G4},{score.Spread:F2},{score.Work:G3},{score.WarmupShare:F2}",
        score.Mix,
        string.Join(' ', score.Used)]);

    private static Score Parse(string line)
    {
        string[] fields = line.Split(',');
        double[] numbers = Array.ConvertAll(fields[1..10], field => double.Parse(field, CultureInfo.InvariantCulture));
        return new Score(
            fields[0], Array.ConvertAll(numbers[..4], count => (int)count), numbers[4], numbers[5], numbers[6], numbers[7],
            numbers[8], fields[10],
            [.. Enum.GetValues<Mechanism>().IntersectBy(fields[11].Split(' '), mechanism => mechanism.ToString())]);
    }
}
