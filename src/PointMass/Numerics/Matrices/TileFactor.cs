using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PointMass.Numerics;

/// <summary>
/// A symmetric matrix in a <see cref="TileLayout"/>, and then its factorisation L D L' in the same place. Vectors have the
/// layout's padded size. Not thread-safe.
/// </summary>
internal sealed unsafe class TileFactor : IFactor
{
    private const int Side = Tiles.Side, Tile = Tiles.Length;

    private readonly AlignedBuffer<double> matrix, undos, reciprocals, panel;
    private AlignedBuffer<double>? inverse, transposed;

    public TileFactor(TileLayout layout)
    {
        Layout = layout;
        (matrix, undos) = (new(checked((int)layout.TileCount * Tile)), new(layout.Count * Tile));
        (reciprocals, panel) = (new(layout.PaddedSize), new((layout.Count + 2) * Tile));
    }

    public TileLayout Layout { get; }

    /// <summary>By <see cref="TileLayout.IndexOf"/>. Once factorised, it holds the part of L below the diagonal.</summary>
    public Span<double> Elements => matrix.Span;

    public ReadOnlySpan<double> Reciprocals => reciprocals.Span;

    /// <summary>The most by which a positive pivot was smaller than its diagonal element: the precision that was lost.</summary>
    public double Cancellation { get; private set; }

