using System.Globalization;
using System.Text.RegularExpressions;
using PointMass.Cli.Display;

namespace PointMass.Cli.Protocol;

/// <summary>
/// What a program needs from a message that was written for people. The library's warnings are plain text, so their wording is
/// read here, where it is built and tested with them, and never in a client.
/// </summary>
internal static partial class MessageParts
{
    /// <summary>The kinds of bad input that a client can mend by itself, by fitting again.</summary>
    public static string CodeOf(InputException refusal) =>
        refusal.Message.Contains("the fit did not monitor", StringComparison.Ordinal) ? "unmonitored"
        : refusal.Message.Contains("starting value", StringComparison.Ordinal) ? "starting_values"
        : "input";

    /// <summary>Writes the place at which a message starts, and the options that it names.</summary>
    public static void Write(string message, JsonOutput json)
    {
        if (Place().Match(message) is { Success: true } place && FileOf(place) is { } file)
        {
            json.Text("file", file);
            foreach (Group part in ((Group[])[place.Groups["line"], place.Groups["column"]]).Where(part => part.Success))
            {
                json.Whole(part.Name, long.Parse(part.Value, CultureInfo.InvariantCulture));
            }
        }

        // The indented lines of a located message quote the model, in which --x is arithmetic.
        if (Option().Matches(message.Split("\n  ")[0]) is { Count: > 0 } options)
        {
            json.Objects("options", options.DistinctBy(option => option.Value), option =>
            {
                json.Text("text", option.Value);
                json.Text("name", option.Groups["name"].Value);
                json.Text("value", option.Groups["value"] is { Success: true } value ? value.Value : null);
            });
        }
    }

    // A sheet or a table may follow the file's name, after a comma. A time of day looks like a place too, but names no file.
    private static string? FileOf(Match place)
    {
        string[] parts = place.Groups["source"].Value.Split(", ");
        return Enumerable.Range(1, parts.Length).Select(count => string.Join(", ", parts[..count])).LastOrDefault(File.Exists);
    }

    [GeneratedRegex(@"^(?<source>.+?):(?<line>[0-9]{1,9})(:(?<column>[0-9]{1,9}))?: ")]
    private static partial Regex Place();

    // Only options that always come with a value are given one, since otherwise the next word is the sentence's.
    [GeneratedRegex("""
        (?<![^\s(])--(
            (?<name>[a-z][a-z-]*)\ ("(?<value>[^"]*)"|'(?<value>[^']*)')
          | (?<name>set)\ (?<value>[^\s=]+=\S*[^\s.,:])
          | (?<name>draws|steps)\ (?<value>[0-9]+)
          | (?<=(add|or|in|with)\ --)(?<name>by|join|monitor)\ (?<value>\S*[^\s.,:])
          | (?<name>[a-z][a-z-]*))
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Option();
}
