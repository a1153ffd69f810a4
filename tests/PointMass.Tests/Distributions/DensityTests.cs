using PointMass.Distributions;
using PointMass.Numerics;
using PointMass.Symbolic;
using static PointMass.Tests.Distributions.Table;

namespace PointMass.Tests.Distributions;

public class DensityTests
{
    private static readonly List<Row> Plain = Read("laws.csv");

    [Fact]
    public void The_table_covers_every_law() =>
        Assert.All(
            Laws.Names.Select(name => Laws.Find(name)!.Law).Where(law => !law.IsImproper),
            law => Assert.Contains(Plain, row => row.Name == law.Name));

    [Fact]
    public void Densities_match_R() => Assert.All(Plain, row =>
    {
        var law = Laws.Find(row.Name)!.Law;
        AssertClose(row.Values[1], LogDensity(law, row.Values[0], row.Arguments), 1e-9, row.Line);
        AssertClose(row.Values[1], Expr.Possible(law.LogDensity(row.Values[0], Constants(row.Arguments))).Value, 1e-9, row.Line);
    });

    [Theory]
    [InlineData("dpois", new[] { 1e17 })]
    [InlineData("dbin", new[] { 0.5, 2e17 })]
    [InlineData("dnegbin", new[] { 0.5, 1e17 })]
    public void A_count_too_large_to_tell_from_its_neighbours_has_no_density(string name, double[] arguments) =>
        Assert.False(LogDensity(Laws.Find(name)!.Law, 1e17, arguments) > double.NegativeInfinity);

    [Fact]
    public void Both_tails_match_R() => Assert.All(Plain, row =>
    {
        var tails = Laws.Find(row.Name)!.Law.Tails(row.Values[0], row.Arguments);
        AssertClose(row.Values[2], tails.Below, 1e-8, row.Line);
        AssertClose(row.Values[3], tails.Above, 1e-8, row.Line);
    });

    [Fact]
    public void Truncation_matches_quadrature_even_far_in_a_tail() => Assert.All(Read("truncated.csv"), row =>
    {
        var (law, arguments) = Truncated(row);
        AssertClose(row.Values[3], LogDensity(law, row.Values[2], arguments), 1e-8, row.Line);
        AssertClose(row.Values[4], law.Cdf(row.Values[2], arguments), 1e-8, row.Line);
        Assert.Equal(double.NegativeInfinity, LogDensity(law, Math.Ceiling(row.Values[0]) - 1, arguments));
        Assert.Equal(double.NegativeInfinity, LogDensity(law, Math.Floor(row.Values[1]) + 1, arguments));
    });

    [Fact]
    public void The_centre_is_possible_and_inside_the_support() => Assert.All(EveryLaw(), example =>
    {
        var (law, arguments) = example;
        double centre = law.Centre(arguments);
        var (lower, upper) = law.Support(Constants(arguments));
        Assert.InRange(centre, lower.Value, upper.Value);
        Assert.True(double.IsFinite(LogDensity(law, centre, arguments)), law.Name);
        Assert.True(!law.IsDiscrete || double.IsInteger(centre), law.Name);
    });

    [Theory]
    [InlineData("dnorm", 1, 0.0, -1.0)]
    [InlineData("dnorm", 1, double.NaN, 1.0)]
    [InlineData("dnorm", 1, 0.0, double.PositiveInfinity)]
    [InlineData("dt", 1, 0.0, 1.0, -3.0)]
    [InlineData("dgamma", 1, 0.0, 1.0)]
    [InlineData("dgamma", 1, 1.0, -1.0)]
    [InlineData("dbeta", 0.5, -0.5, 2.0)]
    [InlineData("dunif", 1, 1.0, 1.0)]
    [InlineData("dbern", 1, 1.5)]
    [InlineData("dbin", 0, -0.1, 3.0)]
    [InlineData("dbin", 0, 0.5, -1.0)]
    [InlineData("dpois", 0, -1.0)]
    [InlineData("dpois", 0, double.PositiveInfinity)]
    [InlineData("dnegbin", 0, 0.5, -1.0)]
    [InlineData("dcat", 1, 1.0, -0.1, 1.0)]
    [InlineData("dcat", 1, 0.0, 0.0)]
    [InlineData("dnormmix", 0, 0.0, 0.0, 1.0, 1.0, 2.0, -1.0)]
    [InlineData("dinterval", 0, 0.0, 2.0, 1.0)]
    public void Invalid_arguments_give_no_density_and_no_draw(string name, double x, params double[] arguments)
    {
        var law = Laws.Find(name)!.Law;
        Assert.Equal(double.NegativeInfinity, LogDensity(law, x, arguments));
        Assert.Equal(double.NaN, law.Draw(new RandomStream(1), arguments));
        Assert.Equal(double.NaN, law.Cdf(x, arguments));
        Assert.Equal(double.NaN, law.Centre(arguments));
    }

    [Fact]
    public void An_empty_truncation_gives_no_density_and_no_draw()
    {
        var law = TruncatedLaw.Of(PoissonLaw.Instance, true, true);
        Assert.Same(law, TruncatedLaw.Of(PoissonLaw.Instance, true, true));
        Assert.Equal(double.NegativeInfinity, LogDensity(law, 2, [3, 2.2, 2.8]));
        Assert.Equal(double.NaN, law.Draw(new RandomStream(1), [3, 2.2, 2.8]));
    }

    /// <summary>Each law of the two tables, once for each set of arguments.</summary>
    internal static IEnumerable<(Law Law, double[] Arguments)> EveryLaw() =>
        Plain.Select(row => (Laws.Find(row.Name)!.Law, row.Arguments)).Concat(Read("truncated.csv").Select(Truncated))
            .DistinctBy(example => (example.Law, string.Join(' ', example.Arguments)));

    private static (Law Law, double[] Arguments) Truncated(Row row) => (
        TruncatedLaw.Of(Laws.Find(row.Name)!.Law, double.IsFinite(row.Values[0]), double.IsFinite(row.Values[1])),
        [.. row.Arguments, .. row.Values[..2].Where(double.IsFinite)]);

    private static double LogDensity(Law law, double x, double[] arguments) =>
        Expr.Possible(law.LogDensity(Expr.Variable(arguments.Length), Variables(arguments.Length))).Evaluate([.. arguments, x]);
}
