using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace PointMass.Draws;

/// <summary>
/// The text about the rows of a chain's file: the preamble of comments, the line of names and the closing times.
/// The preamble's length changes when a run is extended, so places in the file are counted from its end.
/// </summary>
internal static class StanCsv
{
    private const int LongestPreamble = 4096;

    public static byte[] Names(DrawColumns columns)
    {
        var line = new StringBuilder(DrawColumns.LogDensity);
        string[] names = columns.StanNames();
        for (int i = 0; i < names.Length; i++)
        {
            foreach (int column in columns.Variables[i].Columns)
            {
                line.Append(',').Append(names[i]);
                foreach (int subscript in columns.Variables[i].SubscriptsOf(column))
                {
                    line.Append(columns.Variables[i].Offsets is null ? '.' : '_').Append(subscript);
                }
            }
        }

        return Encoding.UTF8.GetBytes(line.Append('\n').ToString());
    }

    /// <summary>Whether a chain's file has just these columns.</summary>
    public static bool HasNames(string path, DrawColumns columns)
    {
        using SafeFileHandle file = OpenToRead(path);
        byte[] expected = Names(columns), found = new byte[expected.Length];
        RandomAccess.Read(file, found, ReadPreamble(file).Length);
        return found.AsSpan().SequenceEqual(expected);
    }

    public static byte[] Times(double warmup, double sampling) => Encoding.UTF8.GetBytes(string.Format(
        CultureInfo.InvariantCulture,
        "#\n#  Elapsed Time: {0:F3} seconds (Warm-up)\n"
            + "#                {1:F3} seconds (Sampling)\n"
            + "#                {2:F3} seconds (Total)\n#\n",
        warmup,
        sampling,
        warmup + sampling));

    /// <summary>The comments that a file starts with.</summary>
    public static ReadOnlySpan<byte> ReadPreamble(SafeFileHandle file)
    {
        Span<byte> start = new byte[LongestPreamble];
        start = start[..RandomAccess.Read(file, start, 0)];
        int length = 0;
        while (start[length..] is [(byte)'#', ..] && start[length..].IndexOf((byte)'\n') is >= 0 and int end)
        {
            length += end + 1;
        }

        return start[..length];
    }

    /// <summary>Opens a chain's file without getting in the way of a process that is writing it.</summary>
    public static SafeFileHandle OpenToRead(string path) =>
        File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
}
