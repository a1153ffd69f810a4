using System.Buffers;
using System.Globalization;
using System.Text.Json;
using PointMass.Data;

namespace PointMass.Runs;

/// <summary>The values that a fit took from its files.</summary>
/// <param name="Data">Its data.</param>
/// <param name="Initial">Each chain's starting values, by the model's names; null for a chain that has none.</param>
internal sealed record BoundInputs(BoundData Data, IReadOnlyList<DataArray[]?> Initial);

/// <summary>
/// A run's <see cref="BoundInputs"/> as JSON. Each axis is written once, and referred to by its place in the list.
/// </summary>
internal static class BoundJson
{
    public static byte[] Write(BoundInputs inputs)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            List<AxisLabels> axes = [];
            json.WriteStartObject();
            json.WriteObjects("arrays", inputs.Data.Arrays, array => Write(json, array, axes));
            json.WriteObjects("variables", inputs.Data.Labels.Variables.Keys, name =>
            {
                PlacedLabels?[] placed = inputs.Data.Labels.Variables[name];
                json.WriteString("name", name);
                json.WriteCounts("axes", placed.Select(axis => PlaceOf(axis?.Labels, axes)));
                json.WriteCounts("offsets", placed.Select(axis => axis?.Offset ?? 0));
            });
            json.WriteCounts("spare_axes", inputs.Data.SpareAxes.Select(axis => PlaceOf(axis, axes)));
            json.WriteTexts("set", inputs.Data.Assignments);
            json.WriteObjects("init", inputs.Initial, chain =>
            {
                if (chain is not null)
                {
                    json.WriteObjects("arrays", chain, array => Write(json, array, axes));
                }
            });
            json.WriteObjects("axes", axes, axis => Write(json, axis));
            json.WriteEndObject();
        }

        return bytes.WrittenSpan.ToArray();
    }

    /// <param name="bytes">What <see cref="Write(BoundInputs)"/> gave, as its checksum has shown.</param>
    public static BoundInputs Read(byte[] bytes)
    {
        using var document = JsonDocument.Parse(bytes);
        JsonElement root = document.RootElement;
        AxisLabels[] axes = root.GetProperty("axes").Items(ReadAxis);
        var data = new BoundData(root.GetProperty("arrays").Items(ReadArray))
        {
            SpareAxes = root.GetProperty("spare_axes").Items(place => AxisAt(place)!),
            Assignments = root.GetProperty("set").Items(JsonMembers.AsText),
            Labels = new(
                root.GetProperty("variables").EnumerateArray().ToDictionary(variable => variable.Text("name"), ReadPlaces)),
        };
        return new BoundInputs(data, root.GetProperty("init").Items(chain => chain.Optional("arrays")?.Items(ReadArray)));

        AxisLabels? AxisAt(JsonElement place) => axes.ElementAtOrDefault(place.GetInt32());

        PlacedLabels?[] ReadPlaces(JsonElement variable) =>
        [
            .. variable.GetProperty("axes").Items(AxisAt).Select((labels, axis) =>
                labels is null ? null : new PlacedLabels(labels, variable.GetProperty("offsets")[axis].GetInt32())),
        ];

        DataArray ReadArray(JsonElement array)
        {
            AxisLabels?[] labels = array.GetProperty("axes").Items(AxisAt);
            int[] dimensions = array.GetProperty("dimensions").Items(extent => extent.GetInt32());
            return new DataArray(
                array.Text("name"), dimensions, array.GetProperty("values").Items(ReadNumber), array.Text("source"))
            {
                LabelsOf = labels.ElementAtOrDefault,
                Levels = AxisAt(array.GetProperty("levels")),
            };
        }
    }

    private static int PlaceOf(AxisLabels? axis, List<AxisLabels> axes)
    {
        if (axis is not null && !axes.Contains(axis))
        {
            axes.Add(axis);
        }

        return axis is null ? -1 : axes.IndexOf(axis);
    }

    private static void Write(Utf8JsonWriter json, DataArray array, List<AxisLabels> axes)
    {
        json.WriteString("name", array.Name);
        json.WriteString("source", array.Source);
        json.WriteCounts("dimensions", array.Dimensions);
        json.WriteCounts("axes", array.Dimensions.Select((_, axis) => PlaceOf(array.WholeLabelsOf(axis), axes)));
        json.WriteNumber("levels", PlaceOf(array.Levels, axes));
        WriteNumbers(json, "values", array.Values);
    }

    private static void Write(Utf8JsonWriter json, AxisLabels axis)
    {
        json.WriteString("name", axis.Name);
        json.WriteBoolean("is_time", axis.IsTime);
        json.WriteTexts("labels", Enumerable.Range(0, axis.Count).Select(place => axis.At(place)!));
        if (axis.Grid is { } grid)
        {
            json.WriteString("scale", grid.Scale.Kind.ToString());
            WriteNumbers(json, "details", grid.Scale.Details);
            WriteNumbers(json, "first_last_step", [grid.First, grid.Last, grid.Pace]);
        }
    }

    private static AxisLabels ReadAxis(JsonElement axis)
    {
        string?[] labels = axis.GetProperty("labels").Items(label => label.GetString());
        return new AxisLabels(axis.Text("name"), labels.Length, place => labels[place])
        {
            IsTime = axis.GetProperty("is_time").GetBoolean(),
            Grid = axis.Optional("first_last_step")?.Items(ReadNumber) is [var first, var last, var pace]
                ? new TimeGrid(ReadScale(), first, last, pace)
                : null,
        };

        TimeScale ReadScale() => new(Enum.Parse<TimeKind>(axis.Text("scale")), axis.GetProperty("details").Items(ReadNumber));
    }

    private static void WriteNumbers(Utf8JsonWriter json, string name, double[] values)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
        {
            if (double.IsFinite(value))
            {
                json.WriteNumberValue(value);
            }
            else
            {
                json.WriteStringValue(double.IsNaN(value) ? null : value.ToString(CultureInfo.InvariantCulture));
            }
        }

        json.WriteEndArray();
    }

    private static double ReadNumber(JsonElement value) => value.ValueKind == JsonValueKind.Number
        ? value.GetDouble()
        : double.Parse(value.GetString() ?? "NaN", CultureInfo.InvariantCulture);
}
