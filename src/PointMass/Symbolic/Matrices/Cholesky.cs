using System.Runtime.CompilerServices;
using PointMass.Numerics;

namespace PointMass.Symbolic;

/// <summary>
/// The lower Cholesky factor of a positive definite matrix. Its results are the elements of <see cref="Filled"/>.
/// </summary>
internal sealed class Cholesky : MatrixFunction
{
    private readonly LowerPattern pattern;
    private readonly TileLayout layout;

    public Cholesky(LowerPattern pattern)
        : this(pattern, pattern.Filled())
    {
    }

    private Cholesky(LowerPattern pattern, LowerPattern filled)
        : base("chol", pattern.Count, filled.Count) => (this.pattern, Filled, layout) = (pattern, filled, pattern.Layout());

    public LowerPattern Filled { get; }

    public override double Work => (3 * layout.Work) + (4.0 * ResultCount);

    protected override MatrixRoutine NewRoutine() => new Code(this);

    private sealed class Code(Cholesky function) : MatrixRoutine(function)
    {
        private readonly TileFactor factor = new(function.layout);
        private readonly int[] inputPlaces = function.pattern.PlacesIn(function.layout);
        private readonly int[] resultPlaces = function.Filled.PlacesIn(function.layout);
        private readonly double[] roots = new double[function.pattern.Size];

        // Element (row, column) of the factor is at origins[row] + column.
        private readonly int[] origins = OriginsOf(function.Filled);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void Compute()
        {
            factor.Clear();
            Spans.Scatter(Inputs, inputPlaces, factor.Elements);
            if (double.IsNaN(factor.Factorise()))
            {
                Array.Fill(Results, double.NaN);
                return;
            }

            Spans.Gather(factor.Elements, resultPlaces, Results);
            for (int row = 0; row < roots.Length; row++)
            {
                int first = function.pattern.Columns[row][0];
                Spans.Multiply(Results.AsSpan(origins[row] + first, row - first), roots.AsSpan(first));
                Results[origins[row] + row] = roots[row] = 1 / Math.Sqrt(factor.Reciprocals[row]);
            }
        }

        /// <summary>Undoes the plain algorithm, element by element from the last.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Reverse()
        {
            var (columns, adjoints) = (function.pattern.Columns, ResultAdjoints);
            for (int row = roots.Length - 1, input = Inputs.Length; row >= 0; row--)
            {
                for (int column = row; column >= columns[row][0]; column--)
                {
                    int from = Math.Max(columns[row][0], columns[column][0]), own = origins[row], other = origins[column];
                    double share = adjoints[own + column] /= (column == row ? 2 : 1) * roots[column];
                    adjoints[other + column] -= column == row ? 0 : share * Results[own + column];
                    Spans.AddScaled(adjoints.AsSpan(own + from), -share, Results.AsSpan(other + from, column - from));
                    Spans.AddScaled(adjoints.AsSpan(other + from), -share, Results.AsSpan(own + from, column - from));
                }

                input -= columns[row].Length;
                for (int i = 0; i < columns[row].Length; i++)
                {
                    InputAdjoints[input + i] = adjoints[origins[row] + columns[row][i]];
                }
            }
        }

        private static int[] OriginsOf(LowerPattern filled)
        {
            int start = 0;
            return Array.ConvertAll(filled.Columns, row => (start += row.Length) - row.Length - row[0]);
        }
    }
}
