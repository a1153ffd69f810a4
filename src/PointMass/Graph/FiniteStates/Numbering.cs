using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace PointMass.Graph;

/// <summary>Numbers lists of integers from 0, in the order in which they are first seen. Equal lists share a number.</summary>
internal sealed class Numbering
{
    private readonly List<int[]> lists = [];
    private readonly Dictionary<int[], int> numbers = new(new ByContent());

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

    private sealed class ByContent : IEqualityComparer<int[]>, IAlternateEqualityComparer<ReadOnlySpan<int>, int[]>
    {
        public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

        public bool Equals(ReadOnlySpan<int> alternate, int[] other) => alternate.SequenceEqual(other);

        public int GetHashCode([DisallowNull] int[] obj) => GetHashCode(obj.AsSpan());

        public int GetHashCode(ReadOnlySpan<int> alternate)
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(alternate));
            return hash.ToHashCode();
        }

        public int[] Create(ReadOnlySpan<int> alternate) => [.. alternate];
    }
}
