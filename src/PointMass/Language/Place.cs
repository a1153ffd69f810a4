namespace PointMass.Language;

/// <summary>A model file as its author sees it.</summary>
internal sealed class SourceFile(string name, string text)
{
    private int[]? lineStarts;

    public string Name => name;

    public string Text => text;

    /// <summary>The line of an offset, counted from 1, and the offset at which that line starts.</summary>
    public (int Number, int Start) LineAt(int offset)
    {
        int[] starts = lineStarts ??= FindLineStarts();
        int found = Array.BinarySearch(starts, offset);
        int line = found >= 0 ? found : ~found - 1;
        return (line + 1, starts[line]);
    }

    private int[] FindLineStarts()
    {
        List<int> starts = [0];
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == '\n' || (text[i] == '\r' && !text.AsSpan(i).StartsWith("\r\n")))
            {
                starts.Add(i + 1);
            }
        }

        return [.. starts];
    }
}

/// <summary>A position in a model file.</summary>
internal readonly record struct Place(SourceFile File, int Offset)
{
    // How much of a long line an error shows on each side of the caret.
    private const int Context = 70;

    public int Line => File.LineAt(Offset).Number;

    /// <summary>Such as <c>model.bug:12:5</c>.</summary>
    public override string ToString()
    {
        var (line, start) = File.LineAt(Offset);
        return $"{File.Name}:{line}:{Offset - start + 1}";
    }

    /// <summary>An error that gives this place and the cause, then the line with a caret under the place.</summary>
    public InputException Error(string cause)
    {
        int start = Math.Max(File.LineAt(Offset).Start, Offset - Context);
        var after = File.Text.AsSpan(Offset, Math.Min(Context, File.Text.Length - Offset));
        int lineEnd = after.IndexOfAny('\r', '\n');
        string before = Printable(File.Text.AsSpan(start, Offset - start)).TrimStart();
        string line = before + Printable(lineEnd < 0 ? after : after[..lineEnd]);
        return new InputException($"{this}: {cause}\n  {line.TrimEnd()}\n  {new string(' ', before.Length)}^");
    }

    private static string Printable(ReadOnlySpan<char> text) =>
        new(Array.ConvertAll(text.ToArray(), character => char.IsControl(character) ? ' ' : character));
}
