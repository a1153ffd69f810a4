namespace PointMass.Symbolic;

/// <summary>
/// An immutable scalar expression over numbered variables. Parts may be shared, so a walk must remember what it has
/// seen. Constants fold as an expression is built. Nothing else is simplified by value (<c>0 * x</c> stays), so that
/// the instances of one statement keep one shape and share one routine.
/// </summary>
internal sealed class Expr
{
    // What must be a stored operation counts as this large, so that nothing inlines it.
    private const int SizeOfStored = 1 << 20;

    private Expr(Op op, Expr[] arguments, double value = 0, ScalarFunction? function = null)
    {
        (Op, Arguments, Value, Function) = (op, arguments, value, function);
        long size = op == Op.Result || function is { IsStored: true } ? SizeOfStored : 1;
        foreach (var argument in arguments)
        {
            size += argument.Size;
        }

        Size = (int)Math.Min(size, int.MaxValue);
    }

    public Op Op { get; }

    public Expr[] Arguments { get; }

    /// <summary>The number, for a constant.</summary>
    public double Value { get; }

    /// <summary>Which variable, for a variable.</summary>
    public int Index => (int)Value;

    public ScalarFunction? Function { get; }

    /// <summary>The number of operations when shared parts are counted at every use.</summary>
    public int Size { get; }

    public bool IsConstant => Op == Op.Constant;

    public static Expr Constant(double value) => new(Op.Constant, [], value);

    public static Expr Variable(int index) => new(Op.Variable, [], index);

    public static implicit operator Expr(double value) => Constant(value);

    public static Expr operator +(Expr a, Expr b) => Apply(Op.Add, a, b);

    public static Expr operator -(Expr a, Expr b) => Apply(Op.Subtract, a, b);

    public static Expr operator *(Expr a, Expr b) => Apply(Op.Multiply, a, b);

    public static Expr operator /(Expr a, Expr b) => Apply(Op.Divide, a, b);

    public static Expr operator -(Expr a) => Apply(Op.Negate, a);

    public static Expr Square(Expr a) => Apply(Op.Square, a);

    public static Expr Sqrt(Expr a) => Apply(Op.Sqrt, a);

    public static Expr Abs(Expr a) => Apply(Op.Abs, a);

    public static Expr Min(Expr a, Expr b) => Apply(Op.Min, a, b);

    public static Expr Max(Expr a, Expr b) => Apply(Op.Max, a, b);

    public static Expr Floor(Expr a) => Apply(Op.Floor, a);

    public static Expr Exp(Expr a) => Apply(Op.Exp, a);

    public static Expr Log(Expr a) => Apply(Op.Log, a);

    public static Expr FiniteLog(Expr a) => Apply(Op.FiniteLog, a);

    public static Expr Log1p(Expr a) => Apply(Op.Log1p, a);

    public static Expr Power(Expr a, Expr b) => Apply(Op.Power, a, b);

    public static Expr LogGamma(Expr a) => Apply(Op.LogGamma, a);

    public static Expr LogFactorial(Expr a) => Apply(Op.LogFactorial, a);

    public static Expr LogAddExp(Expr a, Expr b) => Apply(Op.LogAddExp, a, b);

    public static Expr LogPhi(Expr a) => Apply(Op.LogPhi, a);

    public static Expr Less(Expr a, Expr b) => Apply(Op.Less, a, b);

    public static Expr LessOrEqual(Expr a, Expr b) => Apply(Op.LessOrEqual, a, b);

    public static Expr Equal(Expr a, Expr b) => Apply(Op.Equal, a, b);

    public static Expr Select(Expr condition, Expr then, Expr otherwise) => Apply(Op.Select, condition, then, otherwise);

    public static Expr Require(Expr slack) => Apply(Op.Require, slack);

    public static Expr Possible(Expr logDensity) => Apply(Op.Possible, logDensity);

    public static Expr Sum(ReadOnlySpan<Expr> terms) => terms.IsEmpty ? 0 : Fold(terms, Op.Add);

    /// <summary>
    /// Combines one term or more as a tree of logarithmic depth. It splits as a Fenwick tree does, so that lists with the same
    /// start have equal parts: the product of a list extends that of a shorter one.
    /// </summary>
    public static Expr Fold(ReadOnlySpan<Expr> terms, Op op)
    {
        int lowestBit = terms.Length & -terms.Length;
        int split = lowestBit == terms.Length ? lowestBit / 2 : terms.Length - lowestBit;
        return terms.Length == 1 ? terms[0] : Apply(op, Fold(terms[..split], op), Fold(terms[split..], op));
    }

    public static Expr Call(ScalarFunction function, params Expr[] arguments) =>
        function.IsRare && arguments[0] is { IsConstant: true, Value: 0 } ? 0
        : function.Matrix is null && Array.TrueForAll(arguments, argument => argument.IsConstant)
            ? function.Invoke(Array.ConvertAll(arguments, argument => argument.Value))
            : new Expr(Op.Call, arguments, function: function);

    public static Expr Apply(Op op, params Expr[] arguments)
    {
        Expr first = arguments[0], second = arguments[Math.Min(1, arguments.Length - 1)], last = arguments[^1];
        if (first.IsConstant && second.IsConstant && last.IsConstant)
        {
            return Arithmetic.Apply(op, first.Value, second.Value, last.Value);
        }

        return (op, first.Op) switch
        {
            (Op.Select, Op.Constant) => first.Value != 0 ? second : last,
            (Op.Refined, Op.Constant) when first.Value == 0 => last,
            (Op.FiniteLog, Op.Exp) when HasLogOfZero(first.Arguments[0]) => new Expr(op, arguments),
            (Op.Log or Op.FiniteLog, Op.Exp) or (Op.Negate, Op.Negate) => first.Arguments[0],
            (Op.Possible, Op.Possible) or (Op.ZeroIfNaN, Op.ZeroIfNaN) => first,
            (Op.Power, _) when second.IsConstant && SmallPower(first, second.Value) is { } power => power,
            _ => new Expr(op, arguments),
        };
    }

    /// <summary>The same operation on other arguments.</summary>
    public Expr With(Expr[] arguments) => Function is null ? Apply(Op, arguments) : Call(Function, arguments);

    /// <summary>Whether a short sum has a term of -infinity, as a predictor has whose offset is the log of no effort.</summary>
    private static bool HasLogOfZero(Expr sum) => sum.IsConstant
        ? double.IsNegativeInfinity(sum.Value)
        : sum is { Op: Op.Add or Op.Subtract, Size: < 1000 } && Array.Exists(sum.Arguments, HasLogOfZero);

    private static Expr? SmallPower(Expr x, double exponent) => exponent switch
    {
        0.5 => Sqrt(x),
        1 => x,
        2 => Square(x),
        3 => Square(x) * x,
        4 => Square(Square(x)),
        -0.5 or -1 or -2 => 1 / SmallPower(x, -exponent)!,
        _ => null,
    };
}
