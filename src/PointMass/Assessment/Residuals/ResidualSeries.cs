using System.Numerics;
using PointMass.Graph;

namespace PointMass.Assessment;

/// <summary>A residual with its place among the others.</summary>
/// <param name="Residual">The residual.</param>
/// <param name="Series">As <see cref="NodeTimes.SeriesOf"/> gives it.</param>
/// <param name="Time">Counted from 1.</param>
internal sealed record TimedResidual(Residual Residual, int Series, int Time)
{
    /// <summary>Those that are numbers, and that the model has.</summary>
    public static List<TimedResidual> All(NodeGraph graph, NodeTimes times, IEnumerable<Residual> residuals)
    {
        var nodes = graph.Order.Where(node => graph.Nodes[node].Kind == NodeKind.Observed && times[node] != NodeTimes.None)
            .ToDictionary(graph.NameOf);
        return [.. residuals.Where(own => double.IsFinite(own.Value) && nodes.ContainsKey(own.Forecast.Name))
            .Select(own => new TimedResidual(own, times.SeriesOf(nodes[own.Forecast.Name]), times[nodes[own.Forecast.Name]]))];
    }
}

/// <summary>
/// The residuals of one variable, as a row of times for each of its series. Several at one time count as their sum over the root
/// of their number, and a time with none as 0.
/// </summary>
internal sealed class ResidualSeries
{
    // Longer series are searched for cycles in their last stretch alone.
    private const int LongestForCycles = 3000;

    private readonly double[][] rows;
    private readonly double variance;

    public ResidualSeries(IReadOnlyList<TimedResidual> residuals)
    {
        int first = residuals.Min(own => own.Time);
        double mean = residuals.Average(own => own.Residual.Value);
        Length = residuals.Max(own => own.Time) - first + 1;
        rows = [.. residuals.GroupBy(own => own.Series).Select(series =>
        {
            var row = new double[Length];
            foreach (var cell in series.GroupBy(own => own.Time))
            {
                row[cell.Key - first] = cell.Sum(own => own.Residual.Value - mean) / Math.Sqrt(cell.Count());
            }

            return row;
        })];
        variance = rows.Sum(row => row.Sum(value => value * value)) / rows.Sum(row => row.Count(value => value != 0));
    }

    /// <summary>The times from the first to the last.</summary>
    public int Length { get; }

    public int Count => rows.Length;

    /// <summary>The correlation between residuals so many times apart in one series, and the number of such pairs.</summary>
    public (double Correlation, int Pairs) Autocorrelation(int lag)
    {
        var (sum, pairs) = (0.0, 0);
        foreach (double[] row in rows)
        {
            for (int time = lag; time < Length; time++)
            {
                double product = row[time] * row[time - lag];
                (sum, pairs) = (sum + product, pairs + (product != 0 ? 1 : 0));
            }
        }

        return (pairs == 0 ? 0 : sum / pairs / variance, pairs);
    }

    /// <summary>For each time that has two series or more, the square of their standardised sum.</summary>
    public IEnumerable<double> SquaredSums() =>
        from time in Enumerable.Range(0, Length)
        let count = rows.Count(row => row[time] != 0)
        where count > 1
        select Math.Pow(rows.Sum(row => row[time]), 2) / count / variance;

    /// <summary>
    /// The periodogram, summed over the series, at twice as many frequencies as are independent. With no cycle, a power has a
    /// gamma law whose shape is the number of series.
    /// </summary>
    public IEnumerable<(double Period, double Power)> Periodogram()
    {
        int length = Math.Min(Length, LongestForCycles);
        double[][] ends = Array.ConvertAll(rows, row => row[^length..]);
        double[] scales = Array.ConvertAll(ends, row => 1 / (variance * Math.Max(1, row.Count(value => value != 0))));
        for (int step = 4; step < length - 1; step++)
        {
            var (turn, power) = (Complex.FromPolarCoordinates(1, Math.PI * step / length), 0.0);
            for (int series = 0; series < ends.Length; series++)
            {
                var sum = Complex.Zero;
                foreach (double value in ends[series])
                {
                    sum = (sum * turn) + value;
                }

                power += scales[series] * ((sum.Real * sum.Real) + (sum.Imaginary * sum.Imaginary));
            }

            yield return (2.0 * length / step, power);
        }
    }
}
