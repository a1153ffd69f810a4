using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>How far some statements have brought a function: where <paramref name="Returned"/> is not 0, to its result.</summary>
/// <param name="Returned">Null if it goes on whatever the unknowns are.</param>
/// <param name="Result">Null also after a <c>stop()</c>, which has no value.</param>
internal readonly record struct StepOutcome(Expr? Returned, Value? Result)
{
    public bool IsFinal => Returned is { IsConstant: true };
}

/// <summary>
/// A statement of a function, which is run on expressions. What the data decide is done as it is met. Both branches of an
/// <c>if</c> on an unknown are run, and the condition then chooses between the values that they leave.
/// </summary>
internal abstract class Step(Place place)
{
    protected Place Place => place;

    public static StepOutcome RunAll(Step[] block, StepOutcome before, Evaluation evaluation)
    {
        for (int i = 0; i < block.Length && !before.IsFinal; i++)
        {
            // Statements after a return that the unknowns decide are themselves reached only sometimes.
            int doubt = before.Returned is null ? 0 : 1;
            evaluation.Doubts += doubt;
            var next = block[i].Run(evaluation);
            evaluation.Doubts -= doubt;
            before = before.Returned is not { } returned ? next
                : next.Returned is null ? before
                : block[i].Choose(returned, before with { Returned = 1 }, next, evaluation);
        }

        return before;
    }

    protected abstract StepOutcome Run(Evaluation evaluation);

    protected StepOutcome Choose(Expr condition, StepOutcome then, StepOutcome otherwise, Evaluation evaluation)
    {
        if (then.Returned is null && otherwise.Returned is null)
        {
            return default;
        }

        Expr returned = then.IsFinal && otherwise.IsFinal ? 1
            : then.IsFinal && otherwise.Returned is null ? condition
            : evaluation.Share(Expr.Select(condition, then.Returned ?? 0, otherwise.Returned ?? 0), Place);
        return new StepOutcome(
            returned,
            then.Returned is null ? otherwise.Result
            : otherwise.Returned is null ? then.Result
            : Choose(condition, then.Result ?? double.NaN, otherwise.Result ?? double.NaN, "the result", evaluation));
    }

    protected Value Choose(Expr condition, Value then, Value otherwise, string what, Evaluation evaluation)
    {
        if (then.Array is not null && then.Array == otherwise.Array)
        {
            return then;
        }

        if (!Shape.Conform(then.Dimensions, otherwise.Dimensions) && !IsNaN(then) && !IsNaN(otherwise))
        {
            throw evaluation.Error(
                Place,
                $"an unknown decides whether {what} is {Shape.Describe(then.Dimensions)} "
                    + $"or {Shape.Describe(otherwise.Dimensions)}",
                "Give it the same size on every path.");
        }

        var shape = then.Array is null ? otherwise : then;
        evaluation.Spend(shape.Length, Place);
        return new Tensor(shape.Dimensions, [.. Enumerable.Range(0, shape.Length).Select(i => (then[i], otherwise[i]) switch
        {
            var (a, b) when a == b || (a.IsConstant && b.IsConstant && a.Value.Equals(b.Value)) => a,
            var (a, b) => evaluation.Share(Expr.Select(condition, a, b), Place),
        })]);

        static bool IsNaN(Value value) => value is { IsNumber: true, Number: double.NaN };
    }

    protected static Value Condition(Term term, Evaluation evaluation) => term.Evaluate(evaluation) switch
    {
        { Array: not null } array =>
            throw evaluation.Error(term.Place, $"a condition must be one number, but this is {Shape.Describe(array.Dimensions)}"),
        { IsNumber: true, Number: double.NaN } => throw evaluation.Error(term.Place, "this condition is NA"),
        var value => value,
    };
}

internal sealed class AssignmentStep(Place place, Locals locals, int slot, Selection target, Term source) : Step(place)
{
    protected override StepOutcome Run(Evaluation evaluation)
    {
        var value = source.Evaluate(evaluation);
        value = value.IsNumber ? value
            : value.Array is not { } array ? evaluation.Share(value[0], Place)
            : array.With(Array.ConvertAll(array.Elements, element => evaluation.Share(element, Place)));
        if (target.Rank == 0)
        {
            locals.Set(slot, value);
            return default;
        }

        target.TryEvaluate(evaluation);
        if (!target.IsFixed)
        {
            throw evaluation.Error(
                Place, "the subscripts of an assignment cannot depend on an unknown", "Loop over the elements, with an 'if'.");
        }

        SubsetTerm.Aim(locals.Peek(slot, Place, evaluation), target, evaluation);
        int[] offsets = target.Offsets(evaluation);
        if (value.Array is not null && !Shape.Conform(target.Dimensions(), value.Dimensions))
        {
            throw evaluation.Error(
                Place,
                $"the left side is {Shape.Describe(target.Dimensions())}, "
                    + $"but the right side is {Shape.Describe(value.Dimensions)}");
        }

        locals.Set(slot, offsets, value, Place, evaluation);
        return default;
    }
}

