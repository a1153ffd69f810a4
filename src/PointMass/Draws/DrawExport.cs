using System.Globalization;
using System.Text;

namespace PointMass.Draws;

/// <summary>Writes draws in the forms that R's coda and posterior packages read.</summary>
internal static class DrawExport
{
    /// <summary>
    /// Writes <c>CODAindex.txt</c> and a <c>CODAchainK.txt</c> for each chain, as JAGS does, and returns their paths.
    /// </summary>
    public static List<string> WriteCoda(IDraws draws, int warmup, int thin, string folder, CancellationToken cancellation)
    {
        Directory.CreateDirectory(folder);
        List<string> paths = CodaPaths(folder, draws.Chains);
        var files = new List<FileStream>();
        try
        {
            paths.ForEach(path => files.Add(File.Create(path, 1 << 16)));
            long lines = 0;
            draws.VisitColumns(1, draws.Columns.Count - 1, (_, column, values) =>
            {
                if (values.ContainsAnyExcept(double.NaN))
                {
                    files[0].Write(
                        Encoding.UTF8.GetBytes($"{draws.Columns.NameOf(column)} {lines + 1} {lines += draws.DrawsPerChain}\n"));
                    for (int chain = 0; chain < draws.Chains; chain++)
                    {
                        WriteCodaLines(
                            values.Slice(chain * draws.DrawsPerChain, draws.DrawsPerChain), warmup, thin, files[chain + 1]);
                    }
                }
            }, threads: 1, cancellation);
        }
        finally
        {
            files.ForEach(file => file.Dispose());
        }

        return paths;
    }

    public static List<string> CodaPaths(string folder, int chains) =>
    [
        Path.Combine(folder, "CODAindex.txt"),
        .. Enumerable.Range(1, chains).Select(chain => Path.Combine(folder, $"CODAchain{chain}.txt")),
    ];

    /// <summary>Writes one CSV table with a row a draw. The numbers are copied from the chains' files as they stand.</summary>
    public static string WriteTable(FileDraws draws, string path, CancellationToken cancellation)
    {
        AtomicFile.Write(path, file => WriteTable(draws, file, cancellation));
        return path;
    }

    private static void WriteTable(FileDraws draws, Stream file, CancellationToken cancellation)
    {
        using var table = new StreamWriter(file, leaveOpen: true) { NewLine = "\n" };
        table.Write($".chain,.iteration,.draw,{DrawColumns.LogDensity}");
        foreach (ColumnRange variable in draws.Columns.Variables)
        {
            foreach (int column in variable.Columns)
            {
                table.Write($",{CsvText.Field(variable.NameOf(column))}");
            }
        }

        table.WriteLine();
        for (int chain = 0, draw = 0; chain < draws.Chains; chain++)
        {
            int iteration = 0;
            foreach (string row in draws.Lines(chain))
            {
                cancellation.ThrowIfCancellationRequested();
                table.Write($"{chain + 1},{++iteration},{++draw},");
                table.WriteLine(row);
            }
        }
    }

    private static void WriteCodaLines(ReadOnlySpan<double> values, int warmup, int thin, Stream file)
    {
        Span<byte> line = stackalloc byte[2 * DrawText.Room];
        long iteration = warmup;
        foreach (double value in values)
        {
            (iteration += thin).TryFormat(line, out int length, default, CultureInfo.InvariantCulture);
            line[length++] = (byte)' ';
            length += DrawText.WriteExactly(value, line[length..]);
            line[length++] = (byte)'\n';
            file.Write(line[..length]);
        }
    }
}
