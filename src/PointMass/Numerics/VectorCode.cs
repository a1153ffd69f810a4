using System.Collections.Concurrent;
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
    private static readonly ConcurrentDictionary<(string Name, VectorType Type), DynamicMethod> Subroutines = new();

    private readonly DynamicMethod method;

    // The unused first parameter makes the delegate a closed one, which is called without a shuffling stub.
    public VectorCode(string name, VectorWidth width, Precision precision)
        : this(name, VectorType.Of(width, precision), typeof(void), [typeof(object), typeof(nint)])
    {
    }

    private VectorCode(string name, VectorType type, Type result, Type[] parameters)
    {
        method = new DynamicMethod(name, result, parameters, typeof(VectorCode).Module, true) { InitLocals = false };
        (IL, Type) = (method.GetILGenerator(), type);
    }

    public VectorType Type { get; }

    public ILGenerator IL { get; }

    public Word Argument(int position) => ArgumentInPlace(position).Copy();

    /// <summary>It takes no variable, and is read again at each use.</summary>
    public Word ArgumentInPlace(int position) => new(this, () =>
    {
        IL.Emit(OpCodes.Ldarg_1);
        IL.Emit(OpCodes.Ldc_I4, position * nint.Size);
        IL.Emit(OpCodes.Add);
        IL.Emit(OpCodes.Ldind_I);
    });

    /// <summary>
    /// Calls a function that all routines share, by its name. That is for code which is long or seldom run: the runtime keeps
    /// only about a thousand variables of a routine in registers, and takes time to compile each.
    /// </summary>
    public Lanes Call(string name, Func<Lanes[], Lanes> function, params Lanes[] operands) =>
        Apply(Subroutines.GetOrAdd((name, Type), _ =>
        {
            var code = new VectorCode(name, Type, Type.Vector, Array.ConvertAll(operands, _ => Type.Vector));
            function([.. operands.Select((_, position) => code.Parameter(position))]).Push();
            code.IL.Emit(OpCodes.Ret);
            return code.method;
        }), operands);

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

    private Lanes Parameter(int position)
    {
        IL.Emit(OpCodes.Ldarg, (short)position);
        return PopLanes();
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
