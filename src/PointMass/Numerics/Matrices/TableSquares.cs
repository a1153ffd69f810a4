using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PointMass.Numerics;

/// <summary>
/// The weighted sum of squares of a <see cref="ResidualTable"/>, a vector of series at a time. Not thread-safe.
/// </summary>
internal sealed unsafe class TableSquares(ResidualTable table)
{
    private const int WeightRow = 0, OffsetRow = 1, FirstSlopeRow = 2;

    private readonly double[] numbers = [.. table.Numbers.Fixed], byNumbers = new double[table.Numbers.Fixed.Length];
    private readonly double[] scratch = new double[table.Numbers.Varying.Room], variables = new double[table.Width];
    private readonly double[] residuals = new double[table.Series], pulls = new double[table.Series];
    private readonly double[] totals = new double[table.Numbers.Fixed.Length];

    /// <summary>Reads its numbers, and adds the curvature of half the sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assemble(double[] inputs, Span<double> curvature)
    {
        table.Numbers.Varying.Write(inputs, numbers, scratch);
        foreach (var (present, times) in table.Patterns)
        {
            for (int a = 0, pair = 0; a < table.Width; a++)
            {
                present.CopyTo(pulls, 0);
                Spans.Multiply(pulls, Row(numbers, WeightRow));
                Spans.Multiply(pulls, Row(numbers, FirstSlopeRow + a));
                for (int b = 0; b <= a; b++, pair++)
                {
                    double sum = Spans.Dot(pulls, Row(numbers, FirstSlopeRow + b));
                    foreach (var time in times)
                    {
                        curvature[time.Elements[pair]] += sum;
                    }
                }
            }
        }
    }

    /// <summary>Takes the gradient of half the sum at a point from a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SubtractGradient(double[] point, double[] vector)
    {
        foreach (var (present, times) in table.Patterns)
        {
            foreach (var time in times)
            {
                Weigh(point, time, present);
                for (int k = 0; k < table.Width; k++)
                {
                    vector[time.Columns[k]] -= Spans.Dot(pulls, Row(numbers, FirstSlopeRow + k));
                }
            }
        }
    }

    /// <summary>The sum at a point. Its derivatives by the numbers are kept for <see cref="AddGradient"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Sum(double[] point)
    {
        Array.Clear(byNumbers);
        foreach (var (present, times) in table.Patterns)
        {
            foreach (var time in times)
            {
                Weigh(point, time, present);
                Spans.Multiply(residuals, residuals);
                Spans.AddScaled(Row(byNumbers, WeightRow), 1, residuals);
                Spans.AddScaled(Row(byNumbers, OffsetRow), 2, pulls);
                for (int k = 0; k < table.Width; k++)
                {
                    Spans.AddScaled(Row(byNumbers, FirstSlopeRow + k), 2 * variables[k], pulls);
                }
            }
        }

        return Spans.Dot(Row(byNumbers, WeightRow), Row(numbers, WeightRow));
    }

    /// <summary>
    /// After <see cref="Sum"/>: adds a multiple of the derivatives of the sum and of the curvature's log determinant by the
    /// inputs.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradient(ReadOnlySpan<double> inverse, double weight, double[] byInputs)
    {
        byNumbers.CopyTo(totals, 0);
        foreach (var (present, times) in table.Patterns)
        {
            for (int a = 0; a < table.Width; a++)
            {
                // The pulls become each series' slopes times a row of the variables' covariance, summed over the times.
                Array.Clear(pulls);
                for (int b = 0; b < table.Width; b++)
                {
                    int pair = (Math.Max(a, b) * (Math.Max(a, b) + 1) / 2) + Math.Min(a, b);
                    double covariance = 0;
                    foreach (var time in times)
                    {
                        covariance += inverse[time.Elements[pair]];
                    }

                    Spans.AddScaled(pulls, covariance, Row(numbers, FirstSlopeRow + b));
                }

                Spans.Multiply(pulls, present);
                pulls.CopyTo(residuals, 0);
                Spans.Multiply(residuals, Row(numbers, FirstSlopeRow + a));
                Spans.AddScaled(Row(totals, WeightRow), 1, residuals);
                Spans.Multiply(pulls, Row(numbers, WeightRow));
                Spans.AddScaled(Row(totals, FirstSlopeRow + a), 2, pulls);
            }
        }

        table.Numbers.Varying.Pull(new InputMap.ByElement(totals), weight, byInputs, scratch);
    }

    private Span<double> Row(double[] rows, int row) => rows.AsSpan(row * table.Series, table.Series);

    /// <summary>Finds one time's variables, its residuals, and their pulls. A missing cell has neither.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(double[] point, TableTime time, double[] present)
    {
        Spans.Gather(point, time.Columns, variables);
        nint series = table.Series;
        fixed (double* own = numbers, data = time.Data, mask = present, r = residuals, s = pulls)
        {
            for (nint i = 0; i < series; i += Tiles.Side)
            {
                double* number = own + (OffsetRow * series) + i;
                var sum = Vector512.Load(data + i) + Vector512.Load(number);
                foreach (double variable in variables)
                {
                    sum += Vector512.Load(number += series) * variable;
                }

                (sum *= Vector512.Load(mask + i)).Store(r + i);
                (sum * Vector512.Load(own + (WeightRow * series) + i)).Store(s + i);
            }
        }
    }
}
