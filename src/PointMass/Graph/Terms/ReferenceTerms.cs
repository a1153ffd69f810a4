using PointMass.Language;

namespace PointMass.Graph;

/// <summary>A variable of the model or the data, or a part of one.</summary>
internal sealed class ReferenceTerm(Place place, Symbol symbol, Selection selection) : Term(place, selection.Counters)
{
    public Symbol Symbol => symbol;

    public override Value Evaluate(Evaluation evaluation)
    {
        if (evaluation.IsLayingOut && symbol.Data is null)
        {
            var constant = evaluation.ConstantOf(symbol, Place);
            selection.TryEvaluate(evaluation);
            return selection.Rank == 0 ? constant : SubsetTerm.Pick(constant, selection, evaluation);
        }

        if (!TrySelect(evaluation))
        {
            return Value.Pending;
        }

        return selection.SingleOffset(evaluation) is >= 0 and int offset
            ? evaluation.Read(symbol, offset, Place)
            : Pick(evaluation);
    }

    public override int[]? Dimensions(Evaluation evaluation) =>
        evaluation.IsLayingOut && symbol.Dimensions is null ? base.Dimensions(evaluation)
        : TrySelect(evaluation) ? selection.Dimensions()
        : null;

    private Value Pick(Evaluation evaluation) =>
        selection.Pick((offset, isCandidate) => evaluation.Read(symbol, offset, Place, isCandidate), evaluation);

    private bool TrySelect(Evaluation evaluation)
    {
        bool isReady = selection.TryEvaluate(evaluation) & evaluation.HasShape(symbol, Place);
        if (isReady)
        {
            selection.Within(symbol.Dimensions!, symbol.Data?.Source, evaluation);
        }

        return isReady;
    }
}

/// <summary>A part of a computed array.</summary>
internal sealed class SubsetTerm(Place place, Term array, Selection selection) : Term(place, array.Counters | selection.Counters)
{
    public override Value Evaluate(Evaluation evaluation)
    {
        var whole = array.Evaluate(evaluation);
        return selection.TryEvaluate(evaluation) && !whole.IsPending ? Pick(whole, selection, evaluation) : Value.Pending;
    }

    /// <summary>Applies subscripts that have been evaluated to a value.</summary>
    public static void Aim(Value whole, Selection selection, Evaluation evaluation)
    {
        // Extents of 1 are dropped as arrays are computed, but NIMBLE keeps them: (a %*% b)[1, 1].
        int dropped = Math.Max(0, selection.Rank - whole.Dimensions.Length);
        selection.Within(
            whole.Array is { IsRow: true } && selection.IsFirstRow
                ? [1, whole.Length]
                : [.. whole.Dimensions, .. Enumerable.Repeat(1, dropped)],
            null,
            evaluation);
    }

    public static Value Pick(Value whole, Selection selection, Evaluation evaluation)
    {
        Aim(whole, selection, evaluation);
        bool isRange = whole.Array is { IsRange: true };
        return selection.Pick((offset, _) => isRange ? whole.NumberAt(offset) : (Value)whole[offset], evaluation);
    }
}
