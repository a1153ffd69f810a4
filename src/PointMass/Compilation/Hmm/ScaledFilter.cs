using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// The forward recursion on probabilities, scaled by a power of two at each site. No exp or log waits for the site before, which
/// makes it the faster filter. The number after the filtered row tells how near it came to losing its weights: from
/// <see cref="Limit"/> on, the block must be filtered again on logs.
/// </summary>
internal sealed class ScaledFilter(int cells, VectorWidth width) : ForwardFilter(cells, width)
{
    /// <summary>The least weight, in bits below the heaviest beside it. A product of two is still a normal number.</summary>
    public const int Depth = 60;

    public const float Limit = 1 << 26;

    // Beyond this many bits, a log weight has too few digits left to be split into a whole part and a fraction.
    private const float LargestLog = 1 << 21;

    /// <summary>Rough processor cycles a site.</summary>
    public static double Work(int cells) => 40 + (0.45 * cells * Hardware.PadToHalfLanes(cells));

    protected override void EmitSites()
    {
        Word filtered = Get(Argument.Filtered), sums = Get(Argument.Scratch), totals = sums + (Cells * RowBytes);
        Word peaks = totals + RowBytes, heights = peaks + RowBytes;
        var strain = Code.Constant(0).Copy();
        Code.Loop(Get(Argument.SiteCount), 1, site =>
        {
            var table = Get(Argument.Pairs) + Get(Argument.PairOffsets).IntegerAt(site);
            var highest = Code.Constant(float.MinValue).Copy();
            ForEachVector(vector =>
            {
                var column = table + vector;
                var peak = VectorMath.Round(Largest(at => at(column, RowBytes).Load()).AtLeast(Code.Constant(-LargestLog)));
                var height = peak + (Get(Argument.Unaries) + (site * RowBytes) + vector).Load()
                    + (Get(Argument.Padding) + vector).Load();
                (peaks + vector).Store(peak);
                (heights + vector).Store(height);
                highest.Set(highest.AtLeast(height));
                strain.Set(strain.AtLeast(peak * (Limit / LargestLog)));
            });
            var offset = highest.Largest();
            ForEachVector(vector => Weigh(table + vector, filtered, sums + RowBytes + vector, (peaks + vector).Load()));
            ScoreReference(site, table, filtered, peaks, totals);
            var (scale, exponent) = Update(filtered, totals, heights, offset);
            strain.Set(strain.AtLeast(scale));
            (Get(Argument.Offsets) + (site * sizeof(float))).StoreFirstLane(offset + exponent);
            ForEachVector(vector => DrawPointers(sums + vector, site, vector));
        });
        (filtered + RowBytes).StoreFirstLane(strain.Largest());
    }

    /// <summary>Stores the running sums of the weights of arriving from each earlier cell.</summary>
    private void Weigh(Word table, Word filtered, Word running, Lanes peak)
    {
        var (total, weightOf) = (Code.Constant(0).Copy(), VectorMath.RoughExp2Below(peak, Depth));
        ForEachRow(Cells, (at, _) =>
        {
            total.Set(weightOf(at(table, RowBytes).Load()).MultiplyAdd(at(filtered, sizeof(float)).Broadcast(), total));
            at(running, RowBytes).Store(total);
        });
    }

    private void ScoreReference(Word site, Word table, Word filtered, Word peaks, Word totals)
    {
        Word from = Get(Argument.Reference).IntegerAt(site), to = Get(Argument.Reference).IntegerAt(site + 1) * sizeof(float);
        var weight = VectorMath.RoughExp2Below((peaks + to).Broadcast(), Depth)((table + (from * RowBytes) + to).Broadcast());
        (Get(Argument.ReferenceChances) + (site * sizeof(float)))
            .StoreFirstLane(weight * (filtered + (from * sizeof(float))).Broadcast() / (totals + to).Broadcast());
    }

    /// <summary>Writes the new filtered weights, and returns the power of two that scaled them and minus its exponent.</summary>
    private (Lanes Scale, Lanes Exponent) Update(Word filtered, Word totals, Word heights, Lanes offset)
    {
        var heaviest = Code.Constant(0).Copy();
        ForEachVector(vector =>
        {
            var weight = (totals + vector).Load()
                * VectorMath.RoughExp2(((heights + vector).Load() - offset).AtLeast(Code.Constant(-Depth)));
            (heights + vector).Store(weight);
            heaviest.Set(heaviest.AtLeast(weight));
        });
        var (scale, exponent) = VectorMath.SplitOffExponent(heaviest.Largest());
        ForEachVector(vector =>
            (filtered + vector).Store(((heights + vector).Load() * scale).AtLeast(Code.Constant(Math.ScaleB(1, -Depth)))));
        return (scale, exponent);
    }
}
