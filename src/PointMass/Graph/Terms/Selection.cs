using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>The subscripts of one reference, and the elements that they pick at the current pass of the loops.</summary>
/// <param name="place">The reference.</param>
/// <param name="name">What messages call the array.</param>
/// <param name="subscripts">Null for an empty one. With none at all, the whole array is meant.</param>
internal sealed class Selection(Place place, string name, Term?[] subscripts)
{
    private readonly Value[] values = new Value[subscripts.Length];
    private readonly bool[] isRandom = new bool[subscripts.Length];
    private int[] extents = [];
    private string? source;

    public long Counters { get; } = Term.CountersOf(subscripts);

    public int Rank => subscripts.Length;

    public string RankText => Rank == 1 ? "1 subscript" : $"{Rank} subscripts";

    public bool IsWhole { get; } = Array.TrueForAll(subscripts, subscript => subscript is null);

    /// <summary>Whether the subscripts, as last evaluated, depend on no unknown.</summary>
    public bool IsFixed => Array.TrueForAll(values, value => value.IsConstant);

    /// <summary>Whether they are two, of which the first is 1.</summary>
    public bool IsFirstRow => values is [{ IsNumber: true, Number: 1 }, _];

    /// <summary>Evaluates the subscripts, which the other members then use; false if one is pending.</summary>
    public bool TryEvaluate(Evaluation evaluation) => Term.TryEvaluate(subscripts, evaluation, values);

    /// <summary>Raises each of <paramref name="largest"/> to the largest subscript on its axis.</summary>
    public void Stretch(int[] largest, Evaluation evaluation)
    {
        for (int axis = 0; axis < Rank; axis++)
        {
            evaluation.Spend(values[axis].Array?.Length ?? 0, place);
            for (int i = 0; subscripts[axis] is { } subscript && i < values[axis].Length; i++)
            {
                double index = evaluation.Whole(values[axis].NumberAt(i), subscript.Place, "a subscript");
                largest[axis] = (int)Math.Clamp(index, Math.Max(largest[axis], 1), Limits.Nodes + 1);
            }
        }
    }

    /// <summary>Applies the subscripts to an array, whose extents may come from a data file.</summary>
    public void Within(int[] dimensions, string? dataSource, Evaluation evaluation)
    {
        (extents, source) = (Rank == 1 && dimensions.Length == 0 ? [1] : dimensions, dataSource);
        if (Rank > 0 && Rank != extents.Length)
        {
            throw evaluation.Error(place, $"{name} has {RankText} here, but {Extent()}");
        }
    }

    /// <summary>The offset of the element if each subscript is one number, else -1.</summary>
    public int SingleOffset(Evaluation evaluation)
    {
        int offset = Rank == 0 && extents.Length > 0 ? -1 : 0;
        for (int axis = Rank - 1; axis >= 0; axis--)
        {
            if (subscripts[axis] is null || !values[axis].IsNumber)
            {
                return -1;
            }

            offset = (offset * extents[axis]) + Position(axis, 0, evaluation);
        }

        return offset;
    }

    /// <summary>The extents of what is picked.</summary>
    public int[] Dimensions() => Rank == 0 ? extents : Shape.Squeeze([.. Enumerable.Range(0, Rank).Select(CountOn)]);

    /// <summary>The offsets of what constant subscripts pick, column-major.</summary>
    public int[] Offsets(Evaluation evaluation)
    {
        var offsets = new int[Count(Dimensions(), evaluation)];
        for (int i = 0; i < offsets.Length; i++)
        {
            offsets[i] = OffsetOf(i, evaluation);
        }

        return offsets;
    }

    /// <summary>
    /// What is picked. A subscript that depends on unknowns picks among its whole axis, and gives NaN outside it.
    /// </summary>
    /// <param name="element">Gives the element at an offset, and is told whether it is only one of the candidates.</param>
    /// <param name="evaluation">The state of the loops.</param>
    public Value Pick(Func<int, bool, Value> element, Evaluation evaluation)
    {
        var randomAxes = new List<(int Axis, int Stride, int PickedBefore)>(1);
        double candidates = 1;
        for (int axis = 0, stride = 1, before = 1; axis < Rank; before *= CountOn(axis), stride *= extents[axis++])
        {
            if (isRandom[axis] = !values[axis].IsConstant)
            {
                randomAxes.Add((axis, stride, before));
                candidates *= extents[axis];
            }
        }

        int[] dimensions = Dimensions();
        var picked = new Expr[Count(dimensions, evaluation)];
        evaluation.Spend(randomAxes.Count == 0 ? 0 : picked.Length * candidates, place);
        var selectors = new Selector?[randomAxes.Count];
        bool isPending = false;
        for (int i = 0; i < picked.Length; i++)
        {
            picked[i] = Choose(OffsetOf(i, evaluation), i, 0);
        }

        return isPending ? Value.Pending : new Tensor(dimensions, picked);

        Expr Choose(int offset, int index, int level)
        {
            if (level == randomAxes.Count)
            {
                var value = element(offset, level > 0);
                isPending |= value.IsPending;
                return value[0];
            }

            var (axis, stride, pickedBefore) = randomAxes[level];
            var subscript = values[axis][index / pickedBefore % CountOn(axis)];
            var options = new Expr[extents[axis]];
            for (int k = 0; k < options.Length; k++)
            {
                options[k] = Choose(offset + (k * stride), index, level + 1);
            }

            ref var selector = ref selectors[level];
            return (selector = selector?.Subscript == subscript ? selector : new Selector(subscript, options.Length))
                .Among(options);
        }
    }

    private int Count(int[] dimensions, Evaluation evaluation)
    {
        double count = Shape.Count(dimensions);
        evaluation.Spend(count, place);
        return (int)count;
    }

    private int CountOn(int axis) => subscripts[axis] is null ? extents[axis] : values[axis].Length;

    /// <summary>The offset of the element picked at <paramref name="index"/>, with unknown subscripts taken as 1.</summary>
    private int OffsetOf(int index, Evaluation evaluation)
    {
        int offset = Rank == 0 ? index : 0;
        for (int axis = 0, stride = 1; axis < Rank; index /= CountOn(axis), stride *= extents[axis++])
        {
            int along = index % CountOn(axis);
            offset += stride * (subscripts[axis] is null ? along : isRandom[axis] ? 0 : Position(axis, along, evaluation));
        }

        return offset;
    }

    private int Position(int axis, int along, Evaluation evaluation)
    {
        double index = evaluation.Whole(values[axis].NumberAt(along), subscripts[axis]!.Place, "a subscript");
        return index >= 1 && index <= extents[axis] ? (int)index - 1 : throw OutOfRange(axis, index, evaluation);
    }

    private InputException OutOfRange(int axis, double index, Evaluation evaluation)
    {
        var shown = values.Select((value, k) => k == axis ? NumberText.Of(index)
            : subscripts[k] is not null && value.IsNumber ? NumberText.Of(value.Number) : "");
        return evaluation.Error(
            place,
            $"{name}[{string.Join(',', shown)}] is out of range: {(index < 1 ? "subscripts start at 1" : Extent())}",
            evaluation.RangeAdvice);
    }

    private string Extent() => $"{name} is {Shape.Describe(extents)}{(source is null ? "" : $" in {source}")}";
}
