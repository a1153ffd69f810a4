namespace PointMass.Tests.Calibration;

/// <summary>The short form of the benchmark program's <c>calibrate</c>.</summary>
public sealed class CalibrationTests
{
    private const int Iterations = 15_000;

    private static readonly Dictionary<string, Lazy<JointTest>> Tests =
        CalibrationCase.All.ToDictionary(
            subject => subject.Name, subject => new Lazy<JointTest>(() => new(subject, 2 * Iterations)));

    public static IEnumerable<object[]> Samplers =>
        Tests.Keys.SelectMany(_ => CalibrationCase.Samplers.Keys, (model, sampler) => new object[] { model, sampler });

    [Theory]
    [MemberData(nameof(Samplers))]
    public void Every_sampler_keeps_the_joint_law(string model, string sampler) =>
        Assert.InRange(Tests[model].Value.Score(CalibrationCase.Samplers[sampler], Iterations), 0, JointTest.Limit);

    [Theory]
    [InlineData("continuous")]
    [InlineData("counts")]
    public void The_test_passes_a_move_only_while_its_acceptance_ratio_is_whole(string model) =>
        Assert.All(Enum.GetValues<Fault>(), fault =>
            Assert.Equal(fault == Fault.None, Tests[model].Value.Score(fault, Iterations) < JointTest.Limit));

    [Theory]
    [InlineData(5, 1)]
    [InlineData(10, 3)]
    public void A_grid_about_the_states_is_biased_without_the_reverse_grid(int cells, double span)
    {
        Assert.True(FourSteps.ByPlainMove(cells, span, 40_000, Fault.NoReverseGrid).Score > JointTest.Limit);
        Assert.InRange(FourSteps.ByPlainMove(cells, span, 40_000, Fault.None).Score, 0, JointTest.Limit);
        Assert.InRange(FourSteps.AsShipped(cells, span, 40_000).Score, 0, JointTest.Limit);
    }
}
