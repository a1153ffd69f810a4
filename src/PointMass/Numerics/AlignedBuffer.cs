using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PointMass.Numerics;

/// <summary>
/// A zeroed array that never moves and starts on a cache line, for compiled code to address. A whole vector may be read
/// or written from any element, the last included.
/// </summary>
internal sealed unsafe class AlignedBuffer<T>
    where T : unmanaged
{
    private const int LineBytes = 64;
    private readonly T[] storage;
    private readonly int offset;
    private readonly nint start;

    public AlignedBuffer(int length)
    {
        Length = length;
        storage = GC.AllocateArray<T>(length + (2 * LineBytes / sizeof(T)), pinned: true);
        offset = (int)(-(nint)Unsafe.AsPointer(ref storage[0]) & (LineBytes - 1)) / sizeof(T);
        start = (nint)Unsafe.AsPointer(ref storage[offset]);
    }

    public AlignedBuffer(ReadOnlySpan<T> contents)
        : this(contents.Length) => contents.CopyTo(Span);

    public int Length { get; }

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref storage[offset], Length);
    }

    public ref T this[int index] => ref storage[offset + index];

    /// <summary>Valid for as long as this buffer is reachable.</summary>
    public nint AddressOf(int index) => start + ((nint)index * sizeof(T));
}
