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
internal sealed record Exhibit(Variable Variable, Role Role, int Axis, TimeAxis Time)
{
    /// <summary>The tracks that are plotted, which may be only the first few.</summary>
    public IReadOnlyList<Track> Tracks { get; init; } = [];

    /// <summary>The first step that is drawn by itself. Those before it appear only in an overview.</summary>
    public int From { get; init; }

    public int Length => Variable.Dimensions[Axis];

    public int TrackCount => Variable.Length / Length;

    /// <summary>The nodes that are drawn one by one.</summary>
    public IEnumerable<int> DetailedNodes(ReportInput input)
    {
        foreach (Track track in Tracks)
        {
            for (int step = From; step < Length; step++)
            {
                // A gap in the data that was not monitored stays a gap in the band.
                NodeKind kind = input.Graph.Nodes[track[step]].Kind;
                if (kind != NodeKind.Undefined
                    && !(Role == Role.Observed && kind == NodeKind.Unknown && input.ColumnOf(track[step]) < 0))
                {
                    yield return track[step];
                }
            }
        }
    }
}
