namespace PointMass.Language;

/// <summary>Finds the model in a file, which is plain BUGS, or an R script or R Markdown document with one model.</summary>
internal static class ModelLocator
{
    /// <param name="file">The file.</param>
    /// <param name="text">Its text, without any <c>nimbleFunction</c>s.</param>
    public static ModelText Find(SourceFile file, string text)
    {
        var whole = new ModelText(text, 0, text.Length, IsBareBlock: false);
        if (StartsModel(text))
        {
            return whole;
        }

        var found = SearchDocument(text) is [_, ..] chunks ? chunks : SearchScript(text, 0, text.Length);
        if (found.Count > 1)
        {
            var (first, second) = (new Place(file, found[0].Start), new Place(file, found[1].Start));
            throw second.Error($"this script holds more than one model (lines {first.Line} and {second.Line}). "
                + "Copy the one to fit into a file of its own.");
        }

        return found switch
        {
            [] => whole,
            [{ IsBareBlock: true } block] => block,
            _ => found[0] with
            {
                Text = string.Concat(text.AsSpan(0, found[0].Start), Unescape(text.AsSpan(found[0].Start..found[0].End))),
            },
        };
    }

    /// <summary>Where R code goes on after the round bracket at <paramref name="open"/> has been closed.</summary>
    public static int EndOfBrackets(string text, int open)
    {
        int at = open + 1;
        for (int depth = 1; depth > 0 && at < text.Length;)
        {
            depth += text[at] switch { '(' => 1, ')' => -1, _ => 0 };
            at = text[at] switch { '"' or '\'' => StringAt(text, at).Next, '#' => at + LineLength(text.AsSpan(at)), _ => at + 1 };
        }

        return Math.Min(at, text.Length);
    }

    /// <summary>The models in the chunks that a document runs; failing those, in the ones that it only shows.</summary>
    private static List<ModelText> SearchDocument(string text)
    {
        var byIsRun = RMarkdown.Chunks(text).ToLookup(chunk => chunk.IsRun, chunk =>
            StartsModel(text.AsSpan(chunk.Start..chunk.End))
                ? [new ModelText(text, chunk.Start, chunk.End, IsBareBlock: false)]
                : SearchScript(text, chunk.Start, chunk.End));
        return [.. byIsRun[byIsRun[true].Any(models => models.Count > 0)].SelectMany(models => models)];
    }

    /// <summary>The first two models of an R script: strings that start like one, and blocks of code that state a law.</summary>
    private static List<ModelText> SearchScript(string text, int from, int to)
    {
        var found = new List<ModelText>();
        int block = -1, depth = 0;
        bool isNimble = false;
        for (int at = from; at < to && found.Count < 2;)
        {
            var rest = text.AsSpan(at);
            if (rest[0] is '"' or '\'' or '`')
            {
                var (start, end, next) = StringAt(text, at);
                if (StartsModel(Unescape(text.AsSpan(start..end))))
                {
                    found.Add(new ModelText(text, start, end, IsBareBlock: false));
                }

                at = next;
            }
            else if (Lexer.IsNamePart(rest[0]))
            {
                var word = Word(rest);
                var after = rest[word.Length..];
                if ((word is "nimbleCode" or "modelCode" or "quote" && Eat(ref after, "(") && SkipCodeName(ref after))
                    || (word is "function" && Eat(ref after, "(") && Eat(ref after, ")")))
                {
                    (block, depth, isNimble) = Eat(ref after, "{")
                        ? (text.Length - after.Length - 1, 0, word is not "function")
                        : (block, depth, isNimble);
                }

                at += word.Length;
            }
            else
            {
                depth += rest[0] switch { '{' => 1, '}' => -1, _ => 0 };
                if (block >= 0 && rest[0] == '~' && StartsLaw(rest[1..]))
                {
                    found.Add(new ModelText(text, block, to, IsBareBlock: true) { IsNimble = isNimble });
                    block = -1;
                }

                block = rest[0] == '}' && depth <= 0 ? -1 : block;
                at += rest[0] == '#' ? LineLength(rest) : 1;
            }
        }

        return found;
    }

    private static bool SkipCodeName(ref ReadOnlySpan<char> text) => !Eat(ref text, "code") || Eat(ref text, "=");

    private static bool StartsModel(ReadOnlySpan<char> text)
    {
        text = SkipBugsBlanks(text);
        var word = Word(text);
        text = SkipBugsBlanks(text[word.Length..]);
        if (word is "var")
        {
            // Prose may start with "var" too, but has no block after it.
            return !Word(text).IsEmpty && text.Contains('{');
        }

        Eat(ref text, ";");
        return word is "model" or "data" && Eat(ref text, "{");
    }

    private static bool StartsLaw(ReadOnlySpan<char> text)
    {
        text = SkipBlanks(text);
        var word = Word(text);
        text = text[word.Length..];
        return word is ['d', _, ..] or "T" && Eat(ref text, "(");
    }

    /// <summary>The contents of the R string whose quote is at <paramref name="quote"/>, and where the script goes on.</summary>
    public static (int Start, int End, int Next) StringAt(string text, int quote)
    {
        if (quote > 0 && text[quote - 1] is 'r' or 'R' && text.AsSpan(quote + 1) is ['(', ..])
        {
            int close = text.IndexOf($"){text[quote]}", quote + 2, StringComparison.Ordinal);
            return close < 0 ? (quote + 2, text.Length, text.Length) : (quote + 2, close, close + 2);
        }

        int end = quote + 1;
        while (end < text.Length && text[end] != text[quote])
        {
            end += text[end] == '\\' ? 2 : 1;
        }

        return (quote + 1, Math.Min(end, text.Length), end + 1);
    }

    private static ReadOnlySpan<char> Unescape(ReadOnlySpan<char> contents)
    {
        char[] plain = contents.ToArray();
        for (int i = 0; i + 1 < plain.Length; i++)
        {
            if (plain[i] == '\\')
            {
                plain[i++] = ' ';
                plain[i] = plain[i] switch { 'n' => '\n', 'r' or 't' => ' ', var other => other };
            }
        }

        return plain;
    }

    private static bool Eat(ref ReadOnlySpan<char> text, string expected)
    {
        var rest = SkipBlanks(text);
        bool found = rest.StartsWith(expected);
        text = found ? rest[expected.Length..] : rest;
        return found;
    }

    private static ReadOnlySpan<char> Word(ReadOnlySpan<char> text)
    {
        int length = 0;
        while (length < text.Length && Lexer.IsNamePart(text[length]))
        {
            length++;
        }

        return text[..length];
    }

    private static ReadOnlySpan<char> SkipBlanks(ReadOnlySpan<char> text)
    {
        while ((text = text.TrimStart('\uFEFF').TrimStart()) is ['#', ..])
        {
            text = text[LineLength(text)..];
        }

        return text;
    }

    /// <summary>Also skips the block comments that BUGS has and R lacks.</summary>
    private static ReadOnlySpan<char> SkipBugsBlanks(ReadOnlySpan<char> text)
    {
        while (Eat(ref text, "/*"))
        {
            text = text.IndexOf("*/") is >= 0 and int end ? text[(end + 2)..] : [];
        }

        return text;
    }

    private static int LineLength(ReadOnlySpan<char> text) => text.IndexOfAny('\n', '\r') is >= 0 and var end ? end : text.Length;
}
