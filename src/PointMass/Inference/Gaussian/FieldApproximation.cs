using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>
/// The normal law of a field's states given its parameters, if their other data were a <see cref="DataParabola"/>. It maps states
/// to standard scores and back. Vectors of scores have the layout's padded size. Not thread-safe.
/// </summary>
internal sealed class FieldApproximation(GaussianField gaussian, RoutineCache routines)
{
    private readonly LeastSquaresSolver solver = new(gaussian.System.Problem);
    private readonly OperationProgram arithmetic = new(gaussian.Inputs.Arithmetic, gaussian.Inputs.Arithmetic.All, routines);
    private readonly int[] places =
        Array.ConvertAll(gaussian.Pairs, pair => gaussian.System.Problem.Layout.IndexOf(pair.Row, pair.Column));
    private readonly double[] sds = new double[gaussian.System.Problem.Layout.PaddedSize];
    private readonly double[] offsets = new double[gaussian.System.Problem.Layout.PaddedSize];
    private readonly double[] tilt = new double[gaussian.Slots.Length];
    private double[] inputs = new double[gaussian.Inputs.Slots.Length], fittedInputs = new double[gaussian.Inputs.Slots.Length];
    private DataParabola? fittedData;

    /// <summary>Of the precision; NaN if that is not positive definite.</summary>
    public double LogDeterminant { get; private set; }

    /// <summary>By place: what the data multiply each state by, at the last fit.</summary>
    public double[] Scales { get; } = Array.ConvertAll(gaussian.Slots, _ => 1.0);

    /// <summary>Rough processor cycles for <see cref="TryFit"/>.</summary>
    public double WorkOfFit => gaussian.System.Problem.Work + arithmetic.Work + (2.0 * places.Length);

    /// <summary>The same for one map between states and scores.</summary>
    public double WorkOfMap => gaussian.System.Problem.Layout.WorkOfSolve + (3.0 * sds.Length);

    /// <summary>It does nothing if nothing has changed since the last call.</summary>
    /// <param name="values">
    /// From <see cref="SystemInputs.NewValues"/>, with the stored operations of the parameters up to date.
    /// </param>
    /// <param name="data">What stands in for the data.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFit(double[] values, DataParabola data)
    {
        arithmetic.Run(values);
        Spans.Gather(values, gaussian.Inputs.Slots, inputs);
        if (!ReferenceEquals(data, fittedData) || !inputs.AsSpan().SequenceEqual(fittedInputs))
        {
            (fittedData, fittedInputs, inputs) = (data, inputs, fittedInputs);
            solver.Assemble(fittedInputs);
            fittedInputs.AsSpan(gaussian.System.Inputs.Length).CopyTo(Scales);
            var elements = solver.Factor.Elements;
            for (int i = 0; i < places.Length; i++)
            {
                elements[places[i]] += data.Curvatures[i] * Scales[gaussian.Pairs[i].Row] * Scales[gaussian.Pairs[i].Column];
            }

            LogDeterminant = solver.Factor.Factorise();
            data.Slopes.CopyTo(tilt, 0);
            Spans.Multiply(tilt, Scales);
            solver.FindMode(tilt);
            var variances = solver.Factor.Reciprocals;
            for (int i = 0; i < sds.Length; i++)
            {
                sds[i] = Math.Sqrt(variances[i]);
            }
        }

        return !double.IsNaN(LogDeterminant);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToScores(double[] values, Span<double> scores)
    {
        Spans.Gather(values, gaussian.Slots, scores);
        Spans.AddScaled(scores, -1, solver.Mode);
        solver.Factor.MultiplyUpper(scores);
        for (int i = 0; i < sds.Length; i++)
        {
            scores[i] /= sds[i];
        }
    }

    /// <summary>Writes the states that have some scores, of which the padding may be left off.</summary>
    public void FromScores(ReadOnlySpan<double> scores, double[] values)
    {
        scores[..gaussian.Slots.Length].CopyTo(offsets);
        Spans.Multiply(offsets, sds);
        solver.Factor.SolveUpper(offsets);
        Spans.AddScaled(offsets, 1, solver.Mode);
        Spans.Scatter(offsets, gaussian.Slots, values);
        offsets.AsSpan(gaussian.Slots.Length).Clear();
    }

    /// <summary>Turns a gradient by the states into one by the scores. It has no padding.</summary>
    public void PullBack(Span<double> gradient)
    {
        gradient.CopyTo(offsets);
        solver.Factor.SolveLower(offsets);
        Spans.Multiply(offsets, sds);
        offsets.AsSpan(0, gradient.Length).CopyTo(gradient);
        offsets.AsSpan(gradient.Length).Clear();
    }
}
