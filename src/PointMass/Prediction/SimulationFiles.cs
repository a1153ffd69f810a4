using System.Globalization;
using System.Text.Json;
using PointMass.Data;
using PointMass.Draws;

namespace PointMass.Prediction;

/// <summary>Writes a simulation as a data file. The truth goes under names of its own, or a fit would take it for data.</summary>
internal static class SimulationFiles
{
    /// <summary>
    /// Writes a row for each time. A matrix takes the columns <c>y[,1]</c>, <c>y[,2]</c>, and a true scalar is repeated.
    /// </summary>
    /// <returns>The names of the constants and arrays that a fit needs, but that do not fit in the table.</returns>
    /// <exception cref="InputException">The observations do not make one table.</exception>
    public static List<string> WriteCsv(SimulatedValues simulation, TextWriter file)
    {
        int rows = simulation.Data[0].Dimensions.FirstOrDefault(1);
        List<string> left = [.. simulation.Data.Where(array => !Fits(array)).Select(array => array.Name)];
        if (left.Find(simulation.Observed.Contains) is { } misfit)
        {
            throw new InputException(
                $"The shape of '{misfit}' does not fit in a table of {rows} rows. Write JSON, with --out FILE.json.");
        }

        var columns = simulation.Data.Where(Fits).Concat(Truth(simulation).Where(array => array.Dimensions.Length <= 2))
            .SelectMany(array =>
                Enumerable.Range(0, array.Dimensions is [_, var width] ? width : 1).Select(column => (array, column))).ToList();
        file.Write(string.Join(',', columns.Select(c =>
            CsvText.Field(c.array.Dimensions.Length == 2 ? $"{c.array.Name}[,{c.column + 1}]" : c.array.Name))));
        for (int row = 0; row < rows; row++)
        {
            file.Write("\n" + string.Join(',', columns.Select(c => Cell(c.array, row, c.column))));
        }

        file.Write('\n');
        return left;

        bool Fits(DataArray array) => array.Dimensions.Length <= 2 && array.Dimensions.FirstOrDefault(1) == rows;
    }

    /// <summary>Writes one object, with nested arrays in row-major order.</summary>
    public static void WriteJson(SimulatedValues simulation, Stream file)
    {
        using var json = new Utf8JsonWriter(file);
        json.WriteStartObject();
        foreach (var array in simulation.Data.Concat(Truth(simulation)))
        {
            json.WritePropertyName(array.Name);
            WriteNested(json, array, axis: 0, offset: 0, stride: 1);
        }

        json.WriteEndObject();
    }

    private static IEnumerable<DataArray> Truth(SimulatedValues simulation)
    {
        string prefix = "true_";
        while (simulation.Data.Concat(simulation.Truth)
            .Any(array => array.Name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)))
        {
            prefix += "_";
        }

        return simulation.Truth.Select(array => array with { Name = prefix + array.Name });
    }

    private static string Cell(DataArray array, int row, int column)
    {
        int length = array.Dimensions.FirstOrDefault();
        double value = length == 0 ? array.Values[0] : row < length ? array.Values[(column * length) + row] : double.NaN;
        return double.IsNaN(value) ? "NA"
            : double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture)
            : value > 0 ? "Inf" : "-Inf";
    }

    private static void WriteNested(Utf8JsonWriter json, DataArray array, int axis, int offset, int stride)
    {
        if (axis < array.Dimensions.Length)
        {
            json.WriteStartArray();
            for (int i = 0; i < array.Dimensions[axis]; i++)
            {
                WriteNested(json, array, axis + 1, offset + (i * stride), stride * array.Dimensions[axis]);
            }

            json.WriteEndArray();
        }
        else if (double.IsFinite(array.Values[offset]))
        {
            json.WriteNumberValue(array.Values[offset]);
        }
        else if (double.IsNaN(array.Values[offset]))
        {
            json.WriteNullValue();
        }
        else
        {
            json.WriteStringValue(array.Values[offset] > 0 ? "Inf" : "-Inf");
        }
    }
}
