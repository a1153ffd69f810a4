using PointMass.Assessment;
using PointMass.Data;
using PointMass.Graph;

namespace PointMass.Report;

/// <summary>Places the rows of a saved table in time, and among the series of their variable.</summary>
internal sealed class RowTimes
{
    private readonly Dictionary<string, Dictionary<string, int>> nodes;

    private RowTimes(Fitted fit, NodeTimes times, Dictionary<string, Dictionary<string, int>> nodes) =>
        (Fit, Times, this.nodes) = (fit, times, nodes);

    public Fitted Fit { get; }

    public NodeTimes Times { get; }

    /// <summary>Its step 0 is time 1.</summary>
    public TimeAxis Axis => field ??=
        TimeAxis.Of(Times.Axes.Times is { } labels ? new PlacedLabels(labels, 0) : null, Times.Axes.End)
        ?? new TimeAxis("time step");

    /// <summary>
    /// A table does not say which subscript was taken as time. So this tries the inferred one, and then each of the arrays' own.
    /// </summary>
    /// <param name="fit">The fit.</param>
    /// <param name="rows">Those that name the arrays to try.</param>
    /// <param name="agrees">Whether the table could have been made with these times.</param>
    /// <returns>Null if none agrees.</returns>
    public static RowTimes? Find(Fitted fit, IEnumerable<NodeSummary> rows, Func<RowTimes, bool> agrees)
    {
        var axes = from name in rows.Select(row => row.Variable).Distinct()
                   from axis in Enumerable.Range(0, fit.Graph.Find(name)?.Dimensions.Length ?? 0)
                   select $"{name}[{new string(',', axis)}t]";
        Dictionary<string, Dictionary<string, int>> nodes = [];
        return axes.Prepend(null).Select(Along).FirstOrDefault(times => times is not null && agrees(times));

        RowTimes? Along(string? axis)
        {
            try
            {
                return new RowTimes(fit, axis is null ? fit.Times : new NodeTimes(fit.Model, fit.Graph, fit.Data, axis), nodes);
            }
            catch (InputException)
            {
                // No loop runs along this subscript, or the model does not say which is time.
                return null;
            }
        }
    }

    /// <summary>-1 if the model has no such node.</summary>
    public int NodeOf(NodeSummary row)
    {
        if (!nodes.TryGetValue(row.Variable, out var byName))
        {
            nodes[row.Variable] = byName = Fit.Graph.Find(row.Variable)?.Nodes.ToDictionary(Fit.Graph.NameOf) ?? [];
        }

        return byName.GetValueOrDefault(row.Name, -1);
    }

    /// <summary>Counted from 1, or <see cref="NodeTimes.None"/>.</summary>
    public int TimeOf(NodeSummary row) => NodeOf(row) is >= 0 and int node ? Times[node] : NodeTimes.None;

    /// <summary>The rows that have a time, by variable and then by series.</summary>
    public IEnumerable<(string Variable, List<List<T>> Series)> BySeries<T>(IEnumerable<T> rows, Func<T, NodeSummary> rowOf) =>
        from row in rows
        where TimeOf(rowOf(row)) != NodeTimes.None
        group row by rowOf(row).Variable into own
        select (own.Key, own.GroupBy(row => Times.SeriesOf(NodeOf(rowOf(row)))).Select(series => series.ToList()).ToList());

    /// <summary>The series that a row is in, such as <c>x[3, ]</c>. In a long table it is that of the states it reads.</summary>
    public Track? TrackOf(NodeSummary row)
    {
        int first = Times.SeriesOf(NodeOf(row));
        Variable variable = Fit.Graph.VariableOf(first);
        return Times.AxisOf(variable) is { } axis ? new Track(variable, axis, first) : null;
    }

    /// <summary>The name of a row's series, with what its other subscripts stand for.</summary>
    public Markup TitleOf(NodeSummary row) => TrackOf(row) is { Variable.Dimensions.Length: > 1 } track
        ? new Markup().Add($"{(track.Variable.Name == row.Variable ? "" : $"{row.Variable} of ")}{track.Title}")
            .Add($"{PageStyle.Aside(track.LabelIn(Fit.Data.Labels))}")
        : new Markup().Add($"{row.Variable}");
}
