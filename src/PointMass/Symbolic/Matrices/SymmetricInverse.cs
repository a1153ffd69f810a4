using System.Runtime.CompilerServices;
using PointMass.Numerics;

namespace PointMass.Symbolic;

/// <summary>
/// From the lower triangle of a positive definite matrix, row by row, to that of its inverse and then the inverse's log
/// determinant.
/// </summary>
internal sealed class SymmetricInverse(int size) : MatrixFunction("inverse", size * (size + 1) / 2, (size * (size + 1) / 2) + 1)
{
    private readonly TileLayout layout = TileLayout.Dense(size);

    public override double Work => (3 * layout.Work) + (6.0 * InputCount);

    protected override MatrixRoutine NewRoutine() => new Code(this, size, new TileFactor(layout));

    private sealed class Code(SymmetricInverse function, int size, TileFactor factor) : MatrixRoutine(function)
    {
        private readonly int[] places = LowerPattern.Dense(size).PlacesIn(factor.Layout);
        private DenseProduct? product;
        private double[] inverse = [], first = [], second = [];

        protected override void Compute()
        {
            factor.Clear();
            Spans.Scatter(Inputs, places, factor.Elements);
            if (double.IsNaN(Results[^1] = -factor.Factorise()))
            {
                Array.Fill(Results, double.NaN);
                return;
            }

            Spans.Gather(factor.Invert(), places, Results);
        }

        /// <summary>With W the inverse and V its adjoint, that of the matrix is -W V W, less W for the determinant.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Reverse()
        {
            if (product is null)
            {
                product = new DenseProduct(size, size, size);
                (inverse, first, second) = (new double[size * size], new double[size * size], new double[size * size]);
            }

            Unpack(Results, 1, inverse);
            Unpack(ResultAdjoints, 0.5, first);
            product.Multiply(inverse, false, first, true, second);
            product.Multiply(second, false, inverse, true, first);
            double ofDeterminant = ResultAdjoints[^1];
            for (int row = 0, i = 0; row < size; row++)
            {
                for (int column = 0; column <= row; column++, i++)
                {
                    InputAdjoints[i] = (column == row ? -1 : -2) * (first[column + (row * size)] + (ofDeterminant * Results[i]));
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Unpack(double[] lower, double offDiagonal, double[] full)
        {
            for (int row = 0, i = 0; row < size; row++)
            {
                for (int column = 0; column <= row; column++, i++)
                {
                    full[row + (column * size)] = full[column + (row * size)] = (column == row ? 1 : offDiagonal) * lower[i];
                }
            }
        }
    }
}
