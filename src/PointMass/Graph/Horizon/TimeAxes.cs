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
    /// <exception cref="InputException">The model has no such loop or axis.</exception>
    public TimeAxes(ModelSyntax model, NodeGraph graph, IDataSource data, string? along)
    {
        List<SubscriptUse> all = SubscriptUse.In(model, graph);
        List<AxisFamily> families = AxisFamily.All(all);
        var choice = new TimeChoice(families, graph, data, model.Place);
        uses = [.. choice.Choose(along).SelectMany(family => family.Uses)];
        Warning = choice.Warning;
        Last = uses.MaxBy(use => (graph.Find(use.Name) is { } variable && DataVariables.IsObserved(graph, variable), use.Extent));
        Times = uses.Where(use => use.Extent == End).OrderBy(use => use != Last).DistinctBy(use => use.Name)
            .Select(use => DataVariables.LabelsOf(graph, data, use)).Append(data.FindAxis(End))
            .FirstOrDefault(found => found is { IsTime: true });
        Ragged = all.FindAll(use => use.Loop.Values is OperatorSyntax { Symbol: ":", Operands: [_, ReferenceSyntax end] }
            && AxisOf(end.Name) >= 0 && !uses.Contains(use));
    }

    /// <summary>Null unless it was not clear which axis is time.</summary>
    public string? Warning { get; }

    /// <summary>The longest observed axis over time, whose end is the last time of the data.</summary>
    public SubscriptUse? Last { get; }

    /// <summary>The subscript of that time.</summary>
    public int End => Last?.Extent ?? 0;

    /// <summary>The times of that axis, if the data give them.</summary>
    public AxisLabels? Times { get; }

    /// <summary>The axes whose loops end at a covariate, as that of the visits in <c>for (j in 1:n[t])</c> does.</summary>
    public List<SubscriptUse> Ragged { get; }

    public bool IsOverTime(LoopSyntax loop) => uses.Exists(use => use.Loop.Place == loop.Place);

    /// <summary>Whether an array has a subscript such as <c>t + 2</c> along time.</summary>
    public bool IsShifted(string name) => uses.Exists(use => use.Name == name && use.IsShifted);

    /// <summary>The time axis of an array, or -1.</summary>
    public int AxisOf(string name) => uses.Where(use => use.Name == name).Select(use => use.Axis).DefaultIfEmpty(-1).Max();

    /// <summary>Whether a number is the count of times, or of the steps between them.</summary>
    public bool IsLength(double number) =>
        uses.Exists(use => use.Extent > 0 && (number == use.Extent || number == use.Extent - 1));
}
