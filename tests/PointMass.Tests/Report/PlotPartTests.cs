using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Report;
using PointMass.Tests.Data;

namespace PointMass.Tests.Report;

public sealed class PlotPartTests
{
    [Theory]
    [InlineData(0.5, 2)]
    [InlineData(0.15, 1)]
    public void Two_modes_give_two_regions_with_nothing_between(double share, int innerPieces)
    {
        var random = new RandomStream(1);
        double[] draws = [.. Enumerable.Range(0, 1000).Select(_ => random.Normal() + (random.Uniform() < share ? 10 : -10))];
        DensityRegions regions = DensityRegions.Find(draws, Band.Of(draws)!, isWhole: false)!;
        Assert.Equal(innerPieces, regions.Inner.Count);
        Assert.Equal([-10, 10], regions.Outer.Select(piece => 10 * Math.Round((piece.Low + piece.High) / 20)));
        Assert.InRange(draws.Count(draw => regions.Outer.Any(piece => draw >= piece.Low && draw <= piece.High)), 940, 980);
    }

    [Fact]
    public void A_faint_diffuse_mode_does_not_stretch_the_band_across_the_valley()
    {
        var random = new RandomStream(1);
        double[] draws =
            [.. Enumerable.Range(0, 1000).Select(draw => draw < 40 ? (2 * random.Normal()) - 10 : random.Normal() + 10)];
        DensityRegions regions = DensityRegions.Find(draws, Band.Of(draws)!, isWhole: false)!;
        Assert.DoesNotContain(regions.Outer, piece => piece.Low < 4 && piece.High > -4);
    }

    [Fact]
    public void One_mode_is_not_split_by_chance_whatever_its_shape()
    {
        var random = new RandomStream(1);
        Func<double>[] laws =
            [random.Normal, random.Uniform, () => random.Gamma(0.3),
                () => random.Normal() / random.Normal(), () => random.Below(9)];
        foreach (Func<double> law in laws)
        {
            for (int repeat = 0; repeat < 40; repeat++)
            {
                double[] draws = [.. Enumerable.Range(0, 1000).Select(_ => law())];
                Assert.Null(DensityRegions.Find(draws, Band.Of(draws)!, draws.All(double.IsInteger)));
            }
        }
    }

    [Theory]
    [InlineData("t,year,y\n1,1871,5\n2,1872,5\n3,1873,5\n", "year", "1871 1872 1873")]
    [InlineData("Jahr,y\n1871,5\n1872,5\n1873,5\n", "Jahr", "1871 1872 1873")]
    [InlineData("y,month\n5,1969-01\n5,1971-01\n5,1973-01\n", "month", "1968 1969 1970 1971 1972 1973 1974")]
    [InlineData("y,date\n5,2024-01-30\n5,2024-01-31\n5,2024-02-01\n", "date", "2024-01-30 2024-01-31 2024-02-01")]
    [InlineData("date,y\n01/02/2024,5\n02/02/2024,5\n03/02/2024,5\n", "date", "01/02/2024 02/02/2024 03/02/2024")]
    [InlineData("depth,y\n10,5\n20,5\n30,5\n", "depth", "5 10 15 20 25 30 35")]
    [InlineData("date,y\n2009/10,5\n2010/11,5\n2011/12,5\n", "date", "2009/10 2010/11 2011/12")]
    [InlineData("y,count\n1,5\n2,6\n3,7\n", null, null)]
    public void The_time_axis_is_the_datas_own(string csv, string? title, string? ticks)
    {
        var data = Sample.Read(csv);
        data.Find("y");
        TimeAxis? axis = TimeAxis.Of(data.FindAxis(3) is { } labels ? new(labels, 0) : null, 3);
        Assert.Equal(title, axis?.Title);
        Assert.Equal(ticks?.Split(' '), axis?.Ticks(axis.Span(0, 3), Chart.FullWidth).Select(tick => tick.Label));
    }

    [Theory]
    [InlineData(1120.46, 5, "1,120")]
    [InlineData(-0.04567, 0.002, "\u22120.046")]
    [InlineData(1.2345e9, 1e7, "1.23e9")]
    [InlineData(4.2e-7, 1e-8, "4.2e\u22127")]
    [InlineData(1e-17, 0.1, "0")]
    public void A_number_has_the_digits_that_matter(double value, double resolution, string text) =>
        Assert.Equal(text, Scale.Format(value, resolution));

    [Fact]
    public void Tracks_cover_an_array_along_any_subscript()
    {
        var variable = new Variable("x", [2, 3, 2], 10);
        List<Track> tracks = [.. Track.Along(variable, 1)];
        Assert.Equal(["x[1, , 1]", "x[2, , 1]", "x[1, , 2]", "x[2, , 2]"], tracks.Select(track => track.Title));
        Assert.All(tracks, track => Assert.Equal(variable.NameOf(track[2]), track.NameAt(2)));
    }
}
