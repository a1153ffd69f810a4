using System.Globalization;

namespace PointMass.Language;

internal enum TokenKind
{
    Name,
    Number,
    Symbol,
    Text,
    End,
}

internal readonly record struct Token(TokenKind Kind, string Text, Place Place)
{
    /// <summary>Whether R would take it for the start of a statement, if the line before it could end one.</summary>
    public bool StartsLine { get; init; }

    public double Number => double.Parse(Text.AsSpan().TrimEnd('L'), CultureInfo.InvariantCulture);

    public override string ToString() => Kind == TokenKind.End ? "the end of the model" : $"'{Text}'";
}

/// <summary>Cuts a model into tokens as the parser asks for them. There line ends mean nothing, as in JAGS.</summary>
internal sealed class Lexer(SourceFile file, ModelText model)
{
    private const int MaxTokenLength = 200;
    private const int MaxTokens = 1_000_000;

    // Longer symbols come before their prefixes.
    private static readonly string[] Symbols =
    [
        "(", ")", "[", "]", ",", "<-", "~", "{", "}", "+", "-", "**", "*", "/", "^", ":", ";",
        "<=", ">=", "==", "!=", "&&", "||", "<", ">", "=", "!", "&", "|", "%*%", "%/%", "%%", "%_%",
    ];

    private readonly List<Token> ahead = [];
    private readonly Stack<string> brackets = [];
    private int position = model.Start;
    private int tokens;

    private ReadOnlySpan<char> Rest => model.Text.AsSpan(position, model.End - position);

    public Token Peek(int skip = 0)
    {
        while (ahead.Count <= skip)
        {
            ahead.Add(model.IsRunCode ? ScanRunCode() : Scan());
        }

        return ahead[skip];
    }

    public Token Next()
    {
        var token = Peek();
        ahead.RemoveAt(0);
        return token;
    }

    public bool At(string text, int skip = 0) => Peek(skip).Text == text;

    /// <summary>Whether the next token is <paramref name="text"/>, and goes on with the statement.</summary>
    public bool GoesOnWith(string text) => At(text) && !Peek().StartsLine;

    /// <summary>Takes the next token if it is <paramref name="text"/>.</summary>
    public bool Accept(string text)
    {
        bool found = At(text);
        if (found)
        {
            Next();
        }

        return found;
    }

    public Token Expect(string text, string purpose) => At(text) ? Next() : throw Unexpected($"'{text}' {purpose}");

    public Token ExpectName(string what) => Peek().Kind == TokenKind.Name ? Next() : throw Unexpected(what);

    public InputException Unexpected(string expected) => Peek().Place.Error($"expected {expected}, but found {Peek()}.");

    public static bool IsNamePart(char character) => char.IsLetterOrDigit(character) || character is '.' or '_';

    private Token ScanRunCode()
    {
        int before = position;
        SkipBlanks();
        var place = new Place(file, position);
        bool startsLine = model.Text.AsSpan(before..position).ContainsAny('\n', '\r') && brackets.TryPeek(out string? open)
            && open == "{";
        if (Rest is ['"' or '\'', ..])
        {
            position = Math.Min(ModelLocator.StringAt(model.Text, position).Next, model.End);
            return new Token(TokenKind.Text, model.Text[place.Offset..position].PadRight(2), place);
        }

        if (Rest is ['$' or '@', ..] or ['<', '<', '-', ..] or ['[', '[', ..])
        {
            throw place.Error("lists, models and variables outside the function cannot be inlined. Pass arrays as arguments.");
        }

        var token = Scan();
        if (token.Text is "(" or "[" or "{")
        {
            brackets.Push(token.Text);
        }
        else if (token.Text is ")" or "]" or "}")
        {
            brackets.TryPop(out _);
        }

        return token with { StartsLine = startsLine };
    }

    private Token Scan()
    {
        SkipBlanks();
        var rest = Rest;
        var place = new Place(file, position);
        if (rest.IsEmpty)
        {
            return new Token(TokenKind.End, "", place);
        }

        if (++tokens > MaxTokens)
        {
            throw place.Error("the model has more than 1,000,000 names, numbers and symbols, which is the limit. Use loops.");
        }

        if (char.IsLetter(rest[0]))
        {
            return Take(TokenKind.Name, Skip(rest, 0, IsNamePart), place);
        }

        if (char.IsAsciiDigit(rest[0]) || (rest is ['.', var next, ..] && char.IsAsciiDigit(next)))
        {
            return Take(TokenKind.Number, NumberLength(rest, place), place);
        }

        foreach (string symbol in Symbols)
        {
            if (rest.StartsWith(symbol))
            {
                position += symbol.Length;
                return new Token(TokenKind.Symbol, symbol, place);
            }
        }

        throw place.Error(rest[0] switch
        {
            '"' or '\'' => "a model cannot hold text in quotes.",
            '\u2212' or '\u2013' or '\u2014' => "this is a typographic dash. Type a plain '-'.",
            '\u223C' or '\u02DC' => "this is a typographic tilde. Type a plain '~'.",
            > ' ' and <= '~' => $"'{rest[0]}' has no meaning in a model.",
            _ => $"the character U+{(int)rest[0]:X4} has no meaning in a model. Save the model as plain text.",
        });
    }

    private Token Take(TokenKind kind, int length, Place place)
    {
        if (length > MaxTokenLength)
        {
            throw place.Error($"a name or number may have at most {MaxTokenLength} characters.");
        }

        position += length;
        return new Token(kind, model.Text.Substring(place.Offset, length), place);
    }

    private static int NumberLength(ReadOnlySpan<char> text, Place place)
    {
        int length = Skip(text, 0, char.IsAsciiDigit);
        if (text[length..] is ['.', ..])
        {
            length = Skip(text, length + 1, char.IsAsciiDigit);
        }

        if (text[length..] is ['e' or 'E', .. var exponent])
        {
            int digits = length + (exponent is ['+' or '-', ..] ? 2 : 1);
            int end = Skip(text, digits, char.IsAsciiDigit);
            length = end > digits ? end : length;
        }

        length += text[length..] is ['L', ..] ? 1 : 0;
        return length < text.Length && IsNamePart(text[length])
            ? throw place.Error("this is not a number. A product needs '*', and a name must start with a letter.")
            : length;
    }

    private static int Skip(ReadOnlySpan<char> text, int from, Func<char, bool> belongs)
    {
        while (from < text.Length && belongs(text[from]))
        {
            from++;
        }

        return from;
    }

    private void SkipBlanks()
    {
        while (Rest is [var first, ..] rest)
        {
            if (char.IsWhiteSpace(first) || first == '\uFEFF')
            {
                position++;
            }
            else if (first == '#')
            {
                int end = rest.IndexOfAny('\n', '\r');
                position += end < 0 ? rest.Length : end;
            }
            else if (rest.StartsWith("/*"))
            {
                int end = rest[2..].IndexOf("*/");
                position += end >= 0 ? end + 4 : throw new Place(file, position).Error("this comment has no closing '*/'.");
            }
            else
            {
                return;
            }
        }
    }
}
