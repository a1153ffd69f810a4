using System.Runtime.InteropServices;

namespace PointMass.Moves;

/// <summary>Arrays of numbers in a checkpoint. Every platform that .NET runs on is little-endian.</summary>
internal static class BinaryArrays
{
    public static void WriteNumbers(this BinaryWriter writer, double[] numbers)
    {
        writer.Write(numbers.Length);
        writer.Write(MemoryMarshal.AsBytes(numbers.AsSpan()));
    }

    public static double[] ReadNumbers(this BinaryReader reader)
    {
        var numbers = new double[reader.ReadInt32()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(numbers.AsSpan()));
        return numbers;
    }
}
