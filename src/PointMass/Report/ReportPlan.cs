using PointMass.Data;
using PointMass.Graph;
using PointMass.Sampling;
using PointMass.Symbolic;

namespace PointMass.Report;

/// <summary>Chooses what the report shows, within limits that keep it small whatever the size of the model.</summary>
internal sealed class ReportPlan
{
    private const int LargestParameterArray = 16, MostExhibits = 40, MostTracks = 80, MostTracksEach = 24;
    private const int MostSteps = 40_000, MostStepsEach = 2000, StepsOfLongSeries = 400;

    // An array of more real series than the first number is a field. Its data have only the second number of plots.
    private const int MostTracksOutsideField = 12, TracksOfFieldData = 4;

    private readonly ReportInput input;

    public ReportPlan(ReportInput input)
    {
        this.input = input;
        List<PlottedVariable> found = [];
        foreach (Variable variable in input.Graph.Variables.Where(variable => !variable.IsHidden && variable.Length > 0))
        {
            // Chosen elements of an array make no curve, so each is shown by itself.
            if ((input.ColumnsOf(variable)?.Offsets is null || IsData(variable)) && RoleOf(variable) is { } role)
            {
                int axis = AxisOf(variable);
                found.Add(new PlottedVariable(variable, role, axis, TimeOf(variable, axis)));
            }
            else if (input.ColumnsOf(variable) is not null)
            {
                Parameters.AddRange(variable.Nodes.Where(node =>
                    input.Graph.Nodes[node].Kind is NodeKind.Unknown or NodeKind.Deterministic && input.ColumnOf(node) >= 0));
            }
        }

        Choose([.. found.OrderBy(Priority)]);
    }

    public List<PlottedVariable> PlottedVariables { get; } = [];

    /// <summary>The monitored scalars, and the elements of small arrays.</summary>
    public List<int> Parameters { get; } = [];

    /// <summary>Arrays that cannot be plotted, because they depend on unknowns that were not monitored.</summary>
    public List<PlottedVariable> Unmonitored { get; } = [];

    /// <summary>Arrays for which there is no room.</summary>
    public List<PlottedVariable> LeftOut { get; } = [];

    private void Choose(List<PlottedVariable> found)
    {
        LeftOut.AddRange(found.Skip(MostExhibits));
        found = [.. found.Take(MostExhibits)];
        int tracksEach = Math.Clamp(MostTracks / Math.Max(1, found.Count), 2, MostTracksEach), tracks = 1;
        found.ForEach(plotted => tracks += Math.Min(plotted.TrackCount, tracksEach));
        List<PlottedVariable> fields = found.FindAll(IsField);
        foreach (PlottedVariable whole in found)
        {
            if (fields.Contains(whole))
            {
                PlottedVariables.Add(whole with { IsField = true });
                continue;
            }

            bool isOfField = whole.Role == Role.Observed && fields.Exists(other => other.TrackCount == whole.TrackCount);
            PlottedVariable shown = whole with
            {
                Tracks = [.. Track.Along(whole.Variable, whole.Axis).Take(isOfField ? TracksOfFieldData : tracksEach)],
                From = whole.Length <= Math.Min(MostStepsEach, MostSteps / tracks)
                    ? 0
                    : Math.Max(0, whole.Length - StepsOfLongSeries),
            };
            (PosteriorSample.CanDraw(input, shown.DetailedNodes(input)) ? PlottedVariables : Unmonitored).Add(shown);
        }
    }

    // Scenarios need lines, and states with few values have a plot of their own.
    private bool IsField(PlottedVariable plotted) => plotted is { Role: Role.Series, TrackCount: > MostTracksOutsideField }
        && UnknownOf(plotted.Variable) is not { IsInteger: true } && input.ColumnOf(plotted.Variable.First) >= 0
        && input.Scenarios.Count == 0;

