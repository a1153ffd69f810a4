using PointMass.Runs;

namespace PointMass.Tests.Runs;

public sealed class TimeLeftTests
{
    [Fact]
    public void The_start_up_is_no_part_of_the_pace()
    {
        var left = new TimeLeft();
        Assert.Null(left.Estimate(0, 0));
        Assert.Null(left.Estimate(60, 0));
        Assert.Null(left.Estimate(60.1, 0.001));
        Assert.Equal(98, left.Estimate(62, 0.02)!.Value.TotalSeconds, 1e-3);
    }

    [Fact]
    public void A_slow_warm_up_is_forgotten()
    {
        var left = new TimeLeft();
        TimeSpan? last = null;
        for (int second = 0; second <= 60; second++)
        {
            last = left.Estimate(second, second <= 30 ? 0.001 * second : 0.03 + (0.01 * (second - 30)));
        }

        Assert.Equal(67, last!.Value.TotalSeconds, 1e-3);
    }
}
