using System.Globalization;

namespace PointMass.Bench;

/// <summary>A command's arguments. Options are taken out one by one, and the names are what is left.</summary>
internal sealed class Arguments(IEnumerable<string> given)
{
    public List<string> Names { get; } = [.. given];

    public bool TakeFlag(string flag) => Names.Remove(flag);

    /// <summary>Null if the option is absent or has no value. In the second case it stays among the names.</summary>
    public string? TakeText(string option)
    {
        int at = Names.IndexOf(option);
        string? text = at < 0 ? null : Names.ElementAtOrDefault(at + 1);
        if (text is not null)
        {
            Names.RemoveRange(at, 2);
        }

        return text;
    }

    /// <summary>Null if the count is malformed.</summary>
    public int? TakeCount(string option, int byDefault) => TakeText(option) is not { } text ? byDefault
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count) ? count : null;
}
