using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;

namespace PointMass.Data;

/// <summary>
/// Reads R's binary serialization, versions 2 and 3, as "R Internals" describes it. Functions, environments and other code are
/// read only to get past them. Nothing is evaluated, and no length is believed beyond the bytes that are there.
/// </summary>
internal sealed class RUnserializer(byte[] bytes, string path)
{
    /// <summary>The code of a saved function nests far deeper than any data.</summary>
    public const int MaxDepth = 200;

    /// <summary>Each object costs memory, however few bytes it takes in the file.</summary>
    public const int MaxObjects = 2_000_000;

    private const int HasAttributes = 1 << 9, HasTag = 1 << 10;

    private static readonly RObject Nothing = new();

    private readonly List<RObject> references = [];
    private int at, depth, objects;
    private long values;

    private enum Kind
    {
        Symbol = 1, Pairs = 2, Closure = 3, Environment = 4, Promise = 5, Call = 6, Special = 7, Builtin = 8, Chars = 9,
        Logical = 10, Integer = 13, Real = 14, Complex = 15, Strings = 16, Dots = 17, List = 19, Expression = 20, Bytecode = 21,
        Pointer = 22, WeakReference = 23, Raw = 24, S4 = 25, Alternative = 238, AttributedPairs = 239, AttributedCall = 240,
        BaseEnvironment = 241, EmptyEnvironment = 242, CodeReference = 243, CodeDefinition = 244, BaseNamespace = 247,
        Persistent = 248, Namespace = 249, Package = 250, MissingArgument = 251, Unbound = 252, GlobalEnvironment = 253,
        Null = 254, Reference = 255,
    }

    /// <summary>Whether <c>save()</c> wrote it, so that it is a list of named objects.</summary>
    public static bool IsWorkspace(ReadOnlySpan<byte> bytes) =>
        bytes is [(byte)'R', (byte)'D', (byte)'X' or (byte)'A' or (byte)'B', (byte)'2' or (byte)'3', (byte)'\n', ..];

    public static bool Is(ReadOnlySpan<byte> bytes) => IsWorkspace(bytes)
        || bytes is [(byte)'X', (byte)'\n', 0, 0, 0, ..] or [(byte)'B', (byte)'\n', 2 or 3, 0, 0, 0, ..]
        || (bytes is [(byte)'A', (byte)'\n', (byte)'2' or (byte)'3', (byte)'\n', ..] && bytes.Length > 17
            && bytes[11..] is [(byte)'1', (byte)'3' or (byte)'9', _, _, _, _, (byte)'\n', ..]);

    /// <exception cref="InputException">The file is damaged, beyond the limits, or in a form that is not read.</exception>
    public RObject Read()
    {
        at = IsWorkspace(bytes) ? 5 : 0;
        if (Take(2) is not [(byte)'X', _] || Integer() is not ((2 or 3) and int version))
        {
            throw new InputException(
                $"{path}: R saved this in a form that is not read. Save it without ascii = TRUE or xdr = FALSE.");
        }

        // The versions of R that wrote it and that can read it, and then the name of an encoding.
        Take(8);
        Take(version == 3 ? Integer() : 0);
        return Item();
    }

    private RObject Item() => Item(Integer());

    private RObject Item(int flags)
    {
        Descend();
        RObject item = Content(flags);
        depth--;
        return item;
    }

    private RObject Content(int flags)
    {
        switch ((Kind)(flags & 255))
        {
            case Kind.Null or Kind.GlobalEnvironment or Kind.Unbound or Kind.MissingArgument or Kind.BaseNamespace
                or Kind.EmptyEnvironment or Kind.BaseEnvironment:
                return Nothing;
            case Kind.Reference:
                return references.ElementAtOrDefault((flags >> 8 == 0 ? Integer() : flags >> 8) - 1) ?? throw Damaged();
            case Kind.Symbol:
                return Remember(new RObject { Texts = [Chars()] });
            case Kind.Persistent or Kind.Namespace or Kind.Package:
                Integer();
                Many(Length(8), Chars);
                return Remember(Nothing);
            case Kind.Environment:
                Integer();
                Remember(Nothing);
                Many(4, Item);
                return Nothing;
            case Kind.Pairs:
                return Pairs(flags);
            case Kind.Closure or Kind.Promise or Kind.Call or Kind.Dots:
                Pairs(flags);
                return Nothing;
            case Kind.Alternative:
                return Alternative();
            default:
                RObject vector = Vector((Kind)(flags & 255));
                return (flags & HasAttributes) == 0 ? vector : WithAttributes(vector, Item());
        }
    }

    private RObject Vector(Kind kind)
    {
        switch (kind)
        {
            case Kind.Logical or Kind.Integer:
                return new() { Numbers = Many(Length(4), IntegerOrMissing) };
            case Kind.Real:
                return new() { Numbers = Many(Length(8), () => BinaryPrimitives.ReadDoubleBigEndian(Take(8))) };
            case Kind.Strings:
                return new() { Texts = Many(Length(8), Chars) };
            case Kind.List or Kind.Expression:
                return new() { Items = Many(Length(4), Item) };
            case Kind.Complex:
                Take(16 * Length(16));
                break;
            case Kind.Raw or Kind.Special or Kind.Builtin or Kind.Chars:
                Take(Math.Max(0, Integer()));
                break;
            case Kind.Pointer or Kind.WeakReference:
                Remember(Nothing);
                Many(kind == Kind.Pointer ? 2 : 0, Item);
                break;
            case Kind.Bytecode:
                Integer();
                SkipBytecode();
                break;
            case not Kind.S4:
                throw Damaged();
        }

        return Nothing;
    }

