using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using Argument = PointMass.Compilation.SegmentRoutine.Argument;

namespace PointMass.Compilation;

/// <summary>
/// Backward filtering and forward sampling of a long layer, with a segment of it in each lane of a vector. The sites of one row
/// keep their cells, which makes the stretches between them independent; the grid's cut says which row. No lane waits for another
/// or is spent on padding, so this is faster than <see cref="Trellis"/>.
/// </summary>
internal sealed class SegmentTrellis : ITrellis
{
    private readonly Layer layer;
    private readonly SegmentLayout layout;
    private readonly SegmentTables tables;
    private readonly Lazy<Routine> backward, forward;
    private readonly AlignedBuffer<nint> arguments = new((int)Argument.Count);
    private readonly AlignedBuffer<float> numbers = new(2), carried, scratch, offsets, choices, chances;
    private readonly int[] reference, places;
    private readonly int cells, cellLength;
    private RandomStream? random;
    private int heldRow;

    /// <param name="model">The posterior.</param>
    /// <param name="layer">One that <see cref="CanTake"/>.</param>
    /// <param name="cells">A multiple of 4.</param>
    /// <param name="segments">The most to cut it into. There are no more than a vector has lanes.</param>
    public SegmentTrellis(CompiledGraph model, Layer layer, int cells, int segments)
    {
        int lanes = (int)model.Routines.Width / 32;
        (this.layer, this.cells, layout) = (layer, cells, new(layer.Length, Math.Min(segments, lanes), lanes));
        tables = new SegmentTables(LayerTerm.AllOf(model.Graph, layer), layout, cells, model.Routines);
        var weights = tables.Weights;
        (backward, forward) = model.Routines.OverSegments(weights);
        cellLength = weights.VectorsOfCell * lanes;
        (carried, scratch) = (new(cells * cellLength), new(weights.Components * cells * cellLength));
        (offsets, choices, chances) = (new(layout.Rows * lanes), new(layout.Rows * lanes), new(layout.Rows * lanes));
        (reference, places) = (new int[layer.Length], [.. Enumerable.Range(0, layer.Length).Select(layout.PlaceOf)]);
        numbers[0] = cells;
        Set(Argument.Span, cells * cellLength * sizeof(float));
        Set(Argument.HalfSpan, cells * cellLength * sizeof(float) / 2);
        Set(Argument.Numbers, numbers.AddressOf(0));
        Set(Argument.Carried, carried.AddressOf(0));
        Set(Argument.Scratch, scratch.AddressOf(0));

        double pair = new VectorRoutine(weights.Spec, model.Routines.Width).Cost + (0.45 * weights.Components);
        double filter = weights.IsBilinear ? weights.Components * (2.5 + (0.05 * cells)) : 0.6 + (cells * pair);
        Work = 1000 + tables.Work + (layer.Length * (12 + (cells * (filter + pair + 0.5))));
    }

    public bool UsesSinglePrecision => true;

    public double Work { get; }

    public static bool CanTake(FactorGraph graph, Layer layer) => SegmentTables.CanTake(LayerTerm.AllOf(graph, layer));

