using System.Text.Json;
using PointMass.Moves;

namespace PointMass.Runs;

/// <summary>How a run came from an earlier one: the member <c>update</c> of <c>run.json</c>.</summary>
/// <param name="From">The earlier run's folder, as it was named. Nothing is read from it again.</param>
/// <param name="Added">How many values are new.</param>
/// <param name="Revised">How many have changed.</param>
/// <param name="SharesWarmup">Whether the starting values are where its chains stopped, and one pilot tunes for all.</param>
internal sealed record UpdateRecord(string From, int Added, int Revised, bool SharesWarmup)
{
    /// <summary>Why the earlier run could not search for modes. The pilot then does not try either.</summary>
    public string? SearchObstacle { get; init; }

    /// <summary>
    /// If warm-up is shared and the earlier run was good, the moves of each earlier chain, and how often they ran.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<MoveSummary>> Mixes { get; init; } = [];

    public static UpdateRecord Read(JsonElement json) => new(
        json.Text("from"), json.GetProperty("added").AtLeast(0), json.GetProperty("revised").AtLeast(0),
        json.GetProperty("shares_warmup").GetBoolean())
    {
        SearchObstacle = json.Optional("search_obstacle")?.GetString(),
        Mixes = json.GetProperty("earlier_chains").Items(chain => chain.GetProperty("moves").Items(move =>
            new MoveSummary(move.Text("name"), move.Text("target"), UsesPerIteration: move.Number("uses_per_iteration")))),
    };

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("from", From);
        json.WriteNumber("added", Added);
        json.WriteNumber("revised", Revised);
        json.WriteBoolean("shares_warmup", SharesWarmup);
        json.WriteString("search_obstacle", SearchObstacle);
        json.WriteObjects("earlier_chains", Mixes, mix => json.WriteObjects("moves", mix, move =>
        {
            json.WriteString("name", move.Name);
            json.WriteString("target", move.Target);
            json.WriteNumber("uses_per_iteration", move.UsesPerIteration);
        }));
    }
}