/// <summary><c>x[condition] &lt;- value</c>. Unknowns may decide the condition if the value is one number.</summary>
internal sealed class MaskStep(Place place, Locals locals, int slot, Term condition, Term source) : Step(place)
{
    protected override StepOutcome Run(Evaluation evaluation)
    {
        var (mask, value) = (condition.Evaluate(evaluation), source.Evaluate(evaluation));
        var old = locals.Peek(slot, Place, evaluation);
        int[] chosen = [.. Enumerable.Range(0, mask.Length).Where(i => mask[i] is not { IsConstant: true, Value: 0 })];
        if (mask.Length != old.Length || (value.Array is not null && (!mask.IsConstant || value.Length != chosen.Length)))
        {
            throw evaluation.Error(
                Place, "this needs a condition for each element, and one number or a value for each that the data choose");
        }

        Expr[] parts = [.. chosen.Select((i, k) => evaluation.Share(Expr.Select(mask[i], value[k], old[i]), Place))];
        locals.Set(slot, chosen, new Tensor(parts), Place, evaluation);
        return default;
    }
}

internal sealed class ForStep(Place place, Locals locals, int counter, Term values, Step[] body) : Step(place)
{
    protected override StepOutcome Run(Evaluation evaluation)
    {
        var (range, outcome) = (values.Evaluate(evaluation), default(StepOutcome));
        evaluation.Spend(range.Length, Place);
        for (int pass = 0; pass < range.Length && !outcome.IsFinal; pass++)
        {
            locals.Set(counter, range.Array is { IsRange: true } ? range.NumberAt(pass) : (Value)range[pass]);
            outcome = RunAll(body, outcome, evaluation);
        }

        return outcome;
    }
}

internal sealed class WhileStep(Place place, Term condition, Step[] body) : Step(place)
{
    private const int MostPasses = 1_000_000;

    protected override StepOutcome Run(Evaluation evaluation)
    {
        var outcome = default(StepOutcome);
        int pass = 0;
        while (!outcome.IsFinal && Condition(condition, evaluation) is not { IsNumber: true, Number: 0 } and var goes)
        {
            if (!goes.IsNumber || ++pass > MostPasses)
            {
                throw evaluation.Error(
                    Place,
                    goes.IsNumber ? "this loop has not ended after 1,000,000 passes"
                        : "an unknown decides when this loop ends, so it cannot be inlined",
                    "Use a for loop over a fixed range, with an 'if' inside.");
            }

            evaluation.Spend(1, Place);
            outcome = RunAll(body, outcome, evaluation);
        }

        return outcome;
    }
}

internal sealed class IfStep(Place place, Locals locals, Term condition, Step[] then, Step[] otherwise) : Step(place)
{
    protected override StepOutcome Run(Evaluation evaluation)
    {
        var value = Condition(condition, evaluation);
        if (value.IsNumber)
        {
            return RunAll(value.Number != 0 ? then : otherwise, default, evaluation);
        }

        var holds = evaluation.Share(value[0], Place);
        evaluation.Doubts++;
        var before = locals.Exchange(null);
        var first = RunAll(then, default, evaluation);
        var afterFirst = locals.Exchange(before);
        var second = RunAll(otherwise, default, evaluation);
        evaluation.Doubts--;
        if (second.IsFinal)
        {
            locals.Exchange(afterFirst);
        }
        else if (!first.IsFinal)
        {
            locals.Merge(holds, afterFirst, (test, a, b, what) => Choose(test, a, b, what, evaluation));
        }

        return Choose(holds, first, second, evaluation);
    }
}

internal sealed class ReturnStep(Place place, Term value) : Step(place)
{
    protected override StepOutcome Run(Evaluation evaluation) => new(1, value.Evaluate(evaluation));
}

/// <summary>An error if the data lead here. If unknowns do, the result is NaN, so those values of them are impossible.</summary>
internal sealed class StopStep(Place place, string function, string message) : Step(place)
{
    protected override StepOutcome Run(Evaluation evaluation) => evaluation.Doubts > 0
        ? new StepOutcome(1, null)
        : throw evaluation.Error(Place, $"{evaluation.BuiltInCall?.Name ?? function} stops: {message.TrimEnd('.', ' ')}");
}
