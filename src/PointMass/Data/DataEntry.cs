namespace PointMass.Data;

/// <summary>A name that some source offers. It is read only if the model asks for it, and may be refused then.</summary>
/// <param name="Name">The name as the source spells it.</param>
/// <param name="Source">The file or option, for messages.</param>
/// <param name="Read">Gives the array, or throws <see cref="InputException"/>.</param>
internal sealed record DataEntry(string Name, string Source, Func<DataArray> Read)
{
    public static DataEntry Of(DataArray array) => new(array.Name, array.Source, () => array);

    public static DataEntry Unusable(string name, string source, string message) =>
        new(name, source, () => throw new InputException(message));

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
