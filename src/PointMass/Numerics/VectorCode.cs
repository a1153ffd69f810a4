using System.Reflection;
using System.Reflection.Emit;

namespace PointMass.Numerics;

/// <summary>A compiled routine. It takes the address of a list of words: addresses and counts.</summary>
internal delegate void Routine(nint arguments);

/// <summary>
/// One vector routine under construction. Arithmetic on <see cref="Lanes"/> and <see cref="Word"/> values appends to it,
/// so a routine is written once, as ordinary C#, and compiled at any width and precision with nothing left to inline.
/// </summary>
internal sealed class VectorCode
{
    private readonly DynamicMethod method;

    public VectorCode(string name, VectorWidth width, Precision precision)
    {
        // The unused first parameter makes the delegate a closed one, which is called without a shuffling stub.
        method = new DynamicMethod(name, typeof(void), [typeof(object), typeof(nint)], typeof(VectorCode).Module, true)
        {
            InitLocals = false,
        };
        IL = method.GetILGenerator();
        Type = VectorType.Of(width, precision);
    }

    public VectorType Type { get; }

    public ILGenerator IL { get; }

    /// <summary>The address that the routine is called with.</summary>
    public Word Arguments() => new(this, () => IL.Emit(OpCodes.Ldarg_1));

    public Word Argument(int position) => ArgumentInPlace(position).Copy();

    /// <summary>It takes no variable, and is read again at each use.</summary>
    public Word ArgumentInPlace(int position) => new(this, () =>
    {
        (Arguments() + (position * nint.Size)).Push();
        IL.Emit(OpCodes.Ldind_I);
    });

    /// <summary>Calls a routine that has been compiled.</summary>
    public void Call(VectorCode routine, Word arguments)
    {
        IL.Emit(OpCodes.Ldnull);
        arguments.Push();
        IL.Emit(OpCodes.Call, routine.method);
    }

    public Word Word(long value)
    {
        IL.Emit(OpCodes.Ldc_I8, value);
        IL.Emit(OpCodes.Conv_I);
        return PopWord();
    }

    /// <summary>The address of memory that lasts for one call. Ask for it before any loop.</summary>
    public Word StackBytes(int count)
    {
        IL.Emit(OpCodes.Ldc_I4, count);
        IL.Emit(OpCodes.Localloc);
        return PopWord();
    }

    public Lanes Constant(double value) => new(this, null, value);

    /// <summary>Every lane with this bit pattern.</summary>
    public Lanes Bits(long pattern) =>
        Constant(Type.IsSingle ? BitConverter.Int32BitsToSingle((int)pattern) : BitConverter.Int64BitsToDouble(pattern));

    /// <summary>
    /// Runs <paramref name="body"/> for 0, step, 2 * step, ... below <paramref name="end"/>, which must be positive.
    /// </summary>
    public void Loop(Word end, int step, Action<Word> body)
    {
        var counter = Word(0);
        var top = IL.DefineLabel();
        IL.MarkLabel(top);
        body(counter);
        counter.Set(counter + step);
        counter.Push();
        end.Push();
        IL.Emit(OpCodes.Blt, top);
    }

    /// <summary>Runs <paramref name="body"/> if any lane of the mask is set.</summary>
    public void IfAny(Lanes mask, Action body) => Skip(OpCodes.Brfalse, mask, body);

    /// <summary>Runs <paramref name="body"/> if no lane of the mask is set.</summary>
    public void IfNone(Lanes mask, Action body) => Skip(OpCodes.Brtrue, mask, body);

    /// <summary>
    /// Calls a method on what is already on the stack and then <paramref name="operands"/>, and keeps its vector.
    /// </summary>
    public Lanes Apply(MethodInfo operation, params ReadOnlySpan<Lanes> operands)
    {
        foreach (var operand in operands)
        {
            operand.Push();
        }

        IL.Emit(OpCodes.Call, operation);
        return PopLanes();
    }

    public Lanes PopLanes() => new(this, Pop(Type.Vector));

    public Word PopWord()
    {
        var local = Pop(typeof(nint));
        return new(this, () => IL.Emit(OpCodes.Ldloc, local), local);
    }

    public Routine Compile()
    {
        IL.Emit(OpCodes.Ret);
        return method.CreateDelegate<Routine>(string.Empty);
    }

    private void Skip(OpCode branch, Lanes mask, Action body)
    {
        var end = IL.DefineLabel();
        mask.Push();
        IL.Emit(OpCodes.Call, Type.Method("ExtractMostSignificantBits", 1));
        IL.Emit(branch, end);
        body();
        IL.MarkLabel(end);
    }

    private LocalBuilder Pop(Type type)
    {
        var local = IL.DeclareLocal(type);
        IL.Emit(OpCodes.Stloc, local);
        return local;
    }
}
