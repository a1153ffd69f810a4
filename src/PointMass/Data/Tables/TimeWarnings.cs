namespace PointMass.Data;

/// <summary>Words the faults in a table's times, where they matter to the model.</summary>
internal static class TimeWarnings
{
    /// <param name="table">The table.</param>
    /// <param name="times">Its times.</param>
    /// <param name="used">The columns that the model takes row by row.</param>
    /// <param name="model">How it goes through them.</param>
    public static IEnumerable<string> OfRows(Table table, Timeline times, IReadOnlySet<Column> used, ModelSteps model)
    {
        bool stepsAlongRows = model.StepsAlong(table.RowCount);
        var labels = table.Columns.Except(times.Columns)
            .Where(column => !used.Contains(column) || TimeHeading.IsIdentifier(column.Name))
            .OrderByDescending(column => TimeHeading.IsIdentifier(column.Name) || CellText.IsText(column[0])).Take(8);
        foreach (TimeFault fault in TimeOrder.FindFaults(times, labels))
        {
            // A model may place each row by its time and its group, or allow for the length of each step.
            bool isPlaced = !stepsAlongRows && times.Columns.Concat(fault.Groups).Any(used.Contains);
            bool isMeasured = times.Columns.Any(column => used.Contains(column) && model.IsLagged(column.Name));
            if (!isPlaced && !(isMeasured && fault.Kind == TimeFaultKind.Skipped))
            {
                string value =
                    table.Columns.Except(times.Columns).Except(fault.Groups).FirstOrDefault(used.Contains)?.Name ?? "y";
                yield return Word(fault, times, $"column {Quotation.Of(times.Name)}", "row", value);
            }
        }
    }

    public static IEnumerable<string> OfHeadings(Timeline times) =>
        TimeOrder.FindFaults(times, []).Select(fault => Word(fault, times, "the header", "column", ""));

    private static string Word(TimeFault fault, Timeline times, string subject, string part, string value)
    {
        string now = times.Written(fault.Row), before = times.Written(fault.Before);
        string often = fault.Count > 1 ? $", one of {fault.Count} such places" : "";
        string groups = string.Join(',', fault.Groups.Select(column => column.Name));
        string time = string.Join('+', times.Columns.Select(column => column.Name));
        return $"{times.Columns[0].PlaceOf(fault.Row)}: {subject} " + fault.Kind switch
        {
            TimeFaultKind.Reversed => $"runs backwards, from {before} to {now}, but {part}s are fitted in the order of the file. "
                + "Sort them with the oldest first.",
            TimeFaultKind.Unsorted => $"is not sorted: {now} follows {before}{often}. The {part}s are fitted in the order of the "
                + "file, so sort them with the oldest first.",
            TimeFaultKind.Repeated => $"repeats {now}{often}, but each {part} is fitted as a time step of its own. "
                + $"Delete or combine the repeated {part}s.",
            TimeFaultKind.Skipped => $"skips from {before} to {now}{often}, but {part}s are fitted as equal steps. "
                + $"Add a {part} with NA for each time that is skipped.",
            TimeFaultKind.Restarting => $"restarts at {now}, after {before}{often}, but the {part}s are fitted as one series. "
                + "If they are several, add a column that names each, and use --long or --by.",
            _ => $"{(now == before ? "repeats" : "restarts at")} {now}: this is a long table, with a series for each "
                + $"{groups.Replace(",", " and ", StringComparison.Ordinal)}, but its rows are fitted as one series. "
                + $"Use --long \"{value}[{groups},{time}]\" to make an array, "
                + $"or --by {fault.Groups[0].Name} to fit each by itself.",
        };
    }
}
