using PointMass.Data;

namespace PointMass.Runs;

/// <summary>Finds where a run goes on with values that a new fit of the same files would not have.</summary>
internal static class EarlierReading
{
    /// <param name="data">The run's copies of its data.</param>
    /// <param name="names">The variables of its model that took data.</param>
    /// <returns>A warning, or null if today's rules read the same values.</returns>
    public static string? Warning(DataInputs data, IEnumerable<string> names)
    {
        const string Advice = "The run keeps the earlier reading, which its draws belong to. Check the file, and fit it again.";
        DataCatalog then = data.ToCatalog();
        try
        {
            DataCatalog now = (data with
            {
                Files = [.. data.Files.Select(file => file with { File = file.File with { Rules = TableRules.Current } })],
            }).ToCatalog();
            return names.Where(name => then.Names.Contains(name, StringComparer.OrdinalIgnoreCase))
                .Select(name => then.Find(name)!).FirstOrDefault(array =>
                now.Find(array.Name)?.Values.AsSpan().SequenceEqual(array.Values) != true) is { } changed
                ? $"{changed.Source}: this version reads '{changed.Name}' otherwise than the one that made the run. {Advice}"
                : null;
        }
        catch (InputException refusal)
        {
            return $"A new fit would refuse the data of this run. {refusal.Message} {Advice}";
        }
    }
}
