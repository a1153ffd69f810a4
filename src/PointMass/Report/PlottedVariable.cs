using PointMass.Graph;

namespace PointMass.Report;

internal enum Role
{
    /// <summary>Elements that follow from one another in time.</summary>
    Series,

    /// <summary>Many elements with no such tie, such as effects by site or noise by time.</summary>
    Array,

    Observed,
}

/// <summary>An array that the report plots along one of its subscripts.</summary>
/// <param name="Variable">The array.</param>
/// <param name="Role">What it is to the model.</param>
/// <param name="Axis">The subscript, from 0.</param>
/// <param name="Time">Where its steps lie.</param>
internal sealed record PlottedVariable(Variable Variable, Role Role, int Axis, TimeAxis Time)
{
    /// <summary>The tracks that are plotted, which may be only the first few.</summary>
    public IReadOnlyList<Track> Tracks { get; init; } = [];

    /// <summary>The first step that is drawn by itself. Those before it appear only in an overview.</summary>
    public int From { get; init; }

    /// <summary>Whether it is drawn whole as a heat map, and has no tracks of its own.</summary>
    public bool IsField { get; init; }

    public int Length => Variable.Dimensions[Axis];

    public int TrackCount => Variable.Length / Length;

    /// <summary>The nodes that are drawn one by one.</summary>
    public IEnumerable<int> DetailedNodes(ReportInput input)
    {
        foreach (Track track in Tracks)
        {
            for (int step = From; step < Length; step++)
            {
                // Among data, a value with no law has no band, and nor has a gap that was not monitored.
                NodeKind kind = input.Graph.Nodes[track[step]].Kind;
                bool hasNoBand = kind == NodeKind.Fixed || (kind == NodeKind.Unknown && input.ColumnOf(track[step]) < 0);
                if (kind != NodeKind.Undefined && !(Role == Role.Observed && hasNoBand))
                {
                    yield return track[step];
                }
            }
        }
    }
}
