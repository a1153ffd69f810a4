using System.Reflection.Emit;

namespace PointMass.Numerics;

/// <summary>An address or a count in a <see cref="VectorCode"/>. Addresses count bytes.</summary>
internal sealed class Word(VectorCode code, LocalBuilder local)
{
    public static Word operator +(Word a, Word b) => a.Combine(OpCodes.Add, b);

    public static Word operator +(Word a, int b) => b == 0 ? a : a.Combine(OpCodes.Add, a.Literal(b));

    public static Word operator *(Word a, Word b) => a.Combine(OpCodes.Mul, b);

    public static Word operator *(Word a, int b) => a.Combine(OpCodes.Mul, a.Literal(b));

    public void Push() => code.IL.Emit(OpCodes.Ldloc, local);

    /// <summary>A variable of its own, to be <see cref="Set"/> in a loop.</summary>
    public Word Copy()
    {
        Push();
        return code.PopWord();
    }

    public void Set(Word value)
    {
        value.Push();
        code.IL.Emit(OpCodes.Stloc, local);
    }

    /// <summary>Element <paramref name="index"/> of the 32-bit integers at this address.</summary>
    public Word IntegerAt(Word index)
    {
        (this + (index * sizeof(int))).Push();
        code.IL.Emit(OpCodes.Ldind_I4);
        code.IL.Emit(OpCodes.Conv_I);
        return code.PopWord();
    }

    public Lanes Load()
    {
        Push();
        return code.Apply(code.Type.Method("Load", 1));
    }

    /// <summary>Loads single-precision numbers, whatever the routine's own precision.</summary>
    public Lanes LoadSingles()
    {
        Push();
        return code.Apply(code.Type.IsSingle ? code.Type.Method("Load", 1) : code.Type.Across($"LoadSingles{(int)code.Type.Width}"));
    }

    /// <summary>The one number at this address, in every lane.</summary>
    public Lanes Broadcast()
    {
        Push();
        code.IL.Emit(code.Type.IsSingle ? OpCodes.Ldind_R4 : OpCodes.Ldind_R8);
        return code.Apply(code.Type.Create);
    }

    public void Store(Lanes value)
    {
        value.Push();
        Push();
        code.IL.Emit(OpCodes.Call, code.Type.Method("Store", 2));
    }

    public void StoreFirstLane(Lanes value)
    {
        Push();
        value.Push();
        code.IL.Emit(OpCodes.Call, code.Type.Method("ToScalar", 1));
        code.IL.Emit(code.Type.IsSingle ? OpCodes.Stind_R4 : OpCodes.Stind_R8);
    }

    /// <summary>Stores in single precision, whatever the routine's own.</summary>
    public void StoreAsSingles(Lanes value)
    {
        value.Push();
        Push();
        code.IL.Emit(OpCodes.Call, code.Type.IsSingle ? code.Type.Method("Store", 2) : code.Type.Across(nameof(AcrossLanes.StoreAsSingles)));
    }

    private Word Literal(int value) => code.Word(value);

    private Word Combine(OpCode operation, Word other)
    {
        Push();
        other.Push();
        code.IL.Emit(operation);
        return code.PopWord();
    }
}
