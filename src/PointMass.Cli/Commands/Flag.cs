using System.CommandLine;
using System.Globalization;

namespace PointMass.Cli.Commands;

/// <summary>
/// An option whose value is kept as text until it is asked for. The parser's own typed options would each be compiled
/// at start-up, which costs more than a small fit's sampling.
/// </summary>
internal sealed class Flag : Option<string>
{
    /// <param name="name">Such as <c>--draws</c>.</param>
    /// <param name="placeholder">Such as <c>N</c>, or the choices with <c>|</c> between them.</param>
    /// <param name="description">For the help.</param>
    public Flag(string name, string placeholder, string description)
        : base(name)
    {
        (HelpName, Description) = (placeholder, description);
    }

    public string? Text(ParseResult parsed) => parsed.GetValue(this);

    /// <summary>Names with commas between them, or null if the option is not given.</summary>
    public string[]? Names(ParseResult parsed) => Text(parsed)?.Split(',', StringSplitOptions.TrimEntries);

    public int? Count(ParseResult parsed) => Whole(parsed) switch
    {
        null => null,
        >= int.MinValue and <= int.MaxValue and long value => (int)value,
        _ => throw Refuse(parsed, "a whole number below 2,147,483,648"),
    };

    /// <summary>Also takes the forms that R users type, such as 1e5.</summary>
    public long? Whole(ParseResult parsed) =>
        Text(parsed) is not { } text ? null
        : long.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out long value) ? value
        : throw Refuse(parsed, "a whole number");

    public double? Number(ParseResult parsed) =>
        Text(parsed) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
        : throw Refuse(parsed, "a number, with a point for decimals");

    /// <summary>Probabilities with commas between them, rising and distinct, or null if the option is not given.</summary>
    public double[]? Probabilities(ParseResult parsed) => Names(parsed)?.Select(text =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value is >= 0 and <= 1
            ? value
            : throw Refuse(parsed, "probabilities from 0 to 1, such as 0.05,0.5,0.95")).Distinct().Order().ToArray();

    /// <summary>One of the choices in the placeholder, or null if the option is not given.</summary>
    public string? Choice(ParseResult parsed) =>
        Text(parsed) is not { } text ? null
        : Array.Find(HelpName!.Split('|'), choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw Refuse(parsed, $"one of {HelpName.Replace("|", ", ", StringComparison.Ordinal)}");

    private UsageException Refuse(ParseResult parsed, string expected) => new($"{Name} takes {expected}, not '{Text(parsed)}'.");
}
