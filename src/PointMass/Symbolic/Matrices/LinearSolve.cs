using System.Runtime.CompilerServices;
using PointMass.Numerics;

namespace PointMass.Symbolic;

/// <summary>
/// The X for which A X = B, by elimination with row exchanges. Its inputs are A and then B, by column. Without B, it is the
/// inverse.
/// </summary>
internal sealed class LinearSolve(int size, int? columns)
    : MatrixFunction(columns is null ? "inverse" : "solve", size * (size + (columns ?? 0)), size * (columns ?? size))
{
    public bool IsInverse => columns is null;

    public override double Work => 0.5 * size * size * ((size / 3.0) + 10 + (columns ?? size));

    protected override MatrixRoutine NewRoutine() => new Code(this, size, columns ?? size);

    private sealed class Code(LinearSolve function, int size, int columns) : MatrixRoutine(function)
    {
        private readonly double[] factors = new double[size * size];
        private readonly int[] exchanges = new int[size];
        private DenseProduct? product;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void Compute()
        {
            Array.Clear(Results);
            Inputs.AsSpan(factors.Length).CopyTo(Results);
            Inputs.AsSpan(0, factors.Length).CopyTo(factors);
            Factorise();
            for (int column = 0; column < columns; column++)
            {
                var x = Results.AsSpan(column * size, size);
                if (function.IsInverse)
                {
                    x[column] = 1;
                }

                Solve(x);
            }

            if (!double.IsFinite(Spans.Sum(Results)))
            {
                Array.Fill(Results, double.NaN);
            }
        }

        /// <summary>The adjoint of B solves the transposed system, and that of A is minus it times X'.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Reverse()
        {
            for (int column = 0; column < columns; column++)
            {
                SolveTransposed(ResultAdjoints.AsSpan(column * size, size));
            }

            (product ??= new(size, columns, size)).Multiply(ResultAdjoints, false, Results, true, InputAdjoints);
            foreach (ref double adjoint in InputAdjoints.AsSpan(0, factors.Length))
            {
                adjoint = -adjoint;
            }

            ResultAdjoints.AsSpan(0, Inputs.Length - factors.Length).CopyTo(InputAdjoints.AsSpan(factors.Length));
        }

        private Span<double> Column(int column) => factors.AsSpan(column * size, size);

        /// <summary>
        /// An exchange is made only in the columns that are still open, so each applies just before its own step.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Factorise()
        {
            for (int k = 0; k < size; k++)
            {
                var own = Column(k);
                int best = k;
                for (int i = k + 1; i < size; i++)
                {
                    best = Math.Abs(own[i]) > Math.Abs(own[best]) ? i : best;
                }

                (exchanges[k], own[k], own[best]) = (best, own[best], own[k]);
                foreach (ref double below in own[(k + 1)..])
                {
                    below /= own[k];
                }

                for (int later = k + 1; later < size; later++)
                {
                    Eliminate(Column(later), k);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Eliminate(Span<double> x, int k)
        {
            (x[k], x[exchanges[k]]) = (x[exchanges[k]], x[k]);
            if (x[k] != 0)
            {
                Spans.AddScaled(x[(k + 1)..], -x[k], Column(k)[(k + 1)..]);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Solve(Span<double> x)
        {
            for (int k = 0; k < size; k++)
            {
                Eliminate(x, k);
            }

            for (int k = size - 1; k >= 0; k--)
            {
                Spans.AddScaled(x, -(x[k] /= Column(k)[k]), Column(k)[..k]);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void SolveTransposed(Span<double> x)
        {
            for (int k = 0; k < size; k++)
            {
                x[k] = (x[k] - Spans.Dot(Column(k)[..k], x)) / Column(k)[k];
            }

            for (int k = size - 1; k >= 0; k--)
            {
                x[k] -= Spans.Dot(Column(k)[(k + 1)..], x[(k + 1)..]);
                (x[k], x[exchanges[k]]) = (x[exchanges[k]], x[k]);
            }
        }
    }
}
