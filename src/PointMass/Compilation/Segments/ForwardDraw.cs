using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// Draws each row's cells given the row before, from what <see cref="BackwardFilter"/> left, and writes their probabilities. It
/// carries the cells. By row it reads a uniform number, or -1 less the cell to take, and writes the cell in its place.
/// </summary>
internal sealed class ForwardDraw(PairWeights weights, VectorWidth width) : SegmentRoutine("forward", weights, width)
{
    protected override void EmitRow(Row row, Word number)
    {
        var (carried, choices) = (Get(Argument.Carried), Get(Argument.ByRow) + (number * VectorBytes));
        var peak = StoreOnward(row, ParentOf(row, carried.Load()));
        var logFloor = (Get(Argument.Numbers) + sizeof(float)).Broadcast();
        var total = WeighOnward(peak, logFloor, (place, weight) => place.Store(weight));

        var choice = choices.Load();
        var (target, running, drawn) = (choice * total, Code.Constant(0).Copy(), Code.Constant(0).Copy());
        ForEachWeight(weight =>
        {
            running.Set(running + weight);
            drawn.Set(drawn + (running.IsBelow(target) & Code.Constant(1)));
        });

        var cell = choice.IsBelow(0).Choose(-choice - 1, drawn);
        var (left, chosen) = (cell.Copy(), Code.Constant(0).Copy());
        ForEachWeight(weight =>
        {
            chosen.Set(chosen | (left.IsEqualTo(0) & weight));
            left.Set(left - 1);
        });
        carried.Store(cell);
        choices.Store(cell);
        (Get(Argument.Chances) + (number * VectorBytes)).Store(chosen / total);
    }

    /// <summary>The parts of each lane's own parent.</summary>
    private Lanes?[] ParentOf(Row row, Lanes cell)
    {
        var (parent, left) = (ParentAt(row.Cells), cell.Copy());
        ForEachCell(bytes =>
        {
            var isOwn = left.IsEqualTo(0);
            foreach (var (kept, part) in parent.Zip(ParentAt(row.Cells + bytes)))
            {
                kept?.Set(isOwn.Choose(part!, kept));
            }

            left.Set(left - 1);
        });
        return parent;
    }

    private void ForEachWeight(Action<Lanes> body)
    {
        var source = Scratch.Copy();
        ForEachCell(_ =>
        {
            body(source.Load());
            source.Set(source + (Weights.Components * VectorBytes));
        });
    }
}
