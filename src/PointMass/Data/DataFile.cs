namespace PointMass.Data;

/// <summary>A data argument: a path, or <c>NAME=PATH</c> to read a whole table as one matrix.</summary>
internal sealed record DataFile(string? MatrixName, string Path)
{
    public TableRules Rules { get; init; }

    /// <summary>A file that really has <c>=</c> in its name is taken as a plain path.</summary>
    public static DataFile Parse(string argument)
    {
        int sign = argument.IndexOf('=', StringComparison.Ordinal);
        return sign > 0 && DataName.IsValid(argument.AsSpan(0, sign)) && !File.Exists(argument)
            ? new DataFile(argument[..sign], argument[(sign + 1)..])
            : new DataFile(null, argument);
    }

    /// <summary>The argument again, such as for a copy made by <c>file with { Path = copy }</c>.</summary>
    public override string ToString() => MatrixName is null ? Path : $"{MatrixName}={Path}";
}