    // States, then the data that depend on an array of unknowns, then covariates that have a law, then the rest.
    private int Priority(PlottedVariable plotted)
    {
        if (plotted.Role != Role.Observed)
        {
            return plotted.Role == Role.Series ? 0 : 3;
        }

        Node last = input.Graph.Nodes[plotted.Variable.Nodes.Last(node => input.Graph.Nodes[node].Kind == NodeKind.Observed)];
        var parents = last.Arguments.SelectMany(argument => argument.Variables());
        return parents.Any(node => input.Graph.VariableOf(node).Length > 1) ? 1 : 2;
    }

    private Role? RoleOf(Variable variable)
    {
        if (variable.Dimensions.Length == 0)
        {
            return null;
        }

        bool isMonitored = input.ColumnOf(variable.First) >= 0;
        return UnknownOf(variable)?.TimeAxis is not null ? Role.Series
            : IsData(variable) ? Role.Observed
            : variable.Length <= LargestParameterArray ? null
            : IsRecursive(variable) ? Role.Series
            : isMonitored ? Role.Array
            : null;
    }

    // Zeros that only carry a likelihood, and the indicators of censoring, are devices rather than data.
    private bool IsData(Variable variable)
    {
        var values = new Scale();
        foreach (int index in variable.Nodes)
        {
            if (input.Graph.Nodes[index] is { Kind: NodeKind.Observed, Law.Name: not "dinterval" } node)
            {
                values.Include(node.Value);
            }
        }

        return values.High > values.Low;
    }

    // A level or a stock that is computed from its own past is a state too, and the one that people want to see.
    private bool IsRecursive(Variable variable)
    {
        bool found = false;
        if (!variable.IsRandom || input.Graph.Nodes[variable.First].Kind != NodeKind.Deterministic)
        {
            foreach (int node in (int[])[variable.First + (variable.Length / 2), variable.First + variable.Length - 1])
            {
                if (input.Graph.Nodes[node] is { Kind: NodeKind.Deterministic } computed)
                {
                    computed.Definition.ForEachVariable(parent => found |= input.Graph.VariableOf(parent) == variable);
                }
            }
        }

        return found;
    }

    private UnknownSummary? UnknownOf(Variable variable) =>
        input.Unknowns.FirstOrDefault(unknown => unknown.Name == variable.Name);

    private int? StepsOf(UnknownSummary unknown) =>
        unknown.TimeAxis is { } axis ? input.Graph.Find(unknown.Name)?.Dimensions[axis] : null;

    // A series knows its axis. Anything else follows its times, a series that it matches, or its longest subscript.
    private int AxisOf(Variable variable)
    {
        if (UnknownOf(variable)?.TimeAxis is { } own)
        {
            return own;
        }

        int[] extents = variable.Dimensions;
        bool IsDated(int axis) => extents[axis] > 1 && input.Labels.AxisOf(variable.Name, axis) is { Labels.IsTime: true };
        if (Enumerable.Range(0, extents.Length).FirstOrDefault(IsDated, -1) is >= 0 and int dated)
        {
            return dated;
        }

        foreach (UnknownSummary unknown in input.Unknowns)
        {
            if (unknown.TimeAxis is { } axis && StepsOf(unknown) is { } length && extents.Contains(length))
            {
                return axis < extents.Length && extents[axis] == length ? axis : Array.IndexOf(extents, length);
            }
        }

        return Array.IndexOf(extents, extents.Max());
    }

    private TimeAxis TimeOf(Variable variable, int axis)
    {
        int length = variable.Dimensions[axis];
        PlacedLabels? placed = input.Labels.AxisOf(variable.Name, axis)
            ?? (input.Data.FindAxis(length) is { } spare ? new PlacedLabels(spare, 0) : null);
        return TimeAxis.Of(placed, length)
            ?? new TimeAxis(input.Unknowns.Any(unknown => StepsOf(unknown) == length) ? "time step" : "index");
    }
}
