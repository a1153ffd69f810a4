using System.Runtime.CompilerServices;

namespace PointMass.Numerics;

/// <summary>Says which elements of an array are fixed multiples of which inputs. Immutable.</summary>
internal sealed unsafe class InputMap
{
    // Most multiples recur at every time, and a short entry keeps a whole series within the processor's cache.
    private readonly (int Input, double Factor)[] multiples;
    private readonly (uint Place, uint Multiple)[] entries;

    public InputMap(IEnumerable<(int Place, double Factor, int Input)> all)
    {
        var numbers = new Dictionary<(int Input, double Factor), int>();
        int NumberOf((int, double) multiple) => numbers.TryAdd(multiple, numbers.Count) ? numbers.Count - 1 : numbers[multiple];
        entries = [.. all.OrderBy(entry => entry.Place)
            .Select(entry => ((uint)entry.Place, (uint)NumberOf((entry.Input, entry.Factor))))];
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

    /// <summary>The length of the arrays that it addresses.</summary>
    private int Reach => entries.Length == 0 ? 0 : (int)entries[^1].Place + 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(double[] inputs, Span<double> elements, double[] scratch)
    {
        Multiply(inputs, scratch);
        fixed (double* to = elements[..Reach], from = scratch)
        {
            foreach (var (place, multiple) in entries)
            {
                to[place] = from[multiple];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(double[] inputs, Span<double> elements, double[] scratch)
    {
        Multiply(inputs, scratch);
        fixed (double* to = elements[..Reach], from = scratch)
        {
            foreach (var (place, multiple) in entries)
            {
                to[place] += from[multiple];
            }
        }
    }

    /// <summary>Adds a multiple of the derivatives by its elements to those by the inputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pull<T>(T adjoints, double weight, double[] byInputs, double[] scratch)
        where T : struct, IAdjoints, allows ref struct
    {
        Array.Clear(scratch, 0, Room);
        fixed (double* sums = scratch)
        {
            foreach (var (place, multiple) in entries)
            {
                sums[multiple] += adjoints.At((int)place);
            }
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

    public readonly ref struct ByElement(ReadOnlySpan<double> adjoints) : IAdjoints
    {
        private readonly ReadOnlySpan<double> adjoints = adjoints;

        public double At(int place) => adjoints[place];
    }
}
