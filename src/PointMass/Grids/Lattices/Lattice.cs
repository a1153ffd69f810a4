using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Grids;

/// <summary>
/// Evenly spaced nodes at each site, one of which is the current state. A state is its cell and its position in the cell;
/// with the position kept, the hidden Markov model on these nodes is the exact conditional of the cells.
/// </summary>
internal sealed class Lattice(int sites, int cells) : IEvenNodes
{
    private readonly double[] steps = [.. Enumerable.Range(0, Hardware.PadToLanes(cells)).Select(step => (double)step)];

    public int CellCount => cells;

    /// <summary>Raising it coarsens the tables, which lowers acceptance and leaves the posterior alone.</summary>
    public double Floor { get; set; } = 1e-12;

    public double[] Origins { get; } = new double[sites];

    public double[] Spacings { get; } = new double[sites];

    /// <summary>The point of each site that stays put when the cells widen.</summary>
    public double[] Pivots { get; } = new double[sites];

    /// <summary>The cell of each current state.</summary>
    public int[] Cells { get; } = new int[sites];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Place(int site, double state, int cell, double spacing) =>
        (Origins[site], Spacings[site], Cells[site]) = (state - (cell * spacing), spacing, cell);

    /// <summary>
    /// Tiles the line with rows of cells from <paramref name="start"/>, and takes the tile that the state lies in. Every node
    /// of that tile would choose it too.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PlaceInTiles(int site, double state, double start, double spacing)
    {
        double index = Math.Floor((state - start) / spacing);
        if (!(index >= 0 && index < cells))
        {
            index = double.IsFinite(index) ? Math.Clamp(index - (cells * Math.Floor(index / cells)), 0, cells - 1) : 0;
        }

        Place(site, state, double.ConvertToIntegerNative<int>(index), spacing);
    }

    /// <summary>A power of two near a spacing, because counts that can only move together need the same one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double WholeSpacing(double spacing) =>
        double.MaxNative(1, BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(spacing * 1.5) & (0x7FFL << 52)));

    /// <summary>How far a site's state moves in going to another cell. Exactly 0 for its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double StepTo(int site, int cell) => (cell - Cells[site]) * Spacings[site];

    /// <summary>Takes the nodes of another lattice, stretched about their pivots by a ratio and moved to new offsets.</summary>
    public void Follow(Lattice other, double[] oldOffsets, double[] newOffsets, double ratio)
    {
        Floor = other.Floor;
        other.Cells.CopyTo(Cells, 0);
        other.Origins.CopyTo(Origins, 0);
        Spans.AddScaledDifference(Origins, ratio - 1, other.Origins, other.Pivots);
        Spans.AddScaledDifference(Origins, 1, newOffsets, oldOffsets);
        Array.Clear(Spacings);
        Spans.AddScaled(Spacings, ratio, other.Spacings);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NodeAt(int site, int cell) => Origins[site] + (cell * Spacings[site]);

    public void Lay(int firstSite, int node, Span<double> rows, int stride) =>
        Spans.FillScaled(rows, steps, Origins.AsSpan(firstSite), Spacings.AsSpan(firstSite));
}
