using System.Reflection.Emit;

namespace PointMass.Numerics;

/// <summary>
/// An address or a count in a <see cref="VectorCode"/>: a variable plus a constant. Addresses count bytes. Constants take no
/// variable of their own, because the runtime keeps only so many variables of a routine in registers.
/// </summary>
/// <param name="code">The routine.</param>
/// <param name="push">Puts the variable, or what stands for it, on the stack.</param>
/// <param name="local">That variable, if it can be set.</param>
/// <param name="offset">The constant.</param>
internal sealed class Word(VectorCode code, Action push, LocalBuilder? local = null, int offset = 0)
{
    public static Word operator +(Word a, Word b) => a.Combine(OpCodes.Add, b.Push);

    public static Word operator +(Word a, int b) => a.Plus(b);

    public static Word operator *(Word a, Word b) => a.Combine(OpCodes.Mul, b.Push);

    public static Word operator *(Word a, int b) => a.Combine(OpCodes.Mul, () => a.PushLiteral(b));

    public void Push()
    {
        push();
        if (offset != 0)
        {
            PushLiteral(offset);
            code.IL.Emit(OpCodes.Add);
        }
    }

    /// <summary>A sum that takes no variable. It is added again at each use, from what the two are then.</summary>
    public Word PlusInPlace(Word other) => new(code, () =>
    {
        Push();
        other.Push();
        code.IL.Emit(OpCodes.Add);
    });

    /// <summary>A variable of its own, to be <see cref="Set"/> in a loop.</summary>
    public Word Copy()
    {
        Push();
        return code.PopWord();
    }

    public void Set(Word value)
    {
        value.Push();
        code.IL.Emit(OpCodes.Stloc, local ?? throw new InvalidOperationException("Copy a word before setting it."));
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
        code.IL.Emit(OpCodes.Ldobj, code.Type.Vector);
        return code.PopLanes();
    }

    /// <summary>Loads single-precision numbers, whatever the routine's own precision.</summary>
    public Lanes LoadSingles()
    {
        if (code.Type.IsSingle)
        {
            return Load();
        }

        Push();
        return code.Apply(code.Type.Overload(typeof(AcrossLanes), $"LoadSingles{(int)code.Type.Width}"));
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
        Push();
        value.Push();
        code.IL.Emit(OpCodes.Stobj, code.Type.Vector);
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
        if (code.Type.IsSingle)
        {
            Store(value);
            return;
        }

        value.Push();
        Push();
        code.IL.Emit(OpCodes.Call, code.Type.Overload(typeof(AcrossLanes), nameof(AcrossLanes.StoreAsSingles)));
    }

    private Word Plus(int more) => new(code, push, local, offset + more);

    private void PushLiteral(int value)
    {
        code.IL.Emit(OpCodes.Ldc_I4, value);
        code.IL.Emit(OpCodes.Conv_I);
    }

    private Word Combine(OpCode operation, Action pushOther)
    {
        Push();
        pushOther();
        code.IL.Emit(operation);
        return code.PopWord();
    }
}
