using PointMass.Language;

namespace PointMass.Graph;

/// <summary>An expression with its names resolved, ready to be evaluated at each pass of the loops around it.</summary>
/// <param name="place">Where errors point.</param>
/// <param name="counters">A bit for each enclosing loop, by depth, whose counter it uses.</param>
internal abstract class Term(Place place, long counters)
{
    public Place Place => place;

    public long Counters => counters;

    public abstract Value Evaluate(Evaluation evaluation);

    /// <summary>
    /// Its extents, or null while they are pending. Unlike its value, they may be known when elements are missing.
    /// </summary>
    public virtual int[]? Dimensions(Evaluation evaluation) =>
        Evaluate(evaluation) is { IsPending: false } value ? value.Dimensions : null;

    public static long CountersOf(ReadOnlySpan<Term?> terms)
    {
        long used = 0;
        foreach (var term in terms)
        {
            used |= term?.Counters ?? 0;
        }

        return used;
    }

    /// <summary>Evaluates every term, so that all they wait for is found at once; false if any is pending.</summary>
    public static bool TryEvaluate(Term?[] terms, Evaluation evaluation, Span<Value> values)
    {
        bool ready = true;
        for (int i = 0; i < terms.Length; i++)
        {
            values[i] = terms[i]?.Evaluate(evaluation) ?? default;
            ready &= !values[i].IsPending;
        }

        return ready;
    }
}

internal sealed class NumberTerm(Place place, double number) : Term(place, 0)
{
    public override Value Evaluate(Evaluation evaluation) => number;
}

internal sealed class CounterTerm(Place place, int depth) : Term(place, 1L << depth)
{
    public override Value Evaluate(Evaluation evaluation) => evaluation.Counters[depth];
}

/// <summary>A term that uses no counter. It is worked out once, and the instances of its statement share the result.</summary>
internal sealed class InvariantTerm(Term inner) : Term(inner.Place, 0)
{
    private Value known = Value.Pending;

    public override Value Evaluate(Evaluation evaluation) => known.IsPending ? known = inner.Evaluate(evaluation) : known;

    public override int[]? Dimensions(Evaluation evaluation) => inner.Dimensions(evaluation);
}

/// <summary><c>from:to</c>, which never counts down. Only a loop may run over an empty one.</summary>
internal sealed class RangeTerm(Place place, Term from, Term to, bool mayBeEmpty) : Term(place, from.Counters | to.Counters)
{
    public override Value Evaluate(Evaluation evaluation)
    {
        Value start = from.Evaluate(evaluation), end = to.Evaluate(evaluation);
        if (start.IsPending || end.IsPending)
        {
            return Value.Pending;
        }

        double first = End(start, from, evaluation), last = End(end, to, evaluation);
        if (last < first)
        {
            return mayBeEmpty
                ? Tensor.Range(0, 0)
                : throw evaluation.Error(Place, $"the range {Text(first, last)} is empty, because a range cannot count down");
        }

        return last - first < Limits.Nodes && Math.Max(-first, last) < int.MaxValue
            ? Tensor.Range((int)first, (int)(last - first) + 1)
            : throw evaluation.Error(Place, $"the range {Text(first, last)} is too large: {Limits.NodesText}");
    }

    private static string Text(double first, double last) => $"{NumberText.Of(first)}:{NumberText.Of(last)}";

    private static double End(Value value, Term term, Evaluation evaluation) =>
        value.IsNumber ? evaluation.Whole(value.Number, term.Place, "an end of a range")
        : value.Array is null ? throw evaluation.Error(
            term.Place, "a range that depends on an unknown is not supported", "Sum over a fixed range, weighted by step().")
        : throw evaluation.NotOneNumber(term, value, "an end of a range");
}

/// <summary>What a branch of an <c>if</c> runs over, as a loop: one pass if the condition holds, else none.</summary>
internal sealed class ConditionTerm(Place place, Term condition) : Term(place, condition.Counters)
{
    public override Value Evaluate(Evaluation evaluation)
    {
        evaluation.IsInCondition = true;
        var value = condition.Evaluate(evaluation);
        evaluation.IsInCondition = false;
        return value.IsNumber
            ? Tensor.Range(1, value.Number != 0 ? 1 : 0)
            : throw evaluation.NotOneNumber(condition, value, "the condition of an 'if'");
    }
}