    public void Clear()
    {
        Elements.Clear();
        for (int row = Layout.Size; row < Layout.PaddedSize; row++)
        {
            Elements[Layout.IndexOf(row, row)] = 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Factorise(int negativePivots = 0)
    {
        double* all = At(matrix), undo = At(undos), inverted = At(reciprocals), scaled = At(panel);
        double* before = stackalloc double[Side];
        double logDeterminant = 0, product = 1, cancellation = 1;
        for (int row = 0; row < Layout.Count; row++)
        {
            // The panel gets the row of L D.
            int first = Layout.FirstTile(row);
            double* own = all + Layout.StartOfTile(row, first), start = own;
            for (int column = first; column < row; column++, own += Tile)
            {
                int from = Math.Max(first, Layout.FirstTile(column));
                double* made = scaled + ((column - first) * Tile);
                if (from < column)
                {
                    Tiles.SubtractOuter(
                        own, scaled + ((from - first) * Tile), all + Layout.StartOfTile(column, from), (column - from) * Side);
                }

                Tiles.Clear(made);
                Tiles.SubtractOuter(made, own, undo + (column * Tile), Side);
                Tiles.ScaleColumns(own, made, inverted + (column * Side));
            }

            for (int i = 0; i < Side; i++)
            {
                before[i] = own[i * (Side + 1)];
            }

            Tiles.SubtractOuter(own, scaled, start, (row - first) * Side);
            Tiles.Factorise(own, undo + (row * Tile), inverted + (row * Side));
            for (int i = 0; i < Side; i++)
            {
                double reciprocal = inverted[(row * Side) + i], lost = before[i] * reciprocal;
                negativePivots -= reciprocal < 0 ? 1 : 0;
                cancellation = lost > cancellation ? lost : cancellation;
                product *= Math.Abs(reciprocal);
                if (!(product is > 1e-100 and < 1e100))
                {
                    (logDeterminant, product) = (logDeterminant - Math.Log(product), 1);
                }
            }
        }

        (Cancellation, logDeterminant) = (cancellation, logDeterminant - Math.Log(product));
        return negativePivots == 0 && double.IsFinite(logDeterminant) ? logDeterminant : double.NaN;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> x)
    {
        SolveLower(x);
        Spans.Multiply(x[..Layout.PaddedSize], Reciprocals);
        SolveUpper(x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveLower(Span<double> x)
    {
        double* all = At(matrix), undo = At(undos);
        fixed (double* y = x[..Layout.PaddedSize])
        {
            for (int row = 0; row < Layout.Count; row++)
            {
                int first = Layout.FirstTile(row);
                double* own = y + (row * Side);
                var known = Tiles.Times(all + Layout.StartOfTile(row, first), y + (first * Side), (row - first) * Side);
                (known - Vector512.Load(own)).Store(own);
                Tiles.Times(undo + (row * Tile), own, Side).Store(own);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveUpper(Span<double> x)
    {
        double* all = At(matrix), undo = At(undos);
        int[][] below = Layout.Below;
        fixed (double* y = x[..Layout.PaddedSize])
        {
            for (int column = Layout.Count - 1; column >= 0; column--)
            {
                double* own = y + (column * Side);
                var (known, solved) = (default(ColumnSums), default(ColumnSums));
                foreach (int row in below[column])
                {
                    known.Add(all + Layout.StartOfTile(row, column), Vector512.Load(y + (row * Side)));
                }

                solved.Add(undo + (column * Tile), known.Totals() - Vector512.Load(own));
                solved.Totals().Store(own);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyUpper(Span<double> x)
    {
        double* all = At(matrix);
        fixed (double* y = x[..Layout.PaddedSize])
        {
            for (int column = 0; column < Layout.Count; column++)
            {
                var (sums, own) = (default(ColumnSums), Vector512.Load(y + (column * Side)));
                sums.Add(all + Layout.StartOfTile(column, column), own);
                foreach (int row in Layout.Below[column])
                {
                    sums.Add(all + Layout.StartOfTile(row, column), Vector512.Load(y + (row * Side)));
                }

                (own + sums.Totals()).Store(y + (column * Side));
            }
        }
    }

    /// <summary>
    /// The elements of the inverse that the layout has, by Takahashi's recursion. They are valid until the next call.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Invert()
    {
        double* all = At(matrix), z = At(inverse ??= new(Elements.Length)), zt = At(transposed ??= new(Elements.Length));
        double* turned = At(panel), scaled = turned + Tile, gains = scaled + Tile, minus = stackalloc double[Side];
        for (int column = Layout.Count - 1; column >= 0; column--)
        {
            // A row's gain is its tile of L times the inverse of the diagonal one.
            int[] rows = Layout.Below[column];
            double* diagonal = z + Layout.StartOfTile(column, column);
            Tiles.Transpose(turned, At(undos) + (column * Tile));
            for (int i = 0; i < rows.Length; i++)
            {
                Tiles.Clear(gains + (i * Tile));
                Tiles.SubtractOuter(gains + (i * Tile), all + Layout.StartOfTile(rows[i], column), turned, Side);
            }

            (-Vector512.Load(At(reciprocals) + (column * Side))).Store(minus);
            Tiles.ScaleColumns(scaled, turned, minus);
            Tiles.Clear(diagonal);
            Tiles.SubtractOuter(diagonal, turned, scaled, Side);
            for (int i = 0; i < rows.Length; i++)
            {
                int own = Layout.StartOfTile(rows[i], column);
                Tiles.Clear(z + own);
                for (int k = 0; k < rows.Length; k++)
                {
                    double* known = k <= i ? z + Layout.StartOfTile(rows[i], rows[k]) : zt + Layout.StartOfTile(rows[k], rows[i]);
                    Tiles.SubtractProduct(z + own, known, gains + (k * Tile));
                }

                Tiles.Transpose(zt + own, z + own);
                Tiles.SubtractProduct(diagonal, zt + own, gains + (i * Tile));
            }

            // Rounding leaves a skew part, which the recursion would let grow.
            Tiles.Transpose(scaled, diagonal);
            for (int i = 0; i < Tile; i += Side)
            {
                ((Vector512.Load(diagonal + i) + Vector512.Load(scaled + i)) * 0.5).Store(diagonal + i);
            }
        }

        return inverse.Span;
    }

    private static double* At(AlignedBuffer<double> buffer) => (double*)buffer.AddressOf(0);

    /// <summary>The transposes of some tiles times vectors, added up.</summary>
    private struct ColumnSums
    {
        private Vector512<double> s0, s1, s2, s3, s4, s5, s6, s7;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double* tile, Vector512<double> x)
        {
            (s0, s1, s2, s3) = (Plus(s0, tile, x), Plus(s1, tile + 8, x), Plus(s2, tile + 16, x), Plus(s3, tile + 24, x));
            (s4, s5, s6, s7) = (Plus(s4, tile + 32, x), Plus(s5, tile + 40, x), Plus(s6, tile + 48, x), Plus(s7, tile + 56, x));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector512<double> Totals() =>
            Halves(Quarters(Pairs(s0, s1), Pairs(s2, s3)), Quarters(Pairs(s4, s5), Pairs(s6, s7)));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector512<double> Plus(Vector512<double> sum, double* column, Vector512<double> x) =>
            Vector512.MultiplyAddEstimate(Vector512.Load(column), x, sum);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector512<double> Pairs(Vector512<double> a, Vector512<double> b) =>
            Fold(a, b, Vector512.Create(-1L, 0, -1, 0, -1, 0, -1, 0), Vector512.Create(1L, 0, 3, 2, 5, 4, 7, 6));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector512<double> Quarters(Vector512<double> a, Vector512<double> b) =>
            Fold(a, b, Vector512.Create(-1L, -1, 0, 0, -1, -1, 0, 0), Vector512.Create(2L, 3, 0, 1, 6, 7, 4, 5));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector512<double> Halves(Vector512<double> a, Vector512<double> b) =>
            Vector512.Create(a.GetLower() + a.GetUpper(), b.GetLower() + b.GetUpper());

        /// <summary>
        /// Adds each lane to its partner: those of a in the lanes that are marked, and those of b in the others.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector512<double> Fold(
            Vector512<double> a, Vector512<double> b, Vector512<long> marked, Vector512<long> partners)
        {
            Vector512<double> kept = Vector512.ConditionalSelect(marked.AsDouble(), a, b);
            Vector512<double> moved = Vector512.ConditionalSelect(marked.AsDouble(), b, a);

            // Partners lie in the same half, and a processor without wide vectors would shuffle a whole one lane by lane.
            return kept + (Vector512.IsHardwareAccelerated ? Vector512.Shuffle(moved, partners) : Vector512.Create(
                Vector256.Shuffle(moved.GetLower(), partners.GetLower()),
                Vector256.Shuffle(moved.GetUpper(), partners.GetLower())));
        }
    }
}
