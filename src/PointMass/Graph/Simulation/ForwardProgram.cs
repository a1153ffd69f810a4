using System.Runtime.InteropServices;
using PointMass.Distributions;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Assignments and draws, flattened to a list of scalar steps over one array of values. Building one costs no
/// compilation and running it allocates nothing. Not thread-safe.
/// </summary>
internal sealed class ForwardProgram
{
    // An operand of 0 or more is a place in the values; a negative one is the complement of a place in the scratch.
    private readonly List<Step> steps = [];
    private readonly List<int> operandLists = [];
    private readonly List<object> callees = [];
    private readonly Dictionary<object, int> calleePlaces = [];
    private readonly Dictionary<long, int> constants = [];
    private readonly List<int> temporaries = [];
    private Dictionary<Expr, int> computed = [];
    private double[] scratch = new double[16];
    private double[] gathered = [];
    private int scratchUsed;

    /// <summary>
    /// Appends <c>values[target] = expr</c>, where variable i is <c>values[i]</c>. The call of a matrix function writes its
    /// results in the places after its own.
    /// </summary>
    public void Assign(int target, Expr expr)
    {
        StartStatement();
        if (expr.Op == Op.Result)
        {
            return;
        }

        int result = Flatten(expr);
        steps.Add(expr.Arguments.Length == 0
            ? new Step(Op.Variable, target, result, result, result) : PopLast() with { Target = target });
    }

    /// <summary>Appends a draw from a law into <c>values[target]</c>.</summary>
    public void Draw(int target, Law law, Expr[] arguments)
    {
        StartStatement();
        steps.Add(CallStep(law, arguments) with { Target = target });
    }

    public void Run(double[] values, RandomStream random)
    {
        double[] own = scratch;
        foreach (ref readonly var step in CollectionsMarshal.AsSpan(steps))
        {
            Place(values, own, step.Target) = step.Op switch
            {
                Op.Call => Call(step, values, random),
                Op.Variable => Place(values, own, step.A),
                _ => Arithmetic.Apply(
                    step.Op, Place(values, own, step.A), Place(values, own, step.B), Place(values, own, step.C)),
            };
        }
    }

    private static ref double Place(double[] values, double[] scratch, int operand) =>
        ref operand >= 0 ? ref values[operand] : ref scratch[~operand];

    private double Call(in Step step, double[] values, RandomStream random)
    {
        var arguments = gathered.AsSpan(0, step.C);
        for (int i = 0; i < arguments.Length; i++)
        {
            arguments[i] = Place(values, scratch, operandLists[step.B + i]);
        }

        object callee = callees[step.A];
        if (callee is ScalarFunction { Matrix.Routine: { } routine })
        {
            arguments.CopyTo(routine.Inputs);
            routine.Run();
            routine.Results.CopyTo(values, step.Target + 1);
        }

        return callee is ScalarFunction function ? function.Invoke(arguments) : ((Law)callee).Draw(random, arguments);
    }

    // Each statement reuses the temporaries. Clearing a table that one huge statement grew would be slow ever after.
    private void StartStatement()
    {
        if (computed.Count > 256)
        {
            computed = [];
        }

        computed.Clear();
    }

    private Step PopLast()
    {
        var last = steps[^1];
        steps.RemoveAt(steps.Count - 1);
        return last;
    }

    private int Flatten(Expr expr)
    {
        if (expr.Arguments.Length == 0)
        {
            return expr.IsConstant ? ConstantOperand(expr.Value) : expr.Index;
        }

        if (computed.TryGetValue(expr, out int known))
        {
            return known;
        }

        var step = expr.Function is { } function ? CallStep(function, expr.Arguments) : ArithmeticStep(expr);
        if (computed.Count == temporaries.Count)
        {
            temporaries.Add(NewScratch(0));
        }

        int target = temporaries[computed.Count];
        computed.Add(expr, target);
        steps.Add(step with { Target = target });
        return target;
    }

    private Step ArithmeticStep(Expr expr)
    {
        var arguments = expr.Arguments;
        int a = Flatten(arguments[0]), b = arguments.Length > 1 ? Flatten(arguments[1]) : a;
        return new Step(expr.Op, 0, a, b, arguments.Length > 2 ? Flatten(arguments[2]) : a);
    }

    private Step CallStep(object callee, Expr[] arguments)
    {
        int[] operands = Array.ConvertAll(arguments, Flatten);
        if (calleePlaces.TryAdd(callee, callees.Count))
        {
            callees.Add(callee);
        }

        gathered = gathered.Length < operands.Length ? new double[operands.Length] : gathered;
        operandLists.AddRange(operands);
        return new Step(Op.Call, 0, calleePlaces[callee], operandLists.Count - operands.Length, operands.Length);
    }

    private int ConstantOperand(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value);
        return constants.TryGetValue(bits, out int operand) ? operand : constants[bits] = NewScratch(value);
    }

    private int NewScratch(double value)
    {
        if (scratchUsed == scratch.Length)
        {
            Array.Resize(ref scratch, 2 * scratchUsed);
        }

        scratch[scratchUsed] = value;
        return ~scratchUsed++;
    }

    /// <summary>
    /// An operation on operands A, B and C. <see cref="Op.Variable"/> copies A. <see cref="Op.Call"/> gives the C operands
    /// listed from B on to callee A, a function or a law.
    /// </summary>
    private readonly record struct Step(Op Op, int Target, int A, int B, int C);
}
