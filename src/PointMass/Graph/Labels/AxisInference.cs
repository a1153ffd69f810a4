using PointMass.Data;
using PointMass.Distributions;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>Passes the labels of the data's axes on to the variables that the model takes along with them.</summary>
internal sealed class AxisInference(ModelSyntax model, NodeGraph graph, IDataSource data)
{
    private readonly AxisLinks links =
        new(model, name => graph.Find(name) is { Length: > 1 } array ? array.Dimensions.Length : 0);
    private readonly Dictionary<LinkedAxis, PlacedLabels> placed = [];
    private bool[]? feedsData;

    /// <summary>The labels for a fit. If no array has times, a vector such as <c>year</c> may give them.</summary>
    public static ElementLabels Infer(ModelSyntax model, NodeGraph graph, BoundData data)
    {
        bool needsTimes = data.SpareAxes.Any(axis => axis.IsTime) && !data.Arrays.Any(array =>
            Enumerable.Range(0, array.Dimensions.Length).Any(axis => array.LabelsOf(axis) is { IsTime: true }
                && graph.Find(array.Name) is { IsRandom: true }));
        TimeAxes? time = needsTimes ? new TimeAxes(model, graph, data, along: null) : null;
        return new AxisInference(model, graph, data).Infer(time is { Warning: null, Times: not null } ? time : null);
    }

    /// <param name="time">If given, the axis that it ends on is time, whether or not the data say when.</param>
    public ElementLabels Infer(TimeAxes? time)
    {
        List<LinkedAxis> seeds = [];
        if (time?.Last is { } last)
        {
            Seed(links[last.Name, last.Axis], time.Times ?? new AxisLabels("", time.End, _ => null) { IsTime = true });
        }

        foreach (string name in links.All.Select(axis => axis.Name).Intersect(data.Names)
            .OrderBy(name => graph.Find(name) is not { } variable || !DataVariables.IsObserved(graph, variable)).ToList())
        {
            DataArray? array = graph.Find(name) is { } variable && !DataVariables.IsGiven(graph, variable)
                ? null
                : data.Find(name);
            for (int axis = 0; axis < array?.Dimensions.Length; axis++)
            {
                // A label that many rows share, such as a treatment, does not say which row is which.
                if (array.WholeLabelsOf(axis) is { IsNumbering: false } labels && ExtentOf(links[name, axis]) == labels.Count
                    && (labels.IsTime || LabelKey.Index(labels.Keys) is not null))
                {
                    Seed(links[name, axis], labels);
                }
            }

            SeedSubscripted(name, array?.Levels);
        }

        foreach (string function in Calendar.Names)
        {
            string[]? names = Calendar.LabelsOf(function);
            SeedSubscripted(AxisLinks.NameOfCall(function), names is null ? null : AxisLabels.Of(function, names));
        }

        seeds.ForEach(Spread);
        Dictionary<string, PlacedLabels?[]> variables = [];
        foreach (var (axis, labels) in placed)
        {
            if (graph.Find(axis.Name) is { } variable && axis.Axis < variable.Dimensions.Length)
            {
                variables.TryAdd(axis.Name, new PlacedLabels?[variable.Dimensions.Length]);
                variables[axis.Name][axis.Axis] = labels;
            }
        }

        return new ElementLabels(variables);

        void Seed(LinkedAxis axis, AxisLabels labels) => seeds.AddRange(placed.TryAdd(axis, new(labels, 0)) ? [axis] : []);

        void SeedSubscripted(string name, AxisLabels? levels)
        {
            foreach (AxisLink link in levels is null ? [] : links[name, LinkedAxis.Values].Links.Where(link => link.To.Axis >= 0))
            {
                Seed(link.To, levels!);
            }
        }
    }

    private void Spread(LinkedAxis seed)
    {
        for (var open = new Queue<LinkedAxis>([seed]); open.TryDequeue(out LinkedAxis? from);)
        {
            foreach (AxisLink link in from.Links)
            {
                if (link.To.Axis >= 0 && !placed.ContainsKey(link.To) && OffsetAlong(from, link) is { } offset)
                {
                    placed[link.To] = placed[from] with { Offset = offset };
                    open.Enqueue(link.To);
                }
            }
        }
    }

    private int? OffsetAlong(LinkedAxis from, AxisLink link)
    {
        var (labels, offset) = placed[from];
        int before = ExtentOf(from) ?? labels.Count, extent = ExtentOf(link.To) ?? before, spare = extent - labels.Count;
        double[] here = [.. link.Here.Select(shift => shift.Value(Constant))];
        double there = link.There.Select(shift => shift.Value(Constant)).Aggregate(Math.Max);

        // What lies between two times, as a rate of growth does, is dated by the first.
        double stated = offset + there - here.Aggregate(spare < 0 ? Math.Min : Math.Max);
        if (!labels.IsTime)
        {
            return extent == before && (double.IsNaN(stated) || stated == offset) ? offset : null;
        }

        // An array that is as long as the data has their times, and a shift in its subscript is only a lag.
        return spare == 0 ? 0
            : spare > 0 ? Math.Clamp(Padding(link.To, labels.Count) ?? (double.IsNaN(stated) ? offset : (int)stated), 0, spare)
            : double.IsNaN(stated) ? (spare == -1 ? 0 : null)
            : 2 * extent >= labels.Count ? Math.Clamp((int)stated, spare, 0)
            : stated < 0 ? (int)stated
            : null;
    }

    /// <summary>
    /// An array may be longer than the data because it starts before them, or because the model projects it past them. What the
    /// observations depend on tells the two apart. Null if they do not depend on it.
    /// </summary>
    private int? Padding(LinkedAxis axis, int times)
    {
        feedsData ??= FindFeeders();
        if (graph.Find(axis.Name) is not { } variable || !variable.Nodes.Any(node => feedsData[node]))
        {
            return null;
        }

        int PlaceOf(int node) => variable.SubscriptsOf(node)[axis.Axis];
        int lead = variable.Nodes.Where(node => feedsData[node]).Max(PlaceOf) - times;

        // Where it is padded, the padding is its starting values, though the data may see it only after a delay.
        Origin? recursion = graph.Nodes[variable.First + variable.Length - 1].Origin;
        return lead <= 0 || recursion is null
            ? lead
            : Math.Max(lead, variable.Nodes.Where(node => graph.Nodes[node].Origin == recursion).Min(PlaceOf) - 1);
    }

    // Times at which nothing was seen count too.
    private bool[] FindFeeders()
    {
        var observed = new bool[graph.Nodes.Length];
        foreach (Variable variable in graph.Variables.Where(variable => DataVariables.IsObserved(graph, variable)))
        {
            Array.Fill(observed, true, variable.First, variable.Length);
        }

        return Ancestry.WithAncestors(graph, observed, _ => true);
    }

    // What only the data block has is in neither.
    private int? ExtentOf(LinkedAxis axis) => DimensionsOf(axis.Name)?.ElementAtOrDefault(axis.Axis);

    private int[]? DimensionsOf(string name) =>
        graph.Find(name)?.Dimensions ?? (data.Names.Contains(name) ? data.Find(name)?.Dimensions : null);

    private double Constant(ExpressionSyntax term) => term switch
    {
        ReferenceSyntax { Subscripts: [] } scalar when graph.Find(scalar.Name) is { Length: 1 } variable =>
            graph.Nodes[variable.First].Value,
        CallSyntax { Name: "length", Arguments: [{ Value: ReferenceSyntax { Subscripts: [] } array }] } =>
            DimensionsOf(array.Name) is { } dimensions ? Shape.Count(dimensions) : double.NaN,
        _ => double.NaN,
    };
}
