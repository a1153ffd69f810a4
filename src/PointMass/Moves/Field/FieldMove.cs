using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Inference;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Moves a Gaussian field as standard scores under a normal approximation, which is a function of the field's parameters alone.
/// Those parameters walk with the scores held, paying the Jacobian. Then, with them held, NUTS moves the scores and the
/// parameters of the data. Both steps are on the exact density, so the approximation only sets how far they go.
/// </summary>
internal sealed class FieldMove : IMove, IParameterTarget
{
    // The point that NUTS draws lies about half way along, and a quarter turn draws standard normal scores afresh.
    private const double UsualTrajectory = 3.4;
    private const int DeepestTree = 7;

    private readonly CompiledGraph model;
    private readonly GaussianField field;
    private readonly ParameterBlock block;
    private readonly LogFullConditional density;
    private readonly OperationProgram ofParameters, ofStates;
    private readonly NoUTurnSampler sampler;
    private readonly Point?[] points = new Point?[ParameterWalk.MostPoints];
    private readonly int[] unknowns;
    private readonly double[] scores, position, logDensities = new double[ParameterWalk.MostPoints];
    private double[] values = [];

    /// <param name="model">The posterior.</param>
    /// <param name="field">The states.</param>
    /// <param name="block">Some of the field's parameters.</param>
    /// <param name="others">Real unknowns that are neither states nor parameters of the field.</param>
    public FieldMove(CompiledGraph model, GaussianField field, ParameterBlock block, Unknown[] others)
    {
        var stored = model.Graph.Stored;
        (this.model, this.field, this.block, Walk, Data) = (model, field, block, new(block), DataParabola.Flat(field));
        (density, Scores) = (new(model, [.. block.Slots, .. field.Slots]), new(model, field.Slots, others));
        int[] following = stored.Downstream(field.Slots);
        ofStates = new OperationProgram(stored, following, model.Routines);
        ofParameters = new OperationProgram(stored, [.. stored.Downstream(block.Slots).Except(following)], model.Routines);
        (scores, position) = (new double[field.System.Problem.Layout.PaddedSize], new double[Scores.Dimension]);
        Sds = Array.ConvertAll(position, _ => 1.0);
        sampler = new NoUTurnSampler(Scores, Metric.Diagonal(Sds), []) { IsNearlyNormal = true };
        unknowns = [.. model.Graph.Unknowns.Select(unknown => unknown.Slot)];
    }

    public DataParabola Data { get; set; }

    /// <summary>Those by which the data read the states, where the last step ended.</summary>
    public double[] Scales => PointAt(0).Law.Scales;

    public ParameterWalk Walk { get; }

    public ScoreDensity Scores { get; }

    /// <summary>The scales of NUTS's coordinates.</summary>
    public double[] Sds { get; }

    public double StepSize { get; set; } = 0.1;

    /// <summary>What warm-up has seen, from which the work is counted.</summary>
    public double TypicalLeapfrogs { get; set; } = 7;

    /// <summary>Null if the last step had no approximation, and so did nothing.</summary>
    public NoUTurnSampler? LastTrajectory { get; private set; }

    /// <summary>Too little to share between threads, since all points use one set of routines' buffers.</summary>
    double IParameterTarget.PointWork => 0;

    public double Work =>
        ((block.Size > 0 ? Walk.Proposals : 0) * (density.Work + PointAt(0).Law.WorkOfFit + PointAt(0).Law.WorkOfMap))
        + ((TypicalLeapfrogs + 2) * (Scores.Exact.Work + (2 * PointAt(0).Law.WorkOfMap) + (7 * position.Length) + 150));

    public AcceptanceCounts Step(ChainState state)
    {
        (values, LastTrajectory) = (state.Values, null);
        Walk.Forget();
        var point = Loaded(0);
        if (!point.Law.TryFit(point.Values, Data))
        {
            return AcceptanceCounts.Of(false);
        }

        point.Law.ToScores(values, scores);
        block.Read(values, Walk.Points[0]);
        if (block.Fits.Length > 0 && block.Size > 0 && Walk.Run(this, state) is > 0 and int end)
        {
            // The approximation where the walk ends is the one that the next step will begin with.
            (points[0], points[end]) = (point = points[end]!, points[0]);
            Copy(point.Values, values);
        }

        scores.AsSpan(0, field.Slots.Length).CopyTo(position);
        Scores.Enter(point.Law, values, position);
        double step = StepSize * (0.85 + (0.3 * state.Random.Uniform()));

        // Rounded up, the depth could give a half turn, which only changes the scores' signs.
        int deepest = Math.Clamp((int)(Math.Log2(UsualTrajectory / StepSize) + state.Random.Uniform()), 2, DeepestTree);
        bool moved = (LastTrajectory = sampler).Step(position, step, deepest, state.Random);
        if (moved)
        {
            Scores.MoveTo(position);
            Scores.Exact.Settle(values);
        }
        else
        {
            Copy(point.Values, values);
        }

        return Walk.Last + AcceptanceCounts.Of(moved);
    }

    double IParameterTarget.LogDensityAt(int point) => logDensities[point];

    void ITasks.Run(int task, int worker)
    {
        var (law, trial) = task == 0 ? points[0]! : Loaded(task);
        if (task > 0)
        {
            block.Write(Walk.Points[task], trial);
            ofParameters.Run(trial);
            if (!law.TryFit(trial, Data))
            {
                logDensities[task] = double.NegativeInfinity;
                return;
            }

            law.FromScores(scores, trial);
            ofStates.Run(trial);
        }

        logDensities[task] = density.TotalIfSettled(trial) + block.LogJacobian(trial) - (law.LogDeterminant / 2);
    }

    private Point PointAt(int number) =>
        points[number] ??= new(new FieldApproximation(field, model.Routines), field.Inputs.NewValues(model.Graph));

    private Point Loaded(int number)
    {
        Copy(values, PointAt(number).Values);
        return points[number]!;
    }

    /// <summary>Only what can change. A matrix has many nodes, whose slots are never used.</summary>
    private void Copy(double[] from, double[] to)
    {
        int first = model.Graph.SpareSlot;
        from.AsSpan(first, model.Graph.SlotCount - first).CopyTo(to.AsSpan(first));
        foreach (int slot in unknowns)
        {
            to[slot] = from[slot];
        }
    }

    private sealed record Point(FieldApproximation Law, double[] Values);
}
