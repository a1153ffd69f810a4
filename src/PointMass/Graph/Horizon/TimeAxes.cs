using PointMass.Data;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>Which loops and which axes of arrays run over time.</summary>
internal sealed class TimeAxes
{
    private readonly List<SubscriptUse> uses;

    /// <param name="model">The model.</param>
    /// <param name="graph">What it unrolled to.</param>
    /// <param name="data">Its data, whose labels may show which axis is time.</param>
    /// <param name="along">The user's word for time: a loop's counter, or an axis written as <c>y[,t]</c>.</param>
    /// <exception cref="InputException">It is not clear which axis is time, or the model has no such loop or axis.</exception>
    public TimeAxes(ModelSyntax model, NodeGraph graph, IDataSource data, string? along)
    {
        Families = AxisFamily.All(SubscriptUse.In(model, graph));
        uses = [.. new TimeChoice(Families, graph, data, model.Place).Choose(along).SelectMany(family => family.Uses)];
    }

    /// <summary>All of the model's families of axes, over time or not.</summary>
    public List<AxisFamily> Families { get; }

    public IReadOnlyList<SubscriptUse> Uses => uses;

    public bool IsOverTime(LoopSyntax loop) => uses.Exists(use => use.Loop.Place == loop.Place);

    /// <summary>The time axis of an array, or -1.</summary>
    public int AxisOf(string name) => uses.Where(use => use.Name == name).Select(use => use.Axis).DefaultIfEmpty(-1).Max();

    /// <summary>Whether a number is the count of times, or of the steps between them.</summary>
    public bool IsLength(double number) =>
        uses.Exists(use => use.Extent > 0 && (number == use.Extent || number == use.Extent - 1));
}
