using PointMass.Assessment;
using PointMass.Numerics;

namespace PointMass.Tests.Assessment;

public class ResidualCheckTests
{
    [Theory]
    [InlineData(1, 100)]
    [InlineData(1, 20)]
    [InlineData(8, 20)]
    public void Independent_normal_residuals_raise_no_more_alarms_than_stated(int series, int length)
    {
        const int Trials = 2000;
        var random = new RandomStream(1);
        int alarms = Enumerable.Range(0, Trials).Count(_ => Check(series, length, (_, _) => random.Normal()).Count > 0);
        Assert.InRange(alarms, 1, (Trials * ResidualChecks.Level) + (3 * Math.Sqrt(Trials * ResidualChecks.Level)));
    }

    [Fact]
    public void Each_fault_is_named()
    {
        var random = new RandomStream(2);
        double[] shared = [.. Enumerable.Range(0, 101).Select(_ => random.Normal())];
        Finding First(Func<int, double> of, int series = 1) => Check(series, 100, (_, time) => of(time))[0];
        Assert.Contains("y[1,40] is an outlier", First(time => time == 40 ? 6 : random.Normal()).Sentence);
        Assert.Contains("too low", First(_ => 0.8 + random.Normal()).Sentence);
        Assert.Contains("varies more", First(_ => 1.6 * random.Normal()).Sentence);
        Assert.Contains("a cycle of about 12.5 steps", string.Concat(
            Check(1, 100, (_, time) => Math.Sin(2 * Math.PI * time / 12.5) + (0.7 * random.Normal()))
                .Select(own => own.Sentence)));
        Assert.Equal(Symptom.Autocorrelation, First(time => (shared[time] - shared[time - 1]) / Math.Sqrt(2)).Symptom);
        Assert.Equal(Symptom.SharedShocks, First(time => (0.6 * shared[time]) + (0.8 * random.Normal()), series: 6).Symptom);
    }

    private static List<Finding> Check(int series, int length, Func<int, int, double> residual) => ResidualChecks.Of(
    [
        .. from row in Enumerable.Range(1, series)
           from time in Enumerable.Range(1, length)
           select new TimedResidual(
               new Residual(new NodeSummary($"y[{row},{time}]", "y"), 0) { Value = residual(row, time) }, row, time),
    ]);
}
