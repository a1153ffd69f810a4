namespace PointMass.Data;

/// <summary>A name that some source offers. It is read only if the model asks for it, and may be refused then.</summary>
/// <param name="Name">The name as the source spells it.</param>
/// <param name="Source">The file or option, for messages.</param>
/// <param name="Read">Gives the array, or throws <see cref="InputException"/>.</param>
internal sealed record DataEntry(string Name, string Source, Func<DataArray> Read)
{
    /// <summary>The column that it is, if it is one.</summary>
    public TableColumn? Column { get; init; }

    /// <summary>If it holds text, gives that as a factor; <see cref="Read"/> then refuses it.</summary>
    public Func<DataArray>? ReadText { get; init; }

    public static DataEntry Of(DataArray array) => new(array.Name, array.Source, () => array);

    public static DataEntry Unusable(string name, string source, string message) =>
        new(name, source, () => throw new InputException(message));

    /// <summary>The array for a model that subscripts with it: a factor if it holds labels, and else its numbers.</summary>
    public DataArray ReadAsSubscripts() =>
        Column is { } column && (column.IsText || column.Column.Levels is not null) ? column.AsFactor() : (ReadText ?? Read)();

    /// <summary>The array, or null if it would be refused.</summary>
    public DataArray? TryRead()
    {
        try
        {
            return Read();
        }
        catch (InputException)
        {
            return null;
        }
    }
}
