using PointMass.Data;
using PointMass.Graph;
using PointMass.Language;

namespace PointMass.Runs;

/// <summary>Finds where a run of format 1 or 2 goes on with values that a new fit of the same files would not have.</summary>
internal static class EarlierReading
{
    /// <param name="model">The run's model.</param>
    /// <param name="copies">Its copies of its data.</param>
    /// <param name="fitted">The values that they gave it.</param>
    /// <returns>A warning, or null if today's rules read the same values.</returns>
    public static string? Warning(ModelSyntax model, DataInputs copies, BoundData fitted)
    {
        const string Advice = "The run keeps the earlier reading, which its draws belong to. Check the file, and fit it again.";
        try
        {
            var now = DataBinding.Of(model, (copies with
            {
                MeetByPosition = false,
                Files = [.. copies.Files.Select(file =>
                    file.File.Rules == TableRules.Plain
                        ? file
                        : file with { File = file.File with { Rules = TableRules.Current } })],
            }).ToCatalog());
            return fitted.Arrays.FirstOrDefault(
                array => now.Find(array.Name)?.Values.AsSpan().SequenceEqual(array.Values) != true)
                is { } changed
                ? $"{changed.Source}: this version reads '{changed.Name}' otherwise than the one that made the run. {Advice}"
                : null;
        }
        catch (InputException refusal)
        {
            return $"A new fit would refuse the data of this run. {refusal.Message} {Advice}";
        }
    }
}
