namespace PointMass.Data;

/// <summary>What the places along one axis of an array stand for: times, or labels such as sites.</summary>
/// <param name="Name">The column or columns that gave them; may be empty.</param>
/// <param name="Count">How many the data have.</param>
/// <param name="IsTime">Whether they are times.</param>
/// <param name="At">The text for a place, counted from 0. Evenly spaced times go on past the end; otherwise that is null.</param>
internal sealed record AxisLabels(string Name, int Count, bool IsTime, Func<int, string?> At)
{
    public static AxisLabels Of(Timeline times) => new(times.Name, times.Values.Length, true, times.TextAt);

    public static AxisLabels Of(Column labels) =>
        new(labels.Name, labels.Length, false, row => row < labels.Length ? labels.TextAt(row) : null);

    public static AxisLabels Of(string name, IReadOnlyList<string> labels) =>
        new(name, labels.Count, false, at => at < labels.Count ? labels[at] : null);

    /// <summary>The headings of a matrix's columns, or R's names, which are times if they are years or dates.</summary>
    public static AxisLabels OfHeadings(string name, IReadOnlyList<string> headings) =>
        TimelineReader.FromHeadings(name, headings, "", 1) is { } times ? Of(times) : Of(name, headings);

    public override string ToString() => Count > 4 || (IsTime && Count > 1)
        ? $"{At(0)} to {At(Count - 1)}"
        : string.Join(", ", Enumerable.Range(0, Count).Select(At));
}
