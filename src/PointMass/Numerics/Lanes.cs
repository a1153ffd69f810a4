using System.Reflection.Emit;

namespace PointMass.Numerics;

/// <summary>A vector of numbers in a <see cref="VectorCode"/>. A comparison gives a mask, for <c>Choose</c>.</summary>
/// <param name="code">The routine.</param>
/// <param name="local">The variable that holds it; null for a constant.</param>
/// <param name="constant">The number in every lane of a constant.</param>
internal sealed class Lanes(VectorCode code, LocalBuilder? local, double constant = 0)
{
    public VectorCode Code => code;

    public static Lanes operator +(Lanes a, Lanes b) => a.Operator("op_Addition", b);

    public static Lanes operator -(Lanes a, Lanes b) => a.Operator("op_Subtraction", b);

    public static Lanes operator *(Lanes a, Lanes b) => a.Operator("op_Multiply", b);

    public static Lanes operator /(Lanes a, Lanes b) => a.Operator("op_Division", b);

    public static Lanes operator &(Lanes a, Lanes b) => a.Operator("op_BitwiseAnd", b);

    public static Lanes operator |(Lanes a, Lanes b) => a.Operator("op_BitwiseOr", b);

    public static Lanes operator +(Lanes a, double b) => a + a.Code.Constant(b);

    public static Lanes operator -(Lanes a, double b) => a - a.Code.Constant(b);

    public static Lanes operator *(Lanes a, double b) => a * a.Code.Constant(b);

    public static Lanes operator -(Lanes a) => a.Operator("op_ExclusiveOr", a.Code.Constant(-0.0));

    public void Push()
    {
        if (local is not null)
        {
            code.IL.Emit(OpCodes.Ldloc, local);
            return;
        }

        if (code.Type.IsSingle)
        {
            code.IL.Emit(OpCodes.Ldc_R4, (float)constant);
        }
        else
        {
            code.IL.Emit(OpCodes.Ldc_R8, constant);
        }

        code.IL.Emit(OpCodes.Call, code.Type.Create);
    }

    /// <summary>A variable of its own, to be <see cref="Set"/> in a loop or a branch.</summary>
    public Lanes Copy()
    {
        Push();
        return code.PopLanes();
    }

    public void Set(Lanes value)
    {
        value.Push();
        code.IL.Emit(OpCodes.Stloc, local ?? throw new InvalidOperationException("Copy a constant before setting it."));
    }

    /// <summary><c>this * factor + addend</c>, fused where the processor can.</summary>
    public Lanes MultiplyAdd(Lanes factor, Lanes addend) => code.Apply(code.Type.MultiplyAdd, this, factor, addend);

    public Lanes Abs() => Function("Abs", this);

    public Lanes Sqrt() => Function("Sqrt", this);

    public Lanes Floor() => Function("Floor", this);

    /// <summary>NaN if either is.</summary>
    public Lanes Min(Lanes other) => Function("Min", this, other);

    /// <summary>NaN if either is.</summary>
    public Lanes Max(Lanes other) => Function("Max", this, other);

    /// <summary>The larger, or <paramref name="bound"/> where this is NaN: one instruction on x86.</summary>
    public Lanes AtLeast(Lanes bound) =>
        code.Type.Instruction("Max", code.Type.Vector) is { } max
            ? code.Apply(max, this, bound)
            : bound.IsBelow(this).Choose(this, bound);

    public Lanes IsBelow(Lanes other) => Function("LessThan", this, other);

    public Lanes IsBelow(double bound) => IsBelow(code.Constant(bound));

    public Lanes IsAtMost(Lanes other) => Function("LessThanOrEqual", this, other);

    public Lanes IsEqualTo(Lanes other) => Function("Equals", this, other);

    public Lanes IsEqualTo(double value) => IsEqualTo(code.Constant(value));

    public Lanes Not() => Operator("op_ExclusiveOr", code.Bits(-1));

    /// <summary>With AVX a blend is one instruction, where the portable form takes three.</summary>
    public Lanes Choose(Lanes whereSet, Lanes elsewhere) => code.Type.HasBlend
        ? code.Apply(code.Type.Instruction("BlendVariable", code.Type.Vector, code.Type.Vector)!, elsewhere, whereSet, this)
        : Function("ConditionalSelect", this, whereSet, elsewhere);

    public Lanes Choose(double whereSet, Lanes elsewhere) => Choose(code.Constant(whereSet), elsewhere);

    /// <summary>The largest lane, in every lane. Single precision only.</summary>
    public Lanes Largest()
    {
        Push();
        code.IL.Emit(OpCodes.Call, code.Type.Overload(typeof(AcrossLanes), nameof(AcrossLanes.Largest)));
        return code.Apply(code.Type.Create);
    }

    public Lanes ShiftBitsLeft(int count) => OnBits("op_LeftShift", () => code.IL.Emit(OpCodes.Ldc_I4, count));

    public Lanes ShiftBitsRight(int count) => OnBits("op_UnsignedRightShift", () => code.IL.Emit(OpCodes.Ldc_I4, count));

    /// <summary>Adds the two bit patterns as integers.</summary>
    public Lanes AddBits(Lanes other) => OnBits("op_Addition", other.PushBits);

    private Lanes OnBits(string name, Action pushOperand)
    {
        PushBits();
        pushOperand();
        code.IL.Emit(OpCodes.Call, code.Type.IntegerOperator(name));
        return code.Apply(code.Type.Reinterpret(toInteger: false));
    }

    private void PushBits()
    {
        Push();
        code.IL.Emit(OpCodes.Call, code.Type.Reinterpret(toInteger: true));
    }

    private Lanes Operator(string name, Lanes other) => code.Apply(code.Type.Operator(name), this, other);

    private Lanes Function(string name, params ReadOnlySpan<Lanes> operands) =>
        code.Apply(code.Type.Method(name, operands.Length), operands);
}
