using System.Runtime.InteropServices;
using PointMass.Numerics;

namespace PointMass.Graph;

/// <summary>Numbers lists of integers from 0, in the order in which they are first seen. Equal lists share a number.</summary>
internal sealed class Numbering
{
    private readonly List<int[]> lists = [];
    private readonly Dictionary<int[], int> numbers = new(new ByContent<int>());

    public int[] this[int number] => lists[number];

    public int Of(List<int> list)
    {
        var contents = CollectionsMarshal.AsSpan(list);
        if (!numbers.GetAlternateLookup<ReadOnlySpan<int>>().TryGetValue(contents, out int number))
        {
            lists.Add([.. contents]);
            numbers[lists[^1]] = number = lists.Count - 1;
        }

        return number;
    }
}
