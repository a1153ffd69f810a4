using System.Text.Json;
using PointMass.Tests;
using PointMass.Tests.Traps;

namespace PointMass.Bench.Scoreboard;

/// <summary>
/// A model with its data and usually its answer: an example, a folder of <c>bench</c> or a trap of the tests.
/// </summary>
internal sealed class Case(string name, Func<Trap> load)
{
    private static readonly string[][] Homes =
        [["examples"], ["bench", "cases"], ["bench", "large"], ["tests", "PointMass.Tests", "Traps", "Cases"]];

    private readonly Lazy<Trap> contents = new(load);

    public static Case[] All { get; } =
    [
        .. Homes.SelectMany(home => Directory.GetDirectories(Repository.PathOf(home)))
            .Select(folder => new Case(Path.GetFileName(folder), () => Trap.Load(folder)))
            .Concat(Trap.Computed.Select(trap => new Case(JsonNamingPolicy.KebabCaseLower.ConvertName(trap.Key), trap.Value)))
            .OrderBy(found => found.Name, StringComparer.Ordinal),
    ];

    public string Name => name;

    public Trap Contents => contents.Value;
}