    /// <summary>The paths that can be drawn are those that agree with the given one at the held sites.</summary>
    public double Filter(double[] values, IEvenNodes grid, ReadOnlySpan<int> path, RandomStream random, PassMemory memory)
    {
        var records = memory.Reserve(layout.Rows * tables.RecordLength);
        (this.random, heldRow, numbers[1]) = (random, (int)(grid.Cut * layout.Rows), (float)Math.Log2(grid.Floor));
        path.CopyTo(reference);
        tables.Write(values, grid, records);
        for (int cell = 0; cell < cells; cell++)
        {
            for (int lane = 0; lane < layout.Lanes; lane++)
            {
                carried[(cell * cellLength) + lane] = cell == HeldCell(lane) ? 0 : RoutineSpec.Impossible;
            }
        }

        // Back from the held row to the start of each segment, and on from the end of the segment before it.
        Run(backward, records, offsets, heldRow, heldRow + 1, -1);
        for (int cell = 0; cell < cells; cell++)
        {
            Rotate(carried.Span.Slice(cell * cellLength, layout.Segments), 1);
        }

        Run(backward, records, offsets, layout.Rows - 1, layout.Rows - 1 - heldRow, -1);
        return BitsTotal() * VectorMath.LogOf2;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(PassMemory memory, Span<int> path, Span<double> logChanceOfSequence)
    {
        random!.FillUniform(choices.Span);
        Walk(memory.Numbers, logChanceOfSequence);
        ReadOnlySpan<float> drawn = choices.Span;
        for (int site = 0; site < path.Length; site++)
        {
            path[site] = float.ConvertToIntegerNative<int>(drawn[places[site]]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Score(PassMemory memory, Span<double> logChanceOfSequence)
    {
        var given = choices.Span;
        for (int site = 0; site < reference.Length; site++)
        {
            given[places[site]] = -1 - reference[site];
        }

        Walk(memory.Numbers, logChanceOfSequence);
    }

    /// <summary>Gives each lane what the lane that many further on in the ring has.</summary>
    private static void Rotate(Span<float> ring, int by)
    {
        Span<float> before = stackalloc float[ring.Length];
        ring.CopyTo(before);
        before[by..].CopyTo(ring);
        before[..by].CopyTo(ring[^by..]);
    }

    private int HeldCell(int lane) => layout.SiteAt(heldRow, lane) is >= 0 and int site ? reference[site] : 0;

    /// <summary>Draws or follows a path from the held row round to it, as the choices say, and takes its probability.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Walk(AlignedBuffer<float> records, Span<double> logChanceOfSequence)
    {
        for (int lane = 0; lane < layout.Lanes; lane++)
        {
            int place = (heldRow * layout.Lanes) + lane;
            (carried[lane], choices[place], chances[place]) = (HeldCell(lane), HeldCell(lane), 1);
        }

        Run(forward, records, choices, heldRow + 1, layout.Rows - 1 - heldRow, 1);
        Rotate(carried.Span[..layout.Segments], layout.Segments - 1);
        Run(forward, records, choices, 0, heldRow, 1);

        var product = new SequenceProduct(logChanceOfSequence);
        ReadOnlySpan<float> byPlace = chances.Span;
        for (int site = places.Length - 1; site >= 0; site--)
        {
            product.Include(byPlace[places[site]], layer.IsLinked[site]);
        }
    }

    /// <summary>What was taken off the log weights, and what is left at the held cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double BitsTotal()
    {
        double total = 0;
        for (int lane = 0; lane < layout.Segments; lane++)
        {
            total += carried[(HeldCell(lane) * cellLength) + lane];
        }

        for (var rest = offsets.Span; !rest.IsEmpty; rest = rest[layout.Lanes..])
        {
            double ofRow = 0;
            foreach (float offset in rest[..layout.Segments])
            {
                ofRow += offset;
            }

            total += ofRow;
        }

        // Each place beyond the layer's end has added a free choice of cell, unless it was held.
        int spare = (layout.Rows * layout.Segments) - layer.Length;
        for (int lane = 0; lane < layout.Segments; lane++)
        {
            spare -= layout.SiteAt(heldRow, lane) < 0 ? 1 : 0;
        }

        return total - (spare * Math.Log2(cells));
    }

    private void Run(
        Lazy<Routine> routine, AlignedBuffer<float> records, AlignedBuffer<float> byRow, int first, int rows, int step)
    {
        if (rows > 0)
        {
            Set(Argument.RowCount, rows);
            Set(Argument.Records, records.AddressOf(first * tables.RecordLength));
            Set(Argument.RecordBytes, step * tables.RecordLength * sizeof(float));
            Set(Argument.ByRow, byRow.AddressOf(first * layout.Lanes));
            Set(Argument.Chances, chances.AddressOf(first * layout.Lanes));
            routine.Value(arguments.AddressOf(0));
        }
    }

    private void Set(Argument argument, nint value) => arguments[(int)argument] = value;
}
