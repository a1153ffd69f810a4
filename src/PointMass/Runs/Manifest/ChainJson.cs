using System.Text.Json;
using PointMass.Adaptation;
using PointMass.Moves;
using PointMass.Sampling;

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
        json.WriteObjects("move_families", status.Families, family =>
        {
            json.WriteString("name", family.Name);
            json.WriteBoolean("used", family.IsUsed);
            json.WriteString("reason", family.Reason);
            if (family.Fault is not null)
            {
                json.WriteString("fault", family.Fault);
            }
        });
        json.WriteObjects("start", status.Start, start =>
        {
            json.WriteString("variable", start.Name);
            json.WriteNumber("value", start.Value);
        });
        if (status.Search is { } search)
        {
            json.WriteStartObject("mode_search");
            json.WriteNumber("modes", search.Modes);
            json.WriteBoolean("may_lack_modes", search.MayLackModes);
            json.WriteString("obstacle", search.Obstacle);
            json.WriteEndObject();
        }

        if (status.Mass is { } mass)
        {
            json.WriteNumber("log_mass", mass.Log);
            json.WriteNumber("log_mass_error", mass.Error);
        }

        json.WriteObjects("held_on_another_scale", status.Reexpressed, name => json.WriteString("variable", name));
        json.WriteObjects("concerns", status.Concerns, concern =>
        {
            json.WriteString("kind", concern.Kind);
            json.WriteString("variable", concern.Variable);
            json.WriteString("finding", concern.Finding);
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
            Families = json.Optional("move_families")?.Items(ReadFamily) ?? [],
            Start = json.Optional("start")?.Items(start => new NamedValue(start.Text("variable"), start.Number("value"))) ?? [],
            Search = json.Optional("mode_search") is { } search ? ReadSearch(search) : null,
            Mass = json.Optional("log_mass") is { } log ? new(log.GetDouble(), json.Number("log_mass_error")) : null,
            Reexpressed = json.Optional("held_on_another_scale")?.Items(held => held.Text("variable")) ?? [],
            Concerns = json.Optional("concerns")?.Items(ReadConcern) ?? [],
        };

    private static MoveSummary ReadMove(JsonElement move) => new(
        move.Text("name"), move.Text("target"), move.Text("settings"), move.Number("uses_per_iteration"),
        move.Number("acceptance"));

    private static FamilyChoice ReadFamily(JsonElement family) =>
        new(family.Text("name"), family.GetProperty("used").GetBoolean(), family.Text("reason"))
        {
            Fault = family.Optional("fault")?.GetString(),
        };

    private static SearchSummary ReadSearch(JsonElement search) => new(
        search.GetProperty("modes").GetInt32(), search.GetProperty("may_lack_modes").GetBoolean(),
        search.Optional("obstacle")?.GetString());

    private static Concern ReadConcern(JsonElement concern) =>
        new(concern.Text("kind"), concern.Text("variable"), concern.Text("finding"));

    private static Segment ReadSegment(JsonElement segment) =>
        new(segment.GetProperty("first_draw").GetInt64(), segment.Text("pointmass_version"), segment.Text("reason"));
}
