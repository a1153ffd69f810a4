using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PointMass.Numerics;

/// <summary>A width and a precision, and the runtime's intrinsic methods for them. Thread-safe.</summary>
internal sealed class VectorType
{
    private static readonly ConcurrentDictionary<string, VectorType> Known = new();
    private readonly ConcurrentDictionary<string, MethodInfo> methods = new();
    private readonly Type functions;

    private VectorType(VectorWidth width, Precision precision)
    {
        (Width, IsSingle) = (width, precision == Precision.Single);
        (Element, Integer) = IsSingle ? (typeof(float), typeof(int)) : (typeof(double), typeof(long));
        (functions, var open) = width switch
        {
            VectorWidth.Bits512 => (typeof(Vector512), typeof(Vector512<>)),
            VectorWidth.Bits256 => (typeof(Vector256), typeof(Vector256<>)),
            _ => (typeof(Vector128), typeof(Vector128<>)),
        };
        (Vector, IntegerVector) = (open.MakeGenericType(Element), open.MakeGenericType(Integer));
        Create = functions.GetMethod("Create", [Element])!;
        X86 = width switch
        {
            VectorWidth.Bits512 when Avx512DQ.IsSupported => typeof(Avx512DQ),
            VectorWidth.Bits256 when Avx.IsSupported => typeof(Avx),
            VectorWidth.Bits128 when Sse2.IsSupported => typeof(Sse2),
            _ => null,
        };
    }

    public VectorWidth Width { get; }

    public bool IsSingle { get; }

    public Type Element { get; }

    public Type Integer { get; }

    public Type Vector { get; }

    public Type IntegerVector { get; }

    public int ElementBytes => IsSingle ? 4 : 8;

    public int Bytes => (int)Width / 8;

    public int LaneCount => Bytes / ElementBytes;

    public MethodInfo Create { get; }

    public bool HasAvx512 => X86 == typeof(Avx512DQ);

    public bool HasBlend => HasAvx512 || X86 == typeof(Avx);

    /// <summary>The class of x86 instructions of this width, if the processor has them.</summary>
    private Type? X86 { get; }

    public static VectorType Of(VectorWidth width, Precision precision) =>
        Known.GetOrAdd($"{(int)width}/{(int)precision}", _ => new VectorType(width, precision));

    /// <summary>A function of the <c>VectorN</c> class, on this element type.</summary>
    public MethodInfo Method(string name, int arity) => methods.GetOrAdd(name, _ =>
    {
        var overloads = functions.GetMember(name).Cast<MethodInfo>()
            .Where(method => method.GetParameters().Length == arity).ToList();
        return overloads.Find(method => method.GetParameters().All(parameter => parameter.ParameterType == Vector))
            ?? overloads.First(method => method.IsGenericMethod).MakeGenericMethod(Element);
    });

    /// <summary>
    /// The processor's own instruction where there is one, since the portable form costs the runtime three variables.
    /// </summary>
    public MethodInfo MultiplyAdd => methods.GetOrAdd("multiply and add", _ =>
        HasAvx512 ? typeof(Avx512F).GetMethod(nameof(Avx512F.FusedMultiplyAdd), [Vector, Vector, Vector])!
        : X86 is not null && Fma.IsSupported ? typeof(Fma).GetMethod(nameof(Fma.MultiplyAdd), [Vector, Vector, Vector])!
        : Method("MultiplyAddEstimate", 3));

    public MethodInfo Operator(string name) => methods.GetOrAdd(name, _ => Vector.GetMethod(name, [Vector, Vector])!);

    public MethodInfo IntegerOperator(string name) => methods.GetOrAdd("integer " + name, _ => IntegerVector.GetMethod(name)!);

    public MethodInfo Reinterpret(bool toInteger) => methods.GetOrAdd(
        toInteger ? "to integer" : "from integer",
        _ => functions.GetMethod("As")!.MakeGenericMethod(toInteger ? [Element, Integer] : [Integer, Element]));

    /// <summary>An x86 instruction on a vector and further operands; null on other processors.</summary>
    public MethodInfo? Instruction(string name, params Type[] others) => X86 is null ? null : methods.GetOrAdd(
        "x86 " + name,
        _ => X86.GetMethod(
            name, BindingFlags.Public | BindingFlags.Static | BindingFlags.FlattenHierarchy, [Vector, .. others])!);

    /// <summary>The overload of a static method that takes or gives this vector.</summary>
    public MethodInfo Overload(Type owner, string name) => methods.GetOrAdd(
        $"{owner.Name}.{name}",
        _ => owner.GetMember(name).Cast<MethodInfo>()
            .First(method => method.ReturnType == Vector || method.GetParameters()[0].ParameterType == Vector));
}
