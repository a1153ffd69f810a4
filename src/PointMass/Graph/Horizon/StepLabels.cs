using PointMass.Data;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Says of each new element how many steps past the data it lies, and at what time. An array may be longer than the
/// observations because it starts before them, as with <c>y[t] ~ f(x[t + 1])</c>, or because the model projects it past them.
/// What the observations depend on tells the two apart.
/// </summary>
internal sealed class StepLabels
{
    private readonly NodeGraph fitted;
    private readonly TimeAxes time;
    private readonly IDataSource data;
    private readonly SubscriptUse? last;
    private readonly AxisLabels? times;
    private readonly Dictionary<string, int> leads = [];
    private readonly Dictionary<(string, int), AxisLabels?> labels = [];
    private readonly Dictionary<int, string?> timeTexts = [];

    /// <param name="fitted">The graph of the fit.</param>
    /// <param name="time">Its time axes.</param>
    /// <param name="data">Its data.</param>
    public StepLabels(NodeGraph fitted, TimeAxes time, DataCatalog data)
    {
        (this.fitted, this.time, this.data) = (fitted, time, data);
        List<Variable> observed = [.. fitted.Variables.Where(variable => DataVariables.IsObserved(fitted, variable))];
        last = time.Uses.MaxBy(use => (observed.Exists(variable => variable.Name == use.Name), use.Extent));
        times = time.Uses.Where(use => use.Extent == End).OrderBy(use => use != last).DistinctBy(use => use.Name)
            .Select(use => DataVariables.LabelsOf(fitted, data, use)).FirstOrDefault(found => found is { IsTime: true })
            ?? data.FindTimes(End);
        if (time.Uses.Any(use => use.Extent > End))
        {
            FindLeads(observed);
        }
    }

    /// <summary>A sentence on which axis was carried on.</summary>
    public string Description => last is null ? ""
        : $"Time is the loop over {last.Loop.Counter}, along subscript {last.Axis + 1} of {last.Name}, which ends at {End}"
            + (times is null ? "." : $" ({times.At(End - 1)}).");

    /// <summary>The subscript of the last time of the data.</summary>
    private int End => last?.Extent ?? 0;

    /// <summary>For an element of the longer graph: its step, its time, and the labels of its other subscripts.</summary>
    public (int Step, string? Time, string? Label) Of(Variable variable, int[] subscripts)
    {
        int[] before = fitted.Find(variable.Name)?.Dimensions ?? variable.Dimensions;
        int grown = subscripts.Zip(before, (subscript, extent) => subscript - extent).Append(1).Max();
        int axis = time.AxisOf(variable.Name);
        if (axis < 0 || axis >= subscripts.Length)
        {
            return (grown, null, null);
        }

        // An array that is much shorter or longer than the data does not share their times.
        int lead = leads.GetValueOrDefault(variable.Name), place = subscripts[axis] - lead - 1;
        bool sharesTimes = before[axis] >= End - 1 && 2 * lead < End;
        string?[] others = [.. subscripts.Index().Where(other => other.Index != axis)
            .Select(other => LabelsOf(variable.Name, other.Index)?.At(other.Item - 1)).OfType<string>()];
        return (Math.Max(grown, place + 1 - End), sharesTimes ? TimeAt(place) : null,
            others is [] ? null : string.Join(", ", others));
    }

    private string? TimeAt(int place) =>
        timeTexts.TryGetValue(place, out string? text) ? text : timeTexts[place] = times?.At(place);

    // A state takes the labels of any data that the same loops run along.
    private AxisLabels? LabelsOf(string name, int axis)
    {
        if (!labels.TryGetValue((name, axis), out AxisLabels? found))
        {
            int? extent = fitted.Find(name)?.Dimensions.ElementAtOrDefault(axis);
            AxisFamily? family = time.Families.Find(one => one.Uses.Exists(use => use.Name == name && use.Axis == axis));
            labels[(name, axis)] = found = family?.Uses.Where(use => use.Extent == extent).OrderBy(use => use.Name != name)
                .Select(use => DataVariables.LabelsOf(fitted, data, use)).FirstOrDefault(given => given is not null);
        }

        return found;
    }

    private void FindLeads(List<Variable> observed)
    {
        var feedsData = new bool[fitted.Nodes.Length];
        observed.ForEach(variable => Array.Fill(feedsData, true, variable.First, variable.Length));
        foreach (int node in fitted.Order.Reverse().Where(node => feedsData[node]))
        {
            Array.ForEach(ParentsOf(node), parent => feedsData[parent] = true);
        }

        List<(Variable Variable, int Axis)> series =
            [.. fitted.Variables.Select(variable => (variable, time.AxisOf(variable.Name)))
            .Where(pair => pair.Item2 >= 0 && pair.variable.Dimensions.ElementAtOrDefault(pair.Item2) > End)];
        foreach (var (variable, axis) in series.Where(one => one.Variable.Nodes.Any(node => feedsData[node])))
        {
            leads[variable.Name] =
                Math.Max(0, variable.Nodes.Where(node => feedsData[node]).Max(node => variable.SubscriptsOf(node)[axis]) - End);
        }

        // What is only computed from the states starts when they do.
        var derived = series.Where(one => !leads.ContainsKey(one.Variable.Name)).ToDictionary(one => one.Variable.Name);
        foreach (int node in derived.Count > 0 ? fitted.Order : [])
        {
            if (derived.TryGetValue(fitted.VariableOf(node).Name, out var one))
            {
                int lead =
                    ParentsOf(node).Select(parent => leads.GetValueOrDefault(fitted.VariableOf(parent).Name)).Append(0).Max();
                leads[one.Variable.Name] = Math.Min(
                    Math.Max(lead, leads.GetValueOrDefault(one.Variable.Name)), one.Variable.Dimensions[one.Axis] - End);
            }
        }
    }

    private int[] ParentsOf(int node) => [.. fitted.Nodes[node].Arguments.SelectMany(argument => argument.Variables())];
}
