using PointMass.Tests;

namespace PointMass.Bench.Scoreboard;

/// <summary>A folder with <c>model.bug</c>, a data file and usually <c>reference.csv</c>.</summary>
internal sealed record Case(string Folder)
{
    private static readonly string[][] Homes = [["examples"], ["bench", "cases"], ["tests", "PointMass.Tests", "Traps", "Cases"]];

    public static Case[] All { get; } =
    [
        .. Homes.SelectMany(home => Directory.GetDirectories(Repository.PathOf(home))).Select(folder => new Case(folder))
            .OrderBy(found => found.Name, StringComparer.Ordinal),
    ];

    public string Name => Path.GetFileName(Folder);

    /// <summary>None if it has no reference.</summary>
    public KnownMoments[] Reference => Path.Combine(Folder, "reference.csv") is var file && File.Exists(file) ? KnownMoments.Read(file) : [];

    public Model LoadModel() => Model.Load(Path.Combine(Folder, "model.bug"));

    public ModelData LoadData() => ModelData.Load(Directory.GetFiles(Folder, "data.*"));
}
