using PointMass.Data;

namespace PointMass.Report;

/// <summary>Reads back the quantiles of a run's forecast.</summary>
internal static class ForecastFile
{
    /// <summary>Empty if no forecast has been made.</summary>
    /// <exception cref="InputException">The file is damaged.</exception>
    public static Dictionary<string, Band> Read(string path)
    {
        Dictionary<string, Band> bands = [];
        if (!File.Exists(path))
        {
            return bands;
        }

        var table = Table.From(DelimitedText.Read(TextFile.Read(path), path, TableRules.Plain), TableRules.Plain);
        Column names = Require("variable");
        double[][] q = Array.ConvertAll(["q2.5", "q25", "q50", "q75", "q97.5"], name => Require(name).Numbers());
        for (int row = 0; row < table.RowCount; row++)
        {
            bands[names.TextAt(row)] = new Band(q[0][row], q[1][row], q[2][row], q[3][row], q[4][row]);
        }

        return bands;

        Column Require(string name) =>
            table.FindColumn(name)
                ?? throw new InputException($"{path} has no column '{name}'. Delete it, or make the forecast again.");
    }
}
