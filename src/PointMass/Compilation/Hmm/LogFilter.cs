using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// The forward recursion on logs, so that no scale of the data and no badly placed grid can underflow it. The number after the
/// filtered row is the amount still to be taken off it.
/// </summary>
internal sealed class LogFilter(int cells, VectorWidth width) : ForwardFilter(cells, width)
{
    /// <summary>Rough processor cycles a site.</summary>
    public static double Work(int cells) => 90 + (0.6 * cells * Hardware.PadToHalfLanes(cells));

    protected override void EmitSites()
    {
        Word filtered = Get(Argument.Filtered), sums = Get(Argument.Scratch), weights = sums + ((Cells + 1) * RowBytes);
        Word next = weights + (Cells * RowBytes), totals = next + RowBytes;
        var logFloor = Get(Argument.LogFloor).Broadcast();
        var offset = (filtered + RowBytes).Broadcast();
        Code.Loop(Get(Argument.SiteCount), 1, site =>
        {
            Word number = site * sizeof(float), unaries = Get(Argument.Unaries) + (site * RowBytes);
            var table = Get(Argument.Pairs) + Get(Argument.PairOffsets).IntegerAt(site);
            var largest = Code.Constant(float.MinValue).Copy();
            ForEachVector(vector =>
            {
                var peak = Peak(table + vector, filtered, weights + vector);
                var total = Weigh(weights + vector, sums + RowBytes + vector, peak, logFloor);

                // A cell whose density is infinite is dropped, as the exact density drops it.
                var height = peak - offset + (unaries + vector).Load();
                var isFinite = height.IsBelow(-RoutineSpec.Impossible);
                var impossible = Code.Constant(RoutineSpec.Impossible);
                (next + vector).Store(isFinite.Choose(height + VectorMath.Log2OfOrdinary(total), impossible));
                largest.Set(largest.AtLeast(isFinite.Choose(height, impossible) + (Get(Argument.Padding) + vector).Load()));
                (totals + vector).Store(total);
                DrawPointers(sums + vector, site, vector);
            });
            ForEachVector(vector => (filtered + vector).Store((next + vector).Load()));
            offset.Set(largest.Largest());
            (Get(Argument.Offsets) + number).StoreFirstLane(offset);
            var from = Get(Argument.Reference).IntegerAt(site) * RowBytes;
            var to = Get(Argument.Reference).IntegerAt(site + 1) * sizeof(float);
            (Get(Argument.ReferenceChances) + number)
                .StoreFirstLane((weights + from + to).Broadcast() / (totals + to).Broadcast());
        });
        (filtered + RowBytes).StoreFirstLane(offset);
    }

    /// <summary>Stores the log weight of arriving from each earlier cell, and returns the largest.</summary>
    private Lanes Peak(Word table, Word filtered, Word logWeights) => Largest(at =>
    {
        var logWeight = at(table, RowBytes).Load() + at(filtered, sizeof(float)).Broadcast();
        at(logWeights, RowBytes).Store(logWeight);
        return logWeight;
    });

    /// <summary>Turns the log weights into weights, stores their running sums, and returns the total.</summary>
    private Lanes Weigh(Word weights, Word running, Lanes peak, Lanes logFloor)
    {
        var total = Code.Constant(0).Copy();
        ForEachRow(Cells, (at, _) =>
        {
            var weight = VectorMath.RoughExp2((at(weights, RowBytes).Load() - peak).AtLeast(logFloor));
            at(weights, RowBytes).Store(weight);
            total.Set(total + weight);
            at(running, RowBytes).Store(total);
        });
        return total;
    }
}
