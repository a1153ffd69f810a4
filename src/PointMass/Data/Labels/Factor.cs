namespace PointMass.Data;

/// <summary>Labels as the numbers 1, 2, ... of their levels, so that a model can subscript with them.</summary>
internal static class Factor
{
    /// <summary>Numbers by their size, and words in the order of the alphabet, as R sorts them.</summary>
    public static string[] Sort(IEnumerable<string> labels)
    {
        string[] distinct = [.. labels.Distinct()];
        return Array.TrueForAll(distinct, label => CellText.IsNumber(label))
            ? [.. distinct.OrderBy(label => CellText.NumberOf(label))]
            : [.. distinct.OrderBy(label => label.ToLowerInvariant(), StringComparer.Ordinal)
                .ThenByDescending(label => label, StringComparer.Ordinal)];
    }

    /// <summary>A factor of these labels, of which null is a missing one.</summary>
    public static DataArray Of(string name, string?[] labels, string source)
    {
        string[] levels = Sort(labels.OfType<string>());
        Dictionary<string, int> places = LabelKey.Index(levels)!;
        double[] codes = Array.ConvertAll(labels, label => label is null ? double.NaN : places[label] + 1);
        return new DataArray(name, [labels.Length], codes, source) { Levels = AxisLabels.Of(name, levels) };
    }

    /// <summary>An array as a factor: itself if it is one, and otherwise with a level for each of its numbers.</summary>
    public static DataArray Of(DataArray array) => array.Levels is not null ? array
        : Of(array.Name, Array.ConvertAll(array.Values, TextOf), array.Source) with
        {
            Dimensions = array.Dimensions,
            LabelsOf = array.LabelsOf,
        };

    /// <summary>The first level that is in use and is not among some others; null if there is none.</summary>
    public static string? Stranger(DataArray factor, AxisLabels levels)
    {
        HashSet<string> known = [.. levels.Keys];
        return Used(factor).Where(level => !known.Contains(factor.Levels!.Keys[level])).Select(factor.Levels!.At)
            .FirstOrDefault();
    }

    /// <summary>The same labels under other levels, which are distinct and leave no <see cref="Stranger"/>.</summary>
    public static DataArray Recode(DataArray factor, AxisLabels levels)
    {
        if (factor.Levels!.Keys.SequenceEqual(levels.Keys))
        {
            return factor with { Levels = levels };
        }

        ILookup<string, int> places = Enumerable.Range(0, levels.Count).ToLookup(level => levels.Keys[level]);
        double[] codes =
            Array.ConvertAll(factor.Levels.Keys, key => places[key].Select(place => place + 1.0).FirstOrDefault(double.NaN));
        return factor with
        {
            Values = Array.ConvertAll(
                factor.Values, code => code >= 1 && code <= codes.Length ? codes[(int)code - 1] : double.NaN),
            Levels = levels,
        };
    }

    private static IEnumerable<int> Used(DataArray factor) =>
        factor.Values.Where(code => code >= 1 && code <= factor.Levels!.Count).Select(code => (int)code - 1).Distinct();

    private static string? TextOf(double value) =>
        double.IsNaN(value) ? null : value.ToString(System.Globalization.CultureInfo.InvariantCulture);
}
