using PointMass.Tests.Sampling;

namespace PointMass.Tests.Traps;

/// <summary>A small model on which a plain sampler is wrong, stuck or cannot start, with its exact answer.</summary>
internal sealed record Trap(string Text, ModelData Data, Reference[] Answer)
{
    /// <summary>Twenty standard normal values, from which the traps make their data.</summary>
    private static readonly double[] Normals =
        [0.4, -1.1, 0.7, 0.1, -0.5, 1.6, -0.9, -0.2, 1.0, -1.7, 0.3, 0.8, -0.6, -0.1, 1.3, -1.2, 0.5, -0.4, 0.0, 0.9];

    /// <summary>Those whose data and answers are computed, by name.</summary>
    public static Dictionary<string, Func<Trap>> Computed { get; } = new Func<Trap>[]
    {
        ModeTraps.ConflictingInstruments, ModeTraps.BriefPulse,
        ModeTraps.RiseOrFall, ModeTraps.OptionalCovariate,
        ModeTraps.ProductOfTwo, ModeTraps.UnsignedWalk,
        ModeTraps.SlowDecay, ModeTraps.LinearRisk,
        MixtureTraps.FalseCalls, MixtureTraps.TwoSizes, MixtureTraps.ThreeLevels,
        MixtureTraps.FalseCallsInACrowd, MixtureTraps.TwoSizesInACrowd,
        WallTraps.SureSuccesses, WallTraps.SpecialistDiets,
        WallTraps.CountedDamage, WallTraps.RisingHazard,
        WallTraps.IdenticalBatches, WallTraps.QuietAutoregression,
        WallTraps.SquaredShocks, WallTraps.EmptyingStore,
        ScaleTraps.VagueEffects, ScaleTraps.VagueDrift,
        ScaleTraps.NearlyStraightTrend, ScaleTraps.FaintOverdispersion, ScaleTraps.FaintShocks,
    }.ToDictionary(make => make.Method.Name);

    /// <summary>From a folder with <c>model.bug</c>, a data file and usually <c>reference.csv</c>.</summary>
    public static Trap Load(string folder) => new(
        File.ReadAllText(Path.Combine(folder, "model.bug")),
        ModelData.Load(Directory.GetFiles(folder, "data.*")),
        Path.Combine(folder, "reference.csv") is var file && File.Exists(file) ? Reference.Read(file) : []);

    /// <summary>A signal at times 1 to <paramref name="length"/>, plus noise.</summary>
    public static double[] Series(int length, Func<int, double> signal, double sd) =>
        [.. Enumerable.Range(1, length).Select(t => signal(t) + (sd * Normals[t - 1]))];

    public static ModelData Observed(double[] y) => new ModelData().With("y", y);
}
