using PointMass.Tests.Sampling;

namespace PointMass.Tests.Traps;

/// <summary>A small model on which a plain sampler is wrong, stuck or cannot start, with its exact answer.</summary>
internal sealed record Trap(string Text, ModelData Data, Reference[] Answer)
{
    /// <summary>Twenty standard normal values, from which the traps make their data.</summary>
    private static readonly double[] Normals =
        [0.4, -1.1, 0.7, 0.1, -0.5, 1.6, -0.9, -0.2, 1.0, -1.7, 0.3, 0.8, -0.6, -0.1, 1.3, -1.2, 0.5, -0.4, 0.0, 0.9];

    /// <summary>A signal at times 1 to <paramref name="length"/>, plus noise.</summary>
    public static double[] Series(int length, Func<int, double> signal, double sd) =>
        [.. Enumerable.Range(1, length).Select(t => signal(t) + (sd * Normals[t - 1]))];

    public static ModelData Observed(double[] y) => new ModelData().With("y", y);
}
