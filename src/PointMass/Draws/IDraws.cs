namespace PointMass.Draws;

/// <summary>Chains of equal length, read a few columns at a time so that they need not fit in memory.</summary>
internal interface IDraws
{
    DrawColumns Columns { get; }

    int Chains { get; }

    int DrawsPerChain { get; }

    /// <summary>How many columns are best read at once.</summary>
    int PieceWidth { get; }

    /// <summary>
    /// Fills <paramref name="piece"/> with one column after another, and each column with one chain after another.
    /// Reading from left to right is fastest. Thread-safe.
    /// </summary>
    void Read(int firstColumn, int width, double[] piece, int threads = 1);
}

/// <summary>Is shown one column: its number and its draws, one chain after another.</summary>
/// <param name="worker">Which thread calls, from 0, for visitors that keep scratch space.</param>
/// <param name="column">The column's number.</param>
/// <param name="values">Valid only during the call.</param>
internal delegate void ColumnVisitor(int worker, int column, ReadOnlySpan<double> values);

/// <summary>Walks over the columns of draws in bounded memory.</summary>
internal static class DrawWalks
{
    /// <summary>Visits a range of columns: in order on one thread, in any order on several.</summary>
    public static void VisitColumns(
        this IDraws draws, int firstColumn, int count, ColumnVisitor visit, int threads = 1,
        CancellationToken cancellation = default)
    {
        int length = draws.Chains * draws.DrawsPerChain, widest = Math.Min(count, draws.PieceWidth);
        double[] piece = GC.AllocateUninitializedArray<double>(checked(widest * length));
        for (int done = 0; done < count; done += widest)
        {
            cancellation.ThrowIfCancellationRequested();
            int first = firstColumn + done, width = Math.Min(widest, count - done);
            draws.Read(first, width, piece, threads);
            Workers.For(width, threads, (worker, i) => visit(worker, first + i, piece.AsSpan(i * length, length)));
        }
    }
}
