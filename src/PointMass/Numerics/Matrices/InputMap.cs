using System.Runtime.CompilerServices;

namespace PointMass.Numerics;

/// <summary>Says which elements of an array are fixed multiples of which inputs. Immutable.</summary>
internal sealed class InputMap
{
    // Most multiples recur at every time, and a short entry keeps a whole series within the processor's cache.
    private readonly (int Input, double Factor)[] multiples;
    private readonly (int Place, int Multiple)[] entries;

    public InputMap(IEnumerable<(int Place, double Factor, int Input)> all)
    {
        var numbers = new Dictionary<(int Input, double Factor), int>();
        int NumberOf((int, double) multiple) => numbers.TryAdd(multiple, numbers.Count) ? numbers.Count - 1 : numbers[multiple];
        entries = [.. all.OrderBy(entry => entry.Place).Select(entry => (entry.Place, NumberOf((entry.Input, entry.Factor))))];
        multiples = [.. numbers.Keys];
    }

    /// <summary>Gives the derivative by the element at a place.</summary>
    public interface IAdjoints
    {
        double At(int place);
    }

    public int Count => entries.Length;

    /// <summary>The length of the scratch space that its methods need.</summary>
    public int Room => multiples.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(double[] inputs, Span<double> elements, double[] scratch)
    {
        Multiply(inputs, scratch);
        foreach (var (place, multiple) in entries)
        {
            elements[place] = scratch[multiple];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(double[] inputs, Span<double> elements, double[] scratch)
    {
        Multiply(inputs, scratch);
        foreach (var (place, multiple) in entries)
        {
            elements[place] += scratch[multiple];
        }
    }

    /// <summary>Adds a multiple of the derivatives by its elements to those by the inputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pull<T>(T adjoints, double weight, double[] byInputs, double[] scratch)
        where T : struct, IAdjoints, allows ref struct
    {
        Array.Clear(scratch, 0, Room);
        foreach (var (place, multiple) in entries)
        {
            scratch[multiple] += adjoints.At(place);
        }

        for (int i = 0; i < multiples.Length; i++)
        {
            byInputs[multiples[i].Input] += weight * multiples[i].Factor * scratch[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Multiply(double[] inputs, double[] products)
    {
        for (int i = 0; i < multiples.Length; i++)
        {
            products[i] = multiples[i].Factor * inputs[multiples[i].Input];
        }
    }
}
