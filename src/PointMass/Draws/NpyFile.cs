using System.Runtime.InteropServices;
using System.Text;

namespace PointMass.Draws;

/// <summary>
/// Writes draws as a NumPy array of draws by chains by columns. It is in Fortran order, which is also R's, and its header has a
/// fixed length, so a reader needs no library. The columns' names go in a text file beside it.
/// </summary>
internal static class NpyFile
{
    private const int HeaderBytes = 128;

    /// <summary>The format's signature, its version 1.0, and the length of the rest of the header.</summary>
    private static ReadOnlySpan<byte> Start =>
        [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', 1, 0, HeaderBytes - 10, 0];

    public static string NamesPath(string path) => Path.ChangeExtension(path, ".names.txt");

    /// <summary>Returns the paths of the array and of the names.</summary>
    public static string[] Write(IDraws draws, string path, CancellationToken cancellation)
    {
        AtomicFile.Write(path, file =>
        {
            string shape = FormattableString.Invariant($"{draws.DrawsPerChain}, {draws.Chains}, {draws.Columns.Count}");
            string header = $"{{'descr': '<f8', 'fortran_order': True, 'shape': ({shape}), }}";
            file.Write(Start);
            file.Write(Encoding.ASCII.GetBytes(header.PadRight(HeaderBytes - Start.Length - 1) + "\n"));
            draws.VisitColumns(
                0, draws.Columns.Count, (_, _, values) => file.Write(MemoryMarshal.AsBytes(values)), threads: 1, cancellation);
        });
        AtomicFile.WriteLines(NamesPath(path), Enumerable.Range(0, draws.Columns.Count).Select(draws.Columns.NameOf));
        return [path, NamesPath(path)];
    }
}
