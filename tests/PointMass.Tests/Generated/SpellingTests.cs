using PointMass.Sampling;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Generated;

/// <summary>One posterior gets one plan, however it is spelled.</summary>
public sealed class SpellingTests
{
    [Fact]
    public void A_respelled_model_has_the_same_plan()
    {
        static bool Differs(Choices choices) => PlanOf(new(choices, null)) != PlanOf(new(choices, choices));

        if (Enumerable.Range(1, 80).Select(seed => new Choices(seed)).FirstOrDefault(Differs)?.Shrink(Differs) is { } shrunk)
        {
            Spelling plain = new(shrunk, null), respelled = new(shrunk, shrunk);
            Assert.Fail($"{plain.Text}\n{PlanOf(plain)}\n\n{respelled.Text}\n{PlanOf(respelled)}");
        }
    }

    /// <summary>What the chain holds or sums out, as what, and with which moves.</summary>
    private static string PlanOf(Spelling spelling)
    {
        var plan = SamplerPlan.Compile(TestModel.Unroll(spelling.Text, spelling.Data), new AutoSampler());
        var arrays = StructureReport.Describe(plan).Where(array => array.Name != "first")
            .Select(array => $"{array.Name}: {array.Count}, lags {string.Join(' ', array.Lags)}, {array.Moves}");
        return string.Join('\n', arrays.Order().Concat(plan.Strategy.Outlook().Select(family => $"{family}")));
    }
}
