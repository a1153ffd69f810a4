using PointMass.Numerics;

namespace PointMass.Symbolic;

/// <summary>A B. Its inputs are A and then B, by column.</summary>
internal sealed class MatrixProduct(int rows, int inner, int columns)
    : MatrixFunction("%*%", inner * (rows + columns), rows * columns)
{
    public override double Work => DenseProduct.WorkOf(rows, inner, columns);

    protected override MatrixRoutine NewRoutine() => new Code(this, rows, inner, columns);

    private sealed class Code(MatrixProduct function, int rows, int inner, int columns) : MatrixRoutine(function)
    {
        private readonly DenseProduct product = new(rows, inner, columns);
        private DenseProduct? byLeft, byRight;

        private Span<double> Right => Inputs.AsSpan(rows * inner);

        protected override void Compute() => product.Multiply(Inputs, false, Right, false, Results);

        public override void Reverse()
        {
            (byLeft ??= new(rows, columns, inner)).Multiply(ResultAdjoints, false, Right, true, InputAdjoints);
            (byRight ??= new(inner, rows, columns))
                .Multiply(Inputs, true, ResultAdjoints, false, InputAdjoints.AsSpan(rows * inner));
        }
    }
}