    // A chain of cells is followed in a loop, since a workspace is one chain as long as it has objects.
    private RObject Pairs(int flags)
    {
        List<RObject> items = [];
        List<string?> names = [];
        do
        {
            Many((flags & HasAttributes) == 0 ? 0 : 1, Item);
            names.Add((flags & HasTag) != 0 && Item() is { Texts: [var name] } ? name : null);
            items.Add(Item());
            flags = Integer();
        }
        while ((Kind)(flags & 255) is Kind.Pairs or Kind.Call or Kind.Dots);

        if ((Kind)(flags & 255) != Kind.Null)
        {
            items.Add(Item(flags));
        }

        return new RObject { Items = [.. items], Attributes = { ["names"] = new RObject { Texts = [.. names] } } };
    }

    // Since R 3.5, 1:n is stored as its ends, and other vectors may be wrapped, or be numbers that are yet to become text.
    private RObject Alternative()
    {
        RObject kind = Item(), state = Item(), attributes = Item();
        RObject content = (kind.Items?.FirstOrDefault()?.Texts?.FirstOrDefault(), state) switch
        {
            ("compact_intseq" or "compact_realseq", { Numbers: [>= 0 and var count, var first, var step] }) =>
                new() { Numbers = [.. Enumerable.Range(0, Count(count)).Select(index => first + (index * step))] },
            (['w', 'r', 'a', 'p', '_', ..], { Items: [var wrapped, ..] }) => wrapped,
            ("deferred_string", { Items: [{ Numbers: { } numbers }, ..] }) =>
                new() { Texts = Array.ConvertAll(numbers, number => double.IsNaN(number) ? null : CellText.Format(number)) },
            _ => Nothing,
        };
        return WithAttributes(content, attributes);
    }

    private static RObject WithAttributes(RObject item, RObject attributes) => new()
    {
        Numbers = item.Numbers,
        Texts = item.Texts,
        Items = item.Items,
        Attributes = attributes.Members.DistinctBy(member => member.Name).ToDictionary(),
    };

    private void SkipBytecode()
    {
        Descend();
        Item();
        for (int constants = Length(4); constants > 0; constants--)
        {
            var kind = (Kind)Integer();
            if (kind == Kind.Bytecode)
            {
                SkipBytecode();
            }
            else
            {
                SkipCode(kind);
            }
        }

        depth--;
    }

    // Calls within bytecode have a form of their own, in which cells can be shared.
    private void SkipCode(Kind kind)
    {
        Descend();
        for (; kind is Kind.CodeDefinition or Kind.Call or Kind.Pairs or Kind.AttributedCall or Kind.AttributedPairs;
            kind = (Kind)Integer())
        {
            if (kind == Kind.CodeDefinition)
            {
                Integer();
                kind = (Kind)Integer();
            }

            Many(kind is Kind.AttributedCall or Kind.AttributedPairs ? 2 : 1, Item);
            SkipCode((Kind)Integer());
        }

        if (kind == Kind.CodeReference)
        {
            Integer();
        }
        else
        {
            Item();
        }

        depth--;
    }

    private string? Chars()
    {
        int length = (Kind)(Integer() & 255) == Kind.Chars ? Integer() : throw Damaged();
        var text = Take(Math.Max(0, length));
        return length < 0 ? null : (Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1).GetString(text);
    }

    private RObject Remember(RObject item)
    {
        references.Add(item);
        return item;
    }

    private static T[] Many<T>(int count, Func<T> read)
    {
        var items = new T[count];
        for (int index = 0; index < count; index++)
        {
            items[index] = read();
        }

        return items;
    }

    /// <summary>The length of a vector whose elements take at least so many bytes each.</summary>
    private int Length(int size) => Integer() is >= 0 and int length && length <= (bytes.Length - at) / size
        ? Count(length)
        : throw Damaged();

    private int Count(double more)
    {
        Sheet.RequireWithinLimit(values += (long)Math.Min(more, int.MaxValue), path);
        return (int)more;
    }

    private void Descend()
    {
        if (++depth > MaxDepth || ++objects > MaxObjects)
        {
            string excess = depth > MaxDepth
                ? $"its objects nest more than {MaxDepth} deep"
                : $"it has more than {MaxObjects} objects";
            throw new InputException($"{path}: {excess}, which is the limit. Save only the data that the model uses.");
        }
    }

    private int Integer() => BinaryPrimitives.ReadInt32BigEndian(Take(4));

    private double IntegerOrMissing() => Integer() is not int.MinValue and var whole ? whole : double.NaN;

    private ReadOnlySpan<byte> Take(int count) =>
        count >= 0 && count <= bytes.Length - at ? bytes.AsSpan((at += count) - count, count) : throw Damaged();

    private InputException Damaged() => new($"{path}: this R file is damaged or cut short, near byte {at}. Save it again.");
}
