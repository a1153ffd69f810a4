using System.Globalization;

namespace PointMass.Data;

/// <summary>A piece of R's notation for data, and where in the text it starts.</summary>
internal abstract record RTerm(int Position);

/// <param name="Position">Where it starts.</param>
/// <param name="Value">NaN for NA.</param>
/// <param name="IsInteger">Whether it has the suffix L, which R writes and WinBUGS does not.</param>
internal sealed record RNumber(int Position, double Value, bool IsInteger = false) : RTerm(Position);

internal sealed record RText(int Position, string Value) : RTerm(Position);

internal sealed record RName(int Position, string Name) : RTerm(Position);

/// <summary>A function call, or a range, whose function is <c>:</c>.</summary>
internal sealed record RCall(int Position, string Function, IReadOnlyList<RArgument> Arguments) : RTerm(Position);

/// <summary>An argument or a statement, with its name if it has one.</summary>
internal readonly record struct RArgument(string? Name, RTerm Value);

/// <summary>Parses the part of R in which dump files, WinBUGS lists and constants on the command line are written.</summary>
/// <param name="text">What to parse.</param>
/// <param name="source">The file or option, for messages.</param>
/// <param name="hasLines">Whether a message should give the line.</param>
internal sealed class RSyntax(string text, string source, bool hasLines = true)
{
    public const int MaxDepth = 32;

    private int at;

    public string Source => source;

    /// <summary>Whether the text opens with an assignment or a list.</summary>
    public static bool Opens(string text)
    {
        var syntax = new RSyntax(text, "");
        return syntax.TakeLabel() is not null || (syntax.TakeWord() is "list" or "structure" && syntax.Take('('));
    }

    /// <exception cref="InputException">The text is not in this notation.</exception>
    public List<RArgument> ParseStatements()
    {
        List<RArgument> statements = [];
        while (Peek() != '\0')
        {
            if (!Take(';'))
            {
                statements.Add(new RArgument(TakeLabel(), ParseTerm(0)));
            }
        }

        return statements;
    }

    public InputException Refuse(int position, string problem) =>
        new(hasLines ? $"{source}:{text.AsSpan(0, position).Count('\n') + 1}: {problem}" : $"{source}: {problem}");

    private RTerm ParseTerm(int depth)
    {
        var term = ParseOperand(depth);
        return Take(':') ? new RCall(term.Position, ":", [new(null, term), new(null, ParseOperand(depth))]) : term;
    }

    private RTerm ParseOperand(int depth)
    {
        char first = Peek();
        int start = at;
        if (depth > MaxDepth)
        {
            throw Refuse(start, $"brackets are nested more than {MaxDepth} deep, which is the limit.");
        }

        if (Take('-') || Take('+'))
        {
            return ParseOperand(depth + 1) is RNumber number
                ? number with { Value = first == '-' ? -number.Value : number.Value }
                : throw Refuse(start, $"a number must follow '{first}'.");
        }

        if (char.IsAsciiDigit(first) || text.AsSpan(at) is ['.', >= '0' and <= '9', ..])
        {
            return ParseNumber();
        }

        if (TakeQuoted() is { } quoted)
        {
            return new RText(start, quoted);
        }

        string word = TakeWord() ?? throw Expected("a value");
        return Take('(') ? new RCall(start, word, ParseArguments(depth + 1)) : word switch
        {
            "NA" or "NaN" or "NA_real_" or "NA_integer_" => new RNumber(start, double.NaN),
            "Inf" => new RNumber(start, double.PositiveInfinity),
            "TRUE" or "FALSE" => new RNumber(start, word == "TRUE" ? 1 : 0),
            _ => new RName(start, word),
        };
    }

    private List<RArgument> ParseArguments(int depth)
    {
        List<RArgument> arguments = [];
        while (!Take(')'))
        {
            arguments.Add(new RArgument(TakeLabel(), ParseTerm(depth)));
            if (Peek() != ')' && !Take(','))
            {
                throw Expected("',' or ')'");
            }
        }

        return arguments;
    }

    private RNumber ParseNumber()
    {
        int start = at;
        while (at < text.Length && (DataName.IsPart(text[at]) || (text[at] is '+' or '-' && text[at - 1] is 'e' or 'E')))
        {
            at++;
        }

        var word = text.AsSpan(start..at);
        bool isInteger = word[^1] == 'L';
        return double.TryParse(isInteger ? word[..^1] : word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? new RNumber(start, value, isInteger)
            : throw Refuse(start, $"{Quotation.Of(word)} is not a number.");
    }

    private string? TakeLabel()
    {
        int start = at;
        if ((TakeQuoted() ?? TakeWord()) is { } name && (Take('=') || (Take('<') && Take('-'))))
        {
            return name;
        }

        at = start;
        return null;
    }

    private string? TakeWord()
    {
        if (!char.IsLetter(Peek()) && Peek() != '.')
        {
            return null;
        }

        int start = at;
        while (at < text.Length && DataName.IsPart(text[at]))
        {
            at++;
        }

        return text[start..at];
    }

    private string? TakeQuoted()
    {
        char opening = Peek();
        if (opening is not ('"' or '\'' or '`' or '\u201C'))
        {
            return null;
        }

        for (int end = at + 1; end < text.Length; end += text[end] == '\\' ? 2 : 1)
        {
            if (text[end] == (opening == '\u201C' ? '\u201D' : opening))
            {
                string content = text[(at + 1)..end];
                at = end + 1;
                return content;
            }
        }

        return null;
    }

    private bool Take(char symbol)
    {
        bool found = Peek() == symbol;
        at += found ? 1 : 0;
        return found;
    }

    // The next character that is not space or comment; zero at the end.
    private char Peek()
    {
        for (bool inComment = false; at < text.Length; at++)
        {
            inComment = text[at] == '#' || (inComment && text[at] is not ('\n' or '\r'));
            if (!inComment && !char.IsWhiteSpace(text[at]) && text[at] is not ('\uFEFF' or '\u200B'))
            {
                return text[at] == '\u2212' ? '-' : text[at];
            }
        }

        return '\0';
    }

    private InputException Expected(string what) => Refuse(at, Peek() == '\0'
        ? $"expected {what}, but the text ends here."
        : $"expected {what}, but found {Quotation.Of(text.AsSpan(at))}. Data are written as in "
            + "c(1.5, NA, 3), with no arithmetic.");
}
