using System.Text.Json;
using PointMass.Data;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Runs;

namespace PointMass;

/// <summary>What another program needs, beside the draws, to make labelled arrays of a fit.</summary>
public static class FitAxes
{
    /// <summary>
    /// Writes JSON with the dimensions of each variable that was kept or observed, their times and labels, and the observations.
    /// </summary>
    /// <exception cref="InputException">The run's copy of the model or of the data has been changed.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void WriteAxes(this FitResult fit, string path)
    {
        var (model, data) = fit.Inputs();
        NodeGraph graph = model.Unroll(data);
        var observed = graph.Variables
            .Where(variable => !variable.IsHidden && variable.Nodes.Any(node => graph.Nodes[node].Kind == NodeKind.Observed))
            .ToDictionary(variable => variable.Name);
        var shapes = fit.Draws.Columns.Variables.Select(kept => (kept.Name, kept.Dimensions))
            .Concat(observed.Values.Select(variable => (variable.Name, variable.Dimensions))).DistinctBy(shape => shape.Name);
        AtomicFile.Write(path, file =>
        {
            using var json = new Utf8JsonWriter(file);
            json.WriteStartObject();
            json.WriteObjects("variables", shapes, shape =>
            {
                json.WriteString("name", shape.Name);
                json.WriteCounts("dimensions", shape.Dimensions);
                json.WriteObjects("axes", shape.Dimensions.Index(), axis =>
                    WriteAxis(json, data.Labels.AxisOf(shape.Name, axis.Index), axis.Item));
                if (observed.TryGetValue(shape.Name, out Variable? variable))
                {
                    WriteObserved(json, variable.Nodes.Select(node => graph.Nodes[node]));
                }
            });
            json.WriteEndObject();
        });
    }

    private static void WriteAxis(Utf8JsonWriter json, PlacedLabels? placed, int extent)
    {
        if (placed is not null)
        {
            json.WriteString("name", placed.Labels.Name);
            json.WriteBoolean("is_time", placed.Labels.IsTime);
            json.WriteStartArray("labels");
            Array.ForEach([.. Enumerable.Range(1, extent).Select(placed.At)], json.WriteStringValue);
            json.WriteEndArray();
        }
    }

    // A value that no statement defines, such as the first of an autoregression, is a constant and not an observation.
    private static void WriteObserved(Utf8JsonWriter json, IEnumerable<Node> nodes)
    {
        json.WritePropertyName("observed");
        IEnumerable<string> values =
            nodes.Select(node => node.Origin is not null && double.IsFinite(node.Value) ? CellText.Format(node.Value) : "null");
        json.WriteRawValue($"[{string.Join(',', values)}]", skipInputValidation: true);
    }
}
