using System.Text.Json;
using PointMass.Moves;

namespace PointMass.Runs;

/// <summary>The members that a <see cref="ChainStatus"/> has, both in <c>run.json</c> and in a checkpoint.</summary>
internal static class ChainJson
{
    public static void Write(Utf8JsonWriter json, ChainStatus status)
    {
        json.WriteRounded("warmup_seconds", status.WarmupSeconds);
        json.WriteRounded("sampling_seconds", status.SamplingSeconds);
        json.WriteObjects("moves", status.Moves, move =>
        {
            json.WriteString("name", move.Name);
            json.WriteString("target", move.Target);
            json.WriteString("settings", move.Settings);
            json.WriteRounded("uses_per_iteration", move.UsesPerIteration);
            json.WriteRounded("acceptance", move.Acceptance);
        });
        json.WriteObjects("segments", status.Segments, segment =>
        {
            json.WriteNumber("first_draw", segment.FirstDraw);
            json.WriteString("pointmass_version", segment.Version);
            json.WriteString("reason", segment.Reason);
        });
    }

    public static ChainStatus Read(JsonElement json, long iterations) =>
        new(iterations, json.Number("warmup_seconds"), json.Number("sampling_seconds"), json.GetProperty("moves").Items(ReadMove))
        {
            Segments = json.Optional("segments")?.Items(ReadSegment) ?? [],
        };

    private static MoveSummary ReadMove(JsonElement move) => new(
        move.Text("name"), move.Text("target"), move.Text("settings"), move.Number("uses_per_iteration"),
        move.Number("acceptance"));

    private static Segment ReadSegment(JsonElement segment) =>
        new(segment.GetProperty("first_draw").GetInt64(), segment.Text("pointmass_version"), segment.Text("reason"));
}
