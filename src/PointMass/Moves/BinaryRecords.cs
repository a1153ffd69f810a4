using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PointMass.Moves;

/// <summary>
/// Plain data in a checkpoint: numbers, texts, and arrays and records of them, field by field and bit for bit. Only the build
/// that wrote them reads them, so nothing is named. JSON would be too slow for a metric of millions of numbers.
/// </summary>
internal static class BinaryRecords
{
    public static void WriteRecord<T>(this BinaryWriter writer, T record) => Write(writer, typeof(T), record);

    public static T ReadRecord<T>(this BinaryReader reader) => (T)Read(reader, typeof(T))!;

    private static void Write(BinaryWriter writer, Type type, object? value)
    {
        writer.Write(value is Array { Length: var length } ? length : value is null ? -1 : 0);
        switch (value)
        {
            case null:
                break;
            case string text:
                writer.Write(text);
                break;
            case double or int or bool or Enum:
                writer.Write(((IConvertible)value).ToDouble(null));
                break;
            case long count:
                writer.Write(count);
                break;
            case Array array when type.GetElementType()!.IsPrimitive:
                writer.Write(BytesOf(array));
                break;
            case Array array:
                foreach (object? item in array)
                {
                    Write(writer, type.GetElementType()!, item);
                }

                break;
            default:
                Array.ForEach(FieldsOf(type), field => Write(writer, field.FieldType, field.GetValue(value)));
                break;
        }
    }

    private static object? Read(BinaryReader reader, Type type) => reader.ReadInt32() switch
    {
        < 0 => null,
        var length when type.IsArray => ReadArray(reader, Array.CreateInstanceFromArrayType(type, length)),
        _ when type == typeof(string) => reader.ReadString(),
        _ when type == typeof(long) => reader.ReadInt64(),
        _ when type.IsEnum => Enum.ToObject(type, (int)reader.ReadDouble()),
        _ when type.IsPrimitive => Convert.ChangeType(reader.ReadDouble(), type, null),
        _ => ReadFields(reader, RuntimeHelpers.GetUninitializedObject(type)),
    };

    private static Array ReadArray(BinaryReader reader, Array array)
    {
        var element = array.GetType().GetElementType()!;
        reader.BaseStream.ReadExactly(element.IsPrimitive ? BytesOf(array) : []);
        for (int i = 0; i < array.Length && !element.IsPrimitive; i++)
        {
            array.SetValue(Read(reader, element), i);
        }

        return array;
    }

    private static object ReadFields(BinaryReader reader, object record)
    {
        Array.ForEach(FieldsOf(record.GetType()), field => field.SetValue(record, Read(reader, field.FieldType)));
        return record;
    }

    private static Span<byte> BytesOf(Array array) =>
        MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(array), Buffer.ByteLength(array));

    private static FieldInfo[] FieldsOf(Type type)
    {
        var fields = type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);
        Array.Sort(fields, (first, second) => first.MetadataToken - second.MetadataToken);
        return fields;
    }
}
