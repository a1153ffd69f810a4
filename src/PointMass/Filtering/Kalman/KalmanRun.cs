using System.Runtime.CompilerServices;
using PointMass.Distributions;
using PointMass.Numerics;

namespace PointMass.Filtering;

/// <summary>One run of a <see cref="KalmanPass"/>: the mean and covariance of the registers, a scalar step at a time.</summary>
internal sealed class KalmanRun(KalmanPass filter, FilterRoom room, PassRecord record)
{
    private readonly int width = filter.Pass.Width;
    private readonly double[] means = new double[filter.Pass.Width], cross = new double[filter.Pass.Width];
    private readonly double[] covariance = new double[filter.Pass.Width * filter.Pass.Width];
    private readonly double[] values = room.Values;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run()
    {
        foreach (var own in filter.Steps)
        {
            var (mean, variance) = Combine(own);
            double noise = own.Precision < 0 ? 0 : 1 / values[own.Precision];
            if (own.Step.Kind == StepKind.Record)
            {
                Record(own);
            }
            else if (own.Step.Kind != StepKind.Observe)
            {
                Write(own.Targets[0], mean, variance + noise);
            }
            else if (own.Fixed is { } places)
            {
                ObserveFixed(own.Step, places);
            }
            else if (own.Formula is null)
            {
                Update(ObserveNormal(own.Step, mean, variance + noise), 1 / (variance + noise));
            }
            else
            {
                var after = Quadrature.Observe(own, mean, variance, room, record);
                Update((after.Mean - mean) / variance, (1 - (after.Variance / variance)) / variance);
            }

            foreach (int register in own.Step.Released)
            {
                Array.Clear(cross);
                Write(register, 0, 0);
            }
        }
    }

    private Span<double> Row(int register) => covariance.AsSpan(register * width, width);

    /// <summary>The moments of a step's combination. Its covariance with each register is left in the cross row.</summary>
    private (double Mean, double Variance) Combine(LinearStep own)
    {
        double mean = values[own.Offset], variance = 0;
        Array.Clear(cross);
        for (int i = 0; i < own.Registers.Length; i++)
        {
            mean += values[own.Weights[i]] * means[own.Registers[i]];
            Spans.AddScaled(cross, values[own.Weights[i]], Row(own.Registers[i]));
        }

        for (int i = 0; i < own.Registers.Length; i++)
        {
            variance += values[own.Weights[i]] * cross[own.Registers[i]];
        }

        return (mean, Math.Max(0, variance));
    }

    private void Write(int register, double mean, double variance)
    {
        (means[register], cross[register]) = (mean, variance);
        cross.CopyTo(Row(register));
        for (int other = 0; other < width; other++)
        {
            covariance[(other * width) + register] = cross[other];
        }
    }

    /// <summary>Given the slope and the downward curvature of the observation's log density by the combination's mean.</summary>
    private void Update(double slope, double curvature)
    {
        for (int register = 0; register < width; register++)
        {
            if (cross[register] != 0)
            {
                means[register] += slope * cross[register];
                Spans.AddScaled(Row(register), -curvature * cross[register], cross);
            }
        }
    }

    /// <summary>Returns the slope.</summary>
    private double ObserveNormal(Step step, double mean, double variance)
    {
        bool isLog = step.Law is LogNormalLaw;
        double value = isLog ? Math.Log(step.Value) : step.Value, score = (value - mean) / Math.Sqrt(variance);
        double logDensity = (-0.5 * ((score * score) + Math.Log(2 * Math.PI * variance))) - (isLog ? value : 0);
        Forecast(step, [mean, 1 / variance], logDensity);
        if (!isLog && record.Samples > 0)
        {
            (record.Means[step.Output], record.Variances[step.Output]) = (mean, variance);
        }

        return (value - mean) / variance;
    }

    private void ObserveFixed(Step step, int[] places)
    {
        var arguments = room.Arguments(places.Length - 1);
        Spans.Gather(values, places.AsSpan(1), arguments);
        Forecast(step, arguments, values[places[0]]);
    }

    private void Forecast(Step step, Span<double> arguments, double logDensity)
    {
        record.LogDensities[step.Output] = logDensity;
        if (record.Samples > 0)
        {
            (record.Below[step.Output], record.Above[step.Output]) =
                FilterRoom.TailsOf(step.Law!, step.Value, arguments, logDensity);
            foreach (ref double draw in record.DrawsOf(step.Output))
            {
                draw = step.Law!.Draw(room.Random, arguments);
            }
        }
    }

    private void Record(LinearStep own)
    {
        var (registers, places) = (own.Targets, own.Step.Places);
        var root = SmallMatrix.Cholesky(record.Samples == 0 ? 0 : places.Length, (i, j) =>
            i == j ? Math.Max(Row(registers[i])[registers[i]], RandomStream.Tiny) : Row(registers[i])[registers[j]]);
        var scores = room.Arguments(places.Length);
        for (int sample = 0; sample < record.Samples; sample++)
        {
            for (int i = 0; i < places.Length; i++)
            {
                scores[i] = room.Random.Normal();
                double draw = means[registers[i]];
                for (int j = 0; j <= i; j++)
                {
                    draw += root[i, j] * scores[j];
                }

                record.DrawsOf(places[i])[sample] = draw;
                (record.Means[places[i]], record.Variances[places[i]]) = (means[registers[i]], Row(registers[i])[registers[i]]);
            }
        }
    }
}
