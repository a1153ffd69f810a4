namespace PointMass.Data;

/// <summary>A piece of a user's file, made fit to stand in a one-line message.</summary>
internal static class Quotation
{
    private const int MaxLength = 40;

    public static string Of(ReadOnlySpan<char> text)
    {
        string shown = text.Length > MaxLength ? $"{text[..MaxLength]}..." : text.ToString();
        return $"'{string.Concat(shown.Select(letter => char.IsControl(letter) ? ' ' : letter))}'";
    }
}
