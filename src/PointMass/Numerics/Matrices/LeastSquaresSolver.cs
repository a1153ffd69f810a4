using System.Runtime.CompilerServices;

namespace PointMass.Numerics;

/// <summary>
/// Reads a <see cref="LeastSquares"/> as minus twice the log of a normal density in its variables, and finds that density's mode,
/// its integral, the integral's gradient and draws. All but the mode need the exact factor of a <see cref="TileLayout"/>. Not
/// thread-safe.
/// </summary>
internal sealed class LeastSquaresSolver(LeastSquares problem)
{
    private const double Rounding = 1e-16, NegligibleError = 1e-7;
    private const int MostRefinements = 3;

    private readonly double[] slopes = [.. problem.Slopes.Fixed], offsets = [.. problem.Offsets.Fixed];
    private readonly double[] weights = [.. problem.Weights.Fixed], penalties = new double[problem.Constraints.Length];
    private readonly double[] residuals = new double[problem.Offsets.Fixed.Length];
    private readonly double[] pulls = new double[problem.Offsets.Fixed.Length];
    private readonly double[] step = new double[problem.Layout.PaddedSize];
    private readonly double[] scratch = new double[problem.Maps.Max(map => map.Room)];
    private readonly TableSquares[] tables = Array.ConvertAll(problem.Tables, table => new TableSquares(table));

    public IFactor Factor { get; } = problem.Layout.NewFactor();

    /// <summary>By place in the layout.</summary>
    public double[] Mode { get; } = new double[problem.Layout.PaddedSize];

    /// <summary>A rough bound on what rounding may have done to the last log determinant.</summary>
    public double Error => Rounding * problem.Layout.Size * Exact.Cancellation;

    private TileFactor Exact => (TileFactor)Factor;

    /// <summary>Writes the curvature into <see cref="Factor"/>, without factorising it.</summary>
    public void Assemble(double[] inputs)
    {
        problem.Slopes.Varying.Write(inputs, slopes, scratch);
        problem.Offsets.Varying.Write(inputs, offsets, scratch);
        problem.Weights.Varying.Write(inputs, weights, scratch);
        Factor.Clear();
        problem.Diagonal.AddTo(inputs, Factor.Elements, scratch);
        problem.OffDiagonal.AddTo(inputs, Factor.Elements, scratch);
        foreach (var table in tables)
        {
            table.Assemble(inputs, Factor.Elements);
        }

        for (int i = 0; i < penalties.Length; i++)
        {
            penalties[i] = Penalise(problem.Constraints[i].Row);
        }
    }

    /// <summary>After factorising: finds the mode, with the log density tilted by some slopes if any are given.</summary>
    public void FindMode(double[]? tilt = null)
    {
        offsets.CopyTo(residuals, 0);
        Array.Clear(Mode);
        Weigh();
        StepToMode(tilt);
    }

    /// <summary>
    /// The log of the integral of exp(-sum / 2) over the variables that no constraint defines; NaN if it has none.
    /// </summary>
    public double LogIntegral(double[] inputs)
    {
        Assemble(inputs);
        double logDeterminant = Factor.Factorise(negativePivots: penalties.Length);
        if (double.IsNaN(logDeterminant))
        {
            return double.NaN;
        }

        FindMode();
        FindResiduals();

        // The sum is taken from residuals, so the mode's error counts only by its square. That matters at a level far from zero.
        for (int i = 0; i < MostRefinements && ErrorOfMode() > NegligibleError; i++)
        {
            StepToMode(null);
            FindResiduals();
        }

        double sum = Spans.Dot(residuals, pulls);
        foreach (var table in tables)
        {
            sum += table.Sum(Mode);
        }

        foreach (var (row, multiplier) in problem.Constraints)
        {
            sum += Mode[multiplier] * residuals[row];
        }

        return (((problem.Layout.Size - (2 * penalties.Length)) * Math.Log(2 * Math.PI)) - sum - logDeterminant) / 2;
    }

    /// <summary>
    /// After <see cref="LogIntegral"/>: adds a multiple of its derivatives by the inputs. The sum is least at the mode, so it is
    /// differentiated with the mode held. The determinant's derivatives are elements of the inverse.
    /// </summary>
    public void AddGradient(double weight, double[] byInputs)
    {
        problem.Slopes.Varying.Pull(new BySlope(problem.Entries, pulls, Mode), -weight, byInputs, scratch);
        problem.Offsets.Varying.Pull(new InputMap.ByElement(pulls), -weight, byInputs, scratch);
        problem.Weights.Varying.Pull(new ByWeight(problem.Terms, residuals), -weight / 2, byInputs, scratch);
        var inverse = Exact.Invert();
        problem.Diagonal.Pull(new InputMap.ByElement(inverse), -weight / 2, byInputs, scratch);
        problem.OffDiagonal.Pull(new InputMap.ByElement(inverse), -weight, byInputs, scratch);
        foreach (var table in tables)
        {
            table.AddGradient(inverse, -weight / 2, byInputs);
        }
    }

