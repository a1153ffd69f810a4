using System.Runtime.CompilerServices;
using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>
/// The unknowns by whose mixing warm-up judges the moves: the parameters, on their free scales, and then the states, or an
/// even sample of them if there are very many.
/// </summary>
internal sealed class TrackedCoordinates
{
    private const int MostParameters = 256, MostStates = 1024;

    private readonly UnconstrainingTransform[] scales;

    public TrackedCoordinates(ModelStructure structure)
    {
        Unknown[] parameters = [.. structure.JointParameters.Union(structure.Parameters).Take(MostParameters)];
        Unknown[] states = [.. structure.States];
        int count = Math.Min(states.Length, MostStates);
        Unknowns = [.. parameters, .. Enumerable.Range(0, count).Select(i => states[(int)((long)i * states.Length / count)])];
        scales = Array.ConvertAll(parameters, UnconstrainingTransform.Of);
    }

    public Unknown[] Unknowns { get; }

    public int Count => Unknowns.Length;

    /// <summary>How many come first. The structure's joint parameters are the first of these.</summary>
    public int ParameterCount => scales.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Read(double[] values, double[] coordinates)
    {
        for (int i = 0; i < coordinates.Length; i++)
        {
            double value = values[Unknowns[i].Slot];
            coordinates[i] = i < scales.Length ? scales[i].ToFree(value) : value;
        }

        return coordinates;
    }

    /// <summary>A count that is nearly always one value says nothing about mixing.</summary>
    public bool IsTelling(int i, double variance) => variance > (Unknowns[i].IsInteger ? 0.03 : 0);
}
