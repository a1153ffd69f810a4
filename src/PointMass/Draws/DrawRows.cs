using System.Text;

namespace PointMass.Draws;

/// <summary>Reads some columns of a fit a draw at a time. From a run's folder, that takes the memory of one row.</summary>
internal static class DrawRows
{
    /// <summary>Gives the same array each time, refilled, chain after chain. The columns must be in ascending order.</summary>
    public static IEnumerable<double[]> Rows(this IDraws draws, int[] columns) =>
        draws is FileDraws files ? FromFiles(files, columns) : FromMemory(draws, columns);

    private static IEnumerable<double[]> FromMemory(IDraws draws, int[] columns)
    {
        int count = draws.Chains * draws.DrawsPerChain;
        double[][] values = Array.ConvertAll(columns, column =>
        {
            var all = new double[count];
            draws.Read(column, 1, all);
            return all;
        });
        var row = new double[columns.Length];
        for (int draw = 0; draw < count; draw++)
        {
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = values[i][draw];
            }

            yield return row;
        }
    }

    private static IEnumerable<double[]> FromFiles(FileDraws draws, int[] columns)
    {
        var row = new double[columns.Length];
        foreach (string line in Enumerable.Range(0, draws.Chains).SelectMany(draws.Lines))
        {
            Parse(line, columns, row);
            yield return row;
        }
    }

    private static void Parse(string line, int[] columns, double[] row)
    {
        ReadOnlySpan<byte> text = Encoding.UTF8.GetBytes(line + ",");
        for (int i = 0, column = 0, position = 0; i < columns.Length; i++)
        {
            for (; column < columns[i]; column++)
            {
                position += text[position..].IndexOf((byte)',') + 1;
            }

            row[i] = DrawText.Read(text, ref position);
        }
    }
}
