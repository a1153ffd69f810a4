using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>The variables of one function, and their values in the call that is running. No function calls itself.</summary>
internal sealed class Locals(FunctionSyntax function)
{
    /// <summary>Stands among <see cref="Term.Counters"/> for a value that can differ at each evaluation.</summary>
    public const long Varying = 1L << 62;

    private readonly List<string> names = [];
    private readonly HashSet<string> logical = [];

    // Whether nothing else refers to a variable's array, so that its elements can be replaced in place.
    private bool[] isOwned = [];
    private Value?[] values = [];

    public FunctionSyntax Function => function;

    public IEnumerable<string> Names => names;

    /// <summary>The variable's slot, or -1.</summary>
    public int Find(string name) => names.IndexOf(name);

    /// <summary>Whether it is TRUE or FALSE, and so a mask as a subscript. A variable keeps one type, as in NIMBLE.</summary>
    public bool IsLogical(ExpressionSyntax? syntax) => syntax switch
    {
        OperatorSyntax { Symbol: "<" or "<=" or ">" or ">=" or "==" or "!=" or "!" or "&&" or "||" } => true,
        CallSyntax { Name: "is.na" or "is.nan" or "logical" or "nimLogical" } => true,
        CallSyntax { Name: "c" or "nimC" } list => Array.TrueForAll(list.Arguments, part => IsLogical(part.Value)),
        CallSyntax { Name: "rep" or "nimRep", Arguments: [var repeated, ..] } => IsLogical(repeated.Value),
        ReferenceSyntax { Name: var name } =>
            logical.Contains(name) || (Find(name) < 0 && name is "TRUE" or "FALSE" or "T" or "F"),
        _ => false,
    };

    public int Declare(string name, bool isLogical)
    {
        if (!names.Contains(name))
        {
            names.Add(name);
            logical.UnionWith(isLogical ? [name] : []);
        }

        return Find(name);
    }

    public void Clear() => (values, isOwned) = (new Value?[names.Count], new bool[names.Count]);

    /// <summary>The value, which the caller must not keep.</summary>
    public Value Peek(int slot, Place place, Evaluation evaluation) =>
        values[slot] ?? throw evaluation.Error(place, $"'{names[slot]}' has no value yet in {function.Name}");

    public Value Share(int slot, Place place, Evaluation evaluation)
    {
        isOwned[slot] = false;
        return Peek(slot, place, evaluation);
    }

    public void Set(int slot, Value value) => (values[slot], isOwned[slot]) = (value, false);

    /// <summary>Replaces some elements of a variable that has a value.</summary>
    public void Set(int slot, int[] offsets, Value parts, Place place, Evaluation evaluation)
    {
        if (values[slot]!.Value.Array is not { } array)
        {
            Set(slot, offsets.Length == 0 ? values[slot]!.Value : parts[parts.Length - 1]);
            return;
        }

        if (!isOwned[slot])
        {
            evaluation.Spend(array.Length, place);
            (values[slot], isOwned[slot]) = (array = new Tensor(array.Dimensions, [.. array.Elements]), true);
        }

        for (int i = 0; i < offsets.Length; i++)
        {
            array.Elements[offsets[i]] = parts[i];
        }
    }

    /// <summary>Takes other values, and gives back the present ones. With null it keeps them too.</summary>
    public Value?[] Exchange(Value?[]? others)
    {
        var present = values;
        values = others ?? [.. present];
        Array.Clear(isOwned);
        return present;
    }

    /// <summary>Joins two branches: the variables take <paramref name="then"/> where the condition holds.</summary>
    public void Merge(Expr condition, Value?[] then, Func<Expr, Value, Value, string, Value> choose)
    {
        for (int slot = 0; slot < values.Length; slot++)
        {
            values[slot] = (then[slot], values[slot]) is ({ } a, { } b)
                ? choose(condition, a, b, $"'{names[slot]}'")
                : then[slot] ?? values[slot];
        }

        Array.Clear(isOwned);
    }
}

/// <summary>A variable of a function, or a part of one.</summary>
internal sealed class LocalTerm(Place place, Locals locals, int slot, Selection selection) : Term(place, Locals.Varying)
{
    public override Value Evaluate(Evaluation evaluation)
    {
        selection.TryEvaluate(evaluation);
        return selection.Rank == 0
            ? locals.Share(slot, Place, evaluation)
            : SubsetTerm.Pick(locals.Peek(slot, Place, evaluation), selection, evaluation);
    }

    public override int[]? Dimensions(Evaluation evaluation) =>
        selection.Rank == 0 ? locals.Peek(slot, Place, evaluation).Dimensions : base.Dimensions(evaluation);
}

/// <summary>Uniform draws, from which a function such as <c>rnorm</c> makes its own by inversion.</summary>
internal sealed class UniformTerm(Place place, string name, Term count) : Term(place, Locals.Varying)
{
    public override Value Evaluate(Evaluation evaluation)
    {
        var random = evaluation.Random ?? throw evaluation.Error(
            Place, $"{name} draws random numbers, which only the r function of a law may do", "Give the value a law with '~'.");
        double length = count.Evaluate(evaluation) is { IsNumber: true, Number: >= 1 } given
            ? given.Number
            : throw evaluation.Error(Place, $"{name} must be asked for one draw or more");
        evaluation.Spend(length, Place);
        return new Tensor([.. Enumerable.Range(0, (int)length).Select(_ => Expr.Constant(random.Uniform()))]);
    }
}