    /// <summary>After <see cref="LogIntegral"/>: a draw by place, which is valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Draw(RandomStream random)
    {
        Array.Clear(step);
        if (penalties.Length == 0)
        {
            var variances = Factor.Reciprocals;
            for (int i = 0; i < problem.Layout.Size; i++)
            {
                step[i] = Math.Sqrt(variances[i]) * random.Normal();
            }

            Factor.SolveUpper(step);
        }
        else
        {
            // The factor has no root. But with each residual disturbed by its own noise, the mode is a draw.
            Array.Clear(pulls);
            for (int term = 0; term < weights.Length; term++)
            {
                pulls[problem.Terms[term].First] = Math.Sqrt(weights[term]) * random.Normal();
            }

            SubtractPulls();
            Factor.Solve(step);
            Weigh();
        }

        Spans.AddScaled(step, 1, Mode);
        return step;
    }

    /// <summary>
    /// Adds a multiple of a constraint's square, which changes no result but keeps the pivots away from zero. It is the precision
    /// that the variables before it would give the one that it defines, so it swamps nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Penalise(int row)
    {
        var (layout, entries, from, to) = (problem.Layout, problem.Entries, problem.RowStarts[row], problem.RowStarts[row + 1]);
        var elements = Factor.Elements;
        double variance = 0;
        for (int i = from + 1; i < to; i++)
        {
            variance += slopes[i] * slopes[i] / elements[layout.IndexOf(entries[i].Column, entries[i].Column)];
        }

        double penalty = variance > 0 ? 1 / variance : 1;
        for (int i = from; i < to; i++)
        {
            for (int j = from; j <= i; j++)
            {
                elements[layout.IndexOf(entries[i].Column, entries[j].Column)] += penalty * slopes[i] * slopes[j];
            }
        }

        return penalty;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ErrorOfMode()
    {
        double largest = 0;
        var variances = Factor.Reciprocals;
        for (int i = 0; i < Mode.Length; i++)
        {
            largest = Mode[i] * Mode[i] > largest * variances[i] && variances[i] > 0 ? Mode[i] * Mode[i] / variances[i] : largest;
        }

        return Error * Rounding * Exact.Cancellation * largest;
    }

    private void StepToMode(double[]? tilt)
    {
        Array.Clear(step);
        tilt?.CopyTo(step, 0);
        SubtractPulls();
        foreach (var table in tables)
        {
            table.SubtractGradient(Mode, step);
        }

        foreach (var (row, multiplier) in problem.Constraints)
        {
            step[multiplier] = -residuals[row];
        }

        Factor.Solve(step);
        Spans.AddScaled(Mode, 1, step);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void FindResiduals()
    {
        fixed (double* x = Mode, a = slopes)
        fixed ((int Row, int Column)* entries = problem.Entries)
        {
            int[] starts = problem.RowStarts;
            for (int row = 0, i = 0; row < residuals.Length; row++)
            {
                double sum = offsets[row];
                for (int end = starts[row + 1]; i < end; i++)
                {
                    sum += a[i] * x[entries[i].Column];
                }

                residuals[row] = sum;
            }
        }

        Weigh();
    }

    /// <summary>Finds the pulls, which are the derivatives of half the sum by the residuals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Weigh()
    {
        fixed (double* r = residuals, s = pulls, w = weights)
        fixed ((int First, int Second)* terms = problem.Terms)
        {
            for (nint term = 0, count = weights.Length; term < count;)
            {
                int row = terms[term].First;
                double half = 0.5 * r[row], own = w[term] * r[row], crossed = 0;
                for (term++; term < count && terms[term].First == row; term++)
                {
                    var (weight, other) = (w[term], (nint)terms[term].Second);
                    crossed += weight * r[other];
                    s[other] += weight * half;
                }

                s[row] = own + (0.5 * crossed);
            }
        }

        for (int i = 0; i < penalties.Length; i++)
        {
            var (row, multiplier) = problem.Constraints[i];
            pulls[row] = Mode[multiplier] + (penalties[i] * residuals[row]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void SubtractPulls()
    {
        fixed (double* gradient = step, s = pulls, a = slopes)
        fixed ((int Row, int Column)* entries = problem.Entries)
        {
            int[] starts = problem.RowStarts;
            for (nint row = 0, i = 0; row < pulls.Length; row++)
            {
                double pull = s[row];
                for (nint end = starts[row + 1]; i < end; i++)
                {
                    gradient[entries[i].Column] -= a[i] * pull;
                }
            }
        }
    }

    private readonly struct BySlope((int Row, int Column)[] entries, double[] pulls, double[] mode) : InputMap.IAdjoints
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double At(int place) => pulls[entries[place].Row] * mode[entries[place].Column];
    }

    private readonly struct ByWeight((int First, int Second)[] terms, double[] residuals) : InputMap.IAdjoints
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double At(int place) => residuals[terms[place].First] * residuals[terms[place].Second];
    }
}
