using PointMass.Numerics;
using static System.FormattableString;

namespace PointMass.Assessment;

internal enum Symptom
{
    Outlier,
    Bias,
    Spread,
    Cycle,
    Autocorrelation,
    SharedShocks,
}

/// <param name="Symptom">What the residuals show.</param>
/// <param name="PValue">The chance of as much from a right model, for this test alone.</param>
/// <param name="Sentence">For people.</param>
internal sealed record Finding(Symptom Symptom, double PValue, string Sentence);

/// <summary>Tests whether each observed variable's residuals are independent and standard normal.</summary>
internal static class ResidualChecks
{
    /// <summary>The most chance that a right model has any finding. The tests share it equally.</summary>
    public const double Level = 0.05;

    /// <summary>With fewer residuals of a variable, only outliers can be told.</summary>
    public const int Fewest = 8;

    private const int MostLags = 24;

    /// <summary>The strongest first, and each symptom of a variable once.</summary>
    public static List<Finding> Of(IReadOnlyList<TimedResidual> residuals)
    {
        var tests =
            residuals.GroupBy(own => own.Residual.Forecast.Variable).Select(own => Test(own.Key, [.. own]).ToList()).ToList();
        double limit = Level / tests.Sum(own => own.Count);
        return [.. tests.SelectMany(own => own.Where(test => test.PValue < limit).DistinctBy(test => test.Symptom))
            .OrderBy(test => test.PValue)];
    }

    /// <summary>The lags whose autocorrelations are tested.</summary>
    public static int LagsOf(ResidualSeries series) => Math.Clamp(series.Length / 4, 1, MostLags);

    private static IEnumerable<Finding> Test(string name, List<TimedResidual> residuals)
    {
        int count = residuals.Count;
        var farthest = residuals.MaxBy(own => Math.Abs(own.Residual.Value))!.Residual;
        yield return new(Symptom.Outlier, count * TwoSided(farthest.Value), Invariant(
            $"{FilterWords.Some([farthest.Forecast])} is an outlier, with a residual of {farthest.Value:F1}.")
            + " Check the value, or use a law with heavier tails.");
        if (count < Fewest)
        {
            yield break;
        }

        double mean = residuals.Average(own => own.Residual.Value);
        yield return new(Symptom.Bias, TwoSided(mean * Math.Sqrt(count)), Invariant(
            $"The forecasts of {name} are too {(mean > 0 ? "low" : "high")}: its residuals have a mean of {mean:F2}.")
            + " A trend or an intercept may be missing.");

        double squares = residuals.Sum(own => Math.Pow(own.Residual.Value - mean, 2)), sd = Math.Sqrt(squares / (count - 1));
        var tails = TailAreas.Gamma((count - 1) / 2.0, squares / 2);
        yield return new(Symptom.Spread, 2 * Math.Exp(Math.Min(tails.Below, tails.Above)),
            Invariant($"{name} varies {(sd > 1 ? "more" : "less")} than its forecasts say: its residuals have an sd of {sd:F2}.")
            + (sd > 1 ? " Allow for more noise, as a negative binomial law does for counts." : ""));

        foreach (var finding in TestInTime(name, new ResidualSeries(residuals)))
        {
            yield return finding;
        }
    }

    private static IEnumerable<Finding> TestInTime(string name, ResidualSeries series)
    {
        var lags = Enumerable.Range(1, LagsOf(series)).Select(lag => (Lag: lag, Found: series.Autocorrelation(lag)))
            .Where(own => own.Found.Pairs >= Fewest)
            .Select(own => (own.Lag, own.Found.Correlation, Score: own.Found.Correlation * Math.Sqrt(own.Found.Pairs))).ToList();
        if (lags is [var first, ..])
        {
            yield return new(Symptom.Autocorrelation, TwoSided(first.Score), Invariant(
                $"The residuals of {name} have an autocorrelation of {first.Correlation:F2} at lag {first.Lag}.")
                + (first.Correlation > 0
                    ? " The states may need more memory, or a covariate may be missing."
                    : " The states may be taking up noise that belongs to the observations."));
            var strongest = lags.MaxBy(own => Math.Abs(own.Score));
            yield return new(Symptom.Autocorrelation, ChiSquared(lags.ConvertAll(own => own.Score * own.Score)), Invariant(
                $"The residuals of {name} are correlated in time, most at lag {strongest.Lag} ({strongest.Correlation:F2}).")
                + " A season or a lag may be missing.");
        }

        if (series.Periodogram().ToList() is { Count: >= Fewest } powers && powers.MaxBy(own => own.Power) is var (period, power))
        {
            yield return new(Symptom.Cycle, powers.Count * Math.Exp(TailAreas.Gamma(series.Count, power).Above), Invariant(
                $"The residuals of {name} have a cycle of about {period:0.#} steps. A season may be missing."));
        }

        if (series.SquaredSums().ToList() is [_, ..] sums)
        {
            yield return new(Symptom.SharedShocks, ChiSquared(sums),
                $"The series of {name} miss their forecasts together. An effect of the time, shared by all, may be missing.");
        }
    }

    private static double TwoSided(double score) => 2 * Math.Exp(TailAreas.Normal(Math.Abs(score)).Above);

    private static double ChiSquared(List<double> squares) =>
        Math.Exp(TailAreas.Gamma(squares.Count / 2.0, squares.Sum() / 2).Above);
}
