namespace PointMass.Numerics;

/// <summary>Compares arrays by their elements, and lets a span look one up.</summary>
internal sealed class ByContent<T> : IEqualityComparer<T[]>, IAlternateEqualityComparer<ReadOnlySpan<T>, T[]>
    where T : IEquatable<T>
{
    public bool Equals(T[]? x, T[]? y) => x.AsSpan().SequenceEqual(y);

    public bool Equals(ReadOnlySpan<T> alternate, T[] other) => alternate.SequenceEqual(other);

    public int GetHashCode(T[] obj) => GetHashCode(obj.AsSpan());

    public int GetHashCode(ReadOnlySpan<T> alternate)
    {
        var hash = default(HashCode);
        foreach (var element in alternate)
        {
            hash.Add(element);
        }

        return hash.ToHashCode();
    }

    public T[] Create(ReadOnlySpan<T> alternate) => [.. alternate];
}
