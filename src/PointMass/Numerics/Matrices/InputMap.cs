using System.Runtime.CompilerServices;

namespace PointMass.Numerics;

/// <summary>Says which elements of an array are fixed multiples of which inputs. Immutable.</summary>
internal sealed class InputMap
{
    // To be written, the entries are in the order of memory. For derivatives those of one input lie together, to be summed in a
    // register.
    private readonly (int Place, int Input, double Factor)[] byPlace;
    private readonly (int Input, int End)[] runs;
    private readonly (int Place, double Factor)[] entries;

    public InputMap(IEnumerable<(int Place, double Factor, int Input)> all)
    {
        byPlace = [.. all.OrderBy(entry => entry.Place).Select(entry => (entry.Place, entry.Input, entry.Factor))];
        var groups = byPlace.GroupBy(entry => entry.Input).ToList();
        int end = 0;
        runs = [.. groups.Select(group => (group.Key, end += group.Count()))];
        entries = [.. groups.SelectMany(group => group, (_, entry) => (entry.Place, entry.Factor))];
    }

    /// <summary>Gives the derivative by the element at a place.</summary>
    public interface IAdjoints
    {
        double At(int place);
    }

    public int Count => entries.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(double[] inputs, Span<double> elements)
    {
        foreach (ref readonly var entry in byPlace.AsSpan())
        {
            elements[entry.Place] = entry.Factor * inputs[entry.Input];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(double[] inputs, Span<double> elements)
    {
        foreach (ref readonly var entry in byPlace.AsSpan())
        {
            elements[entry.Place] += entry.Factor * inputs[entry.Input];
        }
    }

    /// <summary>Adds a multiple of the derivatives by its elements to those by the inputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pull<T>(T adjoints, double weight, double[] byInputs)
        where T : struct, IAdjoints, allows ref struct
    {
        int start = 0;
        foreach (var (input, end) in runs)
        {
            double sum = 0;
            foreach (var (place, factor) in entries.AsSpan(start, end - start))
            {
                sum += factor * adjoints.At(place);
            }

            (byInputs[input], start) = (byInputs[input] + (weight * sum), end);
        }
    }
}
