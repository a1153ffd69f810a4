using PointMass.Distributions;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// A scalar function or operator, applied to arrays element by element. A single value goes with every element.
/// </summary>
internal sealed class ElementwiseTerm(Place place, string name, FunctionEntry function, Term[] arguments)
    : Term(place, CountersOf(arguments))
{
    public override Value Evaluate(Evaluation evaluation)
    {
        var values = new Value[arguments.Length];
        return TryEvaluate(arguments, evaluation, values) ? Apply(values, evaluation) : Value.Pending;
    }

    public Value Apply(ReadOnlySpan<Value> values, Evaluation evaluation)
    {
        Tensor? shape = null;
        foreach (var value in values)
        {
            if (value.Array is { } array && !Shape.Conform((shape ??= array).Dimensions, array.Dimensions))
            {
                throw evaluation.Error(
                    Place, $"'{name}' cannot combine {Shape.Describe(shape.Dimensions)} with {Shape.Describe(array.Dimensions)}");
            }
        }

        if (shape is null)
        {
            return ApplyAt(values, 0);
        }

        evaluation.Spend(shape.Length, Place);
        var elements = new Expr[shape.Length];
        for (int i = 0; i < elements.Length; i++)
        {
            elements[i] = ApplyAt(values, i);
        }

        return shape.With(elements);
    }

    private Expr ApplyAt(ReadOnlySpan<Value> values, int index)
    {
        var scalars = new Expr[values.Length];
        for (int i = 0; i < scalars.Length; i++)
        {
            scalars[i] = values[i][index];
        }

        return function.Apply(scalars);
    }
}

/// <summary>
/// An operator that is one <see cref="Op"/>. On two numbers it allocates nothing, which keeps subscripts cheap.
/// </summary>
internal sealed class ArithmeticTerm(Place place, string symbol, Op op, Term left, Term right, NodeTable nodes)
    : Term(place, left.Counters | right.Counters)
{
    private readonly ElementwiseTerm general = new(
        place, symbol, new(2, a => op == Op.Multiply ? ZeroProducts.Multiply(a[0], a[1], nodes) : Expr.Apply(op, a)), []);

    public override Value Evaluate(Evaluation evaluation)
    {
        Value a = left.Evaluate(evaluation), b = right.Evaluate(evaluation);
        return a.IsNumber && b.IsNumber
            ? (op == Op.Multiply && (a.Number == 0 || b.Number == 0) ? 0 : Arithmetic.Apply(op, a.Number, b.Number, 0))
            : a.IsPending || b.IsPending ? Value.Pending
            : general.Apply([a, b], evaluation);
    }
}

/// <summary><c>ifelse</c>. Where the data settle the condition, the other branch may be missing or out of range.</summary>
internal sealed class BranchTerm(Place place, FunctionEntry select, Term[] arguments) : Term(place, CountersOf(arguments))
{
    private readonly ElementwiseTerm general = new(place, "ifelse", select, []);

    public override Value Evaluate(Evaluation evaluation)
    {
        var condition = arguments[0].Evaluate(evaluation);
        if (condition.IsPending || condition.IsNumber)
        {
            return condition.IsPending ? condition : arguments[condition.Number != 0 ? 1 : 2].Evaluate(evaluation);
        }

        Value then = arguments[1].Evaluate(evaluation), otherwise = arguments[2].Evaluate(evaluation);
        return then.IsPending || otherwise.IsPending ? Value.Pending : general.Apply([condition, then, otherwise], evaluation);
    }
}

/// <summary>A function that takes its arguments as whole arrays.</summary>
internal sealed class ArrayTerm(Place place, string name, Func<ArrayCall, Tensor> function, Term[] arguments)
    : Term(place, CountersOf(arguments))
{
    public override Value Evaluate(Evaluation evaluation)
    {
        var values = new Value[arguments.Length];
        return TryEvaluate(arguments, evaluation, values)
            ? function(ArrayCall.Of(name, values, Place, evaluation))
            : Value.Pending;
    }
}

/// <summary><c>length</c> or <c>dim</c>, which read no element.</summary>
internal sealed class ExtentTerm(Place place, Term array, bool isLength) : Term(place, array.Counters)
{
    public override Value Evaluate(Evaluation evaluation) => array.Dimensions(evaluation) switch
    {
        null => Value.Pending,
        var dimensions when isLength || dimensions.Length == 0 => Shape.Count(dimensions),
        var dimensions => new Tensor(Array.ConvertAll(dimensions, extent => Expr.Constant(extent))),
    };
}
