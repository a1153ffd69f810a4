using System.Runtime.CompilerServices;
using PointMass.Kernels;
using PointMass.Numerics;

namespace PointMass.Grids;

/// <summary>
/// Evenly spaced nodes at each site, one of which is the current state. A state is its cell and its position in the cell;
/// with the position kept, the hidden Markov model on these nodes is the exact conditional of the cells.
/// </summary>
internal sealed class Lattice(int sites, int cells) : INodes
{
    public int CellCount => cells;

    /// <summary>The first node of each site.</summary>
    public double[] Origins { get; } = new double[sites];

    public double[] Spacings { get; } = new double[sites];

    /// <summary>The cell of each current state.</summary>
    public int[] Cells { get; } = new int[sites];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Place(int site, double state, int cell, double spacing) =>
        (Origins[site], Spacings[site], Cells[site]) = (state - (cell * spacing), spacing, cell);

    /// <summary>How far a site's state moves in going to another cell. Exactly 0 for its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double StepTo(int site, int cell) => (cell - Cells[site]) * Spacings[site];

    /// <summary>Takes the nodes of another lattice, each site moved from its old offset to its new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Follow(Lattice other, double[] oldOffsets, double[] newOffsets)
    {
        other.Spacings.CopyTo(Spacings, 0);
        for (int site = 0; site < Origins.Length; site++)
        {
            Origins[site] = other.Origins[site] + (newOffsets[site] - oldOffsets[site]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Lay(int firstSite, int node, Span<double> rows, int stride)
    {
        for (int site = firstSite; !rows.IsEmpty; site++, rows = rows[stride..])
        {
            Spans.FillEvenly(rows[..stride], Origins[site], Spacings[site]);
        }
    }

    public void Weigh(int firstSite, Span<float> rows, int stride) => rows.Clear();
}

/// <summary>
/// Lays a lattice through the current states. It must be as likely to lay the same lattice from any other path on it.
/// </summary>
internal interface ILatticePlacement
{
    /// <param name="lattice">What to lay.</param>
    /// <param name="values">The current states, by slot.</param>
    /// <param name="offsets">How far each site's cells have been dragged by the parameters; null for not at all.</param>
    /// <param name="random">For whatever is random in the choice.</param>
    void Place(Lattice lattice, double[] values, double[]? offsets, RandomStream random);
}
