using System.Text;
using System.Text.Unicode;

namespace PointMass.Data;

/// <summary>The one place where a user's file becomes text: models, data and starting values.</summary>
internal static class TextFile
{
    public const int MaxBytes = 256 << 20;

    /// <summary>The file's text, with no byte-order mark.</summary>
    /// <exception cref="InputException">It cannot be read, is too large, or is not text.</exception>
    public static string Read(string path) => Decode(ReadBytes(path), path);

    /// <exception cref="InputException">It cannot be read, or is larger than <see cref="MaxBytes"/>.</exception>
    public static byte[] ReadBytes(string path)
    {
        try
        {
            // A spreadsheet program keeps the file that it shows open for writing.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            long expected = file.CanSeek ? file.Length : 0;
            RequireWithinLimit(expected, path);

            // A pipe has no length, so the limit is also checked on the way.
            byte[] start = GC.AllocateUninitializedArray<byte>((int)expected);
            int length = file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
            using var rest = new MemoryStream();
            var block = new byte[1 << 16];
            for (int count; (count = file.Read(block)) > 0;)
            {
                RequireWithinLimit(length + rest.Length + count, path);
                rest.Write(block, 0, count);
            }

            return length == start.Length && rest.Length == 0 ? start : [.. start.AsSpan(0, length), .. rest.ToArray()];
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string problem = Directory.Exists(path) ? "this is a folder. Name a file in it."
                : !File.Exists(path) ? "there is no such file. Check the name and the folder."
                : $"cannot be read. {cause.Message}";
            throw new InputException($"{path}: {problem}", cause);
        }
    }

    /// <summary>
    /// Reads UTF-8, UTF-16 or UTF-32, and anything else as Windows-1252. The guess cannot change a number or a model's
    /// name, because those are ASCII in every code page; it only affects how other text is shown.
    /// </summary>
    /// <exception cref="InputException">The bytes are not text.</exception>
    public static string Decode(ReadOnlySpan<byte> bytes, string source)
    {
        string text = EncodingOf(bytes).GetString(bytes).TrimStart('\uFEFF').TrimEnd('\0', '\u001A');
        int zero = text.IndexOf('\0', StringComparison.Ordinal);
        if (zero >= 0)
        {
            int line = text.AsSpan(0, zero).Count('\n') + 1;
            throw new InputException($"{source}:{line}: this is not a text file (it holds a zero byte). Save it as plain text.");
        }

        return text;
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, _, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : WesternCodePage(),
    };

    private static Encoding WesternCodePage() => CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;

    private static void RequireWithinLimit(long size, string path)
    {
        if (size > MaxBytes)
        {
            throw new InputException(
                $"{path}: the file is larger than the limit of {MaxBytes >> 20} MB. Keep only the columns that the model uses.");
        }
    }
}
