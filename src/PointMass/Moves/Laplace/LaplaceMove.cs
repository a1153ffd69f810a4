using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Moves all real states at once through a normal approximation to their law given the parameters: one Newton step from a
/// fixed point, so a function of the parameters alone. The states are rewritten as standard scores under it. The parameters
/// walk with the scores held, paying the Jacobian; then the scores take a step that is reversible for the standard normal.
/// Both are accepted on the exact density. For a linear Gaussian model this is the Kalman simulation smoother.
/// </summary>
internal sealed class LaplaceMove : IMove, IParameterTarget
{
    private readonly int[] slots;
    private readonly Skyline shape;
    private readonly ParameterBlock block;
    private readonly Derivatives derivatives;
    private readonly LogFullConditional conditional;
    private readonly Approximation?[] points = new Approximation?[ParameterWalk.MostPoints];
    private readonly double[] scores, newScores, offsets, trial;
    private readonly double pointWork, drawWork;
    private double[] values = [];

    public LaplaceMove(CompiledGraph model, LatentField field, ParameterBlock block)
    {
        (slots, shape, this.block, Walk) = (field.Slots, field.Shape, block, new ParameterWalk(block));
        derivatives = new Derivatives(model, slots, shape);
        conditional = new LogFullConditional(model, [.. slots, .. block.Slots]);
        (scores, newScores, offsets, Centres) = (NewRow(), NewRow(), NewRow(), NewRow());
        trial = new double[model.Graph.SlotCount];
        drawWork = conditional.Work + (4 * shape.Length) + (20 * slots.Length);
        pointWork = 500 + derivatives.Work + drawWork + (2 * field.Multiplications) + (4 * shape.Length) + (45 * slots.Length);
    }

    /// <summary>The point about which the density is expanded.</summary>
    public double[] Centres { get; }

    /// <summary>The weight of fresh noise in the scores' step; 1 draws them afresh.</summary>
    public double Noise { get; set; } = 0.5;

    /// <summary>Whether the scores moved in the last step.</summary>
    public bool Refreshed { get; private set; }

    public ParameterWalk Walk { get; }

    /// <summary>Too little to share between threads, since all points use one set of kernels' buffers.</summary>
    double IParameterTarget.PointWork => 0;

    public double Work => ((block.Size > 0 ? Walk.Proposals + 1 : 1) * pointWork) + drawWork + (20 * slots.Length);

    public AcceptanceCounts Step(ChainState state)
    {
        values = state.Values;
        block.Read(values, Walk.Points[0]);
        Walk.Forget();
        var point = Approximate(0);
        if (double.IsNaN(point.LogDeterminant))
        {
            return AcceptanceCounts.Of(Refreshed = false);
        }

        Standardise(point);
        point.LogDensity = conditional.Total(values) + block.LogJacobian(values);
        if (block.Size > 0 && Walk.Run(this, state) is > 0 and int end)
        {
            block.Write(Walk.Points[end], values);
            WriteStates(point = points[end]!, scores, values);
            conditional.Settle(values);
        }

        values.CopyTo(trial, 0);
        double normalRatio = StepScores(state.Random);
        WriteStates(point, newScores, trial);
        Refreshed = state.Random.Accepts(conditional.Total(trial) + block.LogJacobian(trial) - point.LogDensity - normalRatio);
        (Refreshed ? trial : values).CopyTo(values, 0);
        return AcceptanceCounts.Of(Refreshed) + Walk.Last;
    }

    double IParameterTarget.LogDensityAt(int point) => points[point]!.LogDensity - (points[point]!.LogDeterminant / 2);

    void ITasks.Run(int task, int worker)
    {
        if (task > 0 && Approximate(task) is { LogDeterminant: not double.NaN } point)
        {
            WriteStates(point, scores, trial);
            point.LogDensity = conditional.Total(trial) + block.LogJacobian(trial);
        }
    }

    private double[] NewRow() => new double[slots.Length];

    /// <summary>Factorises the curvature at a point's parameters, which it leaves in <see cref="trial"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Approximation Approximate(int number)
    {
        for (int i = 0; i <= Walk.Proposals; i++)
        {
            points[i] ??= new Approximation(new double[derivatives.Length], NewRow());
        }

        values.CopyTo(trial, 0);
        if (number > 0)
        {
            block.Write(Walk.Points[number], trial);
            conditional.Settle(trial);
        }

        for (int i = 0; i < slots.Length; i++)
        {
            trial[slots[i]] = Centres[i];
        }

        var point = points[number]!;
        derivatives.Evaluate(trial, point.Numbers);
        point.LogDeterminant = shape.Factorise(point.Factor);
        if (!double.IsNaN(point.LogDeterminant))
        {
            shape.Sds(point.Factor, point.Sds);
            shape.SolveLower(point.Factor, point.Pulls);
        }

        return point;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Standardise(Approximation point)
    {
        for (int i = 0; i < slots.Length; i++)
        {
            scores[i] = values[slots[i]] - Centres[i];
        }

        shape.MultiplyUpper(point.Factor, scores);
        for (int i = 0; i < slots.Length; i++)
        {
            scores[i] = (scores[i] / point.Sds[i]) - (point.Numbers[i] * point.Sds[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteStates(Approximation point, double[] from, double[] target)
    {
        for (int i = 0; i < slots.Length; i++)
        {
            offsets[i] = (from[i] + (point.Numbers[i] * point.Sds[i])) * point.Sds[i];
        }

        shape.SolveUpper(point.Factor, offsets);
        for (int i = 0; i < slots.Length; i++)
        {
            target[slots[i]] = Centres[i] + offsets[i];
        }
    }

    /// <summary>Proposes fresh scores, and returns the log ratio of their standard normal density to the old scores'.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double StepScores(RandomStream random)
    {
        double kept = Math.Sqrt(1 - (Noise * Noise)), logRatio = 0;
        for (int i = 0; i < scores.Length; i++)
        {
            newScores[i] = (kept * scores[i]) + (Noise * random.Normal());
            logRatio += (scores[i] - newScores[i]) * (scores[i] + newScores[i]) / 2;
        }

        return logRatio;
    }

    /// <param name="Numbers">As <see cref="Derivatives"/> writes them, then factorised in place.</param>
    /// <param name="Sds">Of each state given the later ones.</param>
    private sealed record Approximation(double[] Numbers, double[] Sds)
    {
        /// <summary>The slopes, passed through the lower factor.</summary>
        public Span<double> Pulls => Numbers.AsSpan(0, Sds.Length);

        public Span<double> Factor => Numbers.AsSpan(Sds.Length + 1);

        public double LogDeterminant { get; set; }

        /// <summary>The exact one, on the parameters' free scales.</summary>
        public double LogDensity { get; set; }
    }
}
