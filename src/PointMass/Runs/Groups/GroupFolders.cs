namespace PointMass.Runs;

/// <summary>Turns the names of groups, which may be any text, into names of folders that are safe on every system.</summary>
internal static class GroupFolders
{
    private const int Longest = 48;

    /// <summary>
    /// Letters, digits and inner hyphens stay, and all else becomes <c>_</c>. A name that some file system would reserve or take
    /// for another also gets its group's number and a dot in front. No other name has a dot, so all are distinct.
    /// </summary>
    public static string[] For(IEnumerable<string> groups)
    {
        string[] cleaned = [.. groups.Select(Clean)];
        ILookup<string, string> alike = cleaned.ToLookup(name => name, StringComparer.OrdinalIgnoreCase);
        return [.. cleaned.Select((name, index) =>
            alike[name].Count() == 1 && name.All(char.IsAscii) && !IsDevice(name) ? name : $"{index + 1}.{name}")];
    }

    private static string Clean(string name) => name == ""
        ? "_"
        : string.Concat(name.Take(Longest).Select((letter, at) => char.IsLetterOrDigit(letter) || (letter == '-' && at > 0)
            ? letter
            : '_'));

    private static bool IsDevice(string name) => name.ToUpperInvariant()
        is "CON" or "PRN" or "AUX" or "NUL" or ['C', 'O', 'M', >= '0' and <= '9'] or ['L', 'P', 'T', >= '0' and <= '9'];
}
