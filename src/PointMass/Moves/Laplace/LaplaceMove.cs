using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Inference;

namespace PointMass.Moves;

/// <summary>
/// Moves all real states at once through a normal approximation to their law given the parameters: one Newton step from a
/// fixed point, so a function of the parameters alone. The states are rewritten as standard scores under it. The parameters
/// walk with the scores held, paying the Jacobian; then the scores take a step that is reversible for the standard normal.
/// Both are accepted on the exact density. For a linear Gaussian model this is the Kalman simulation smoother.
/// </summary>
internal sealed class LaplaceMove : IMove, IParameterTarget
{
    private readonly GaussianFilter filter;
    private readonly ParameterBlock block;
    private readonly LogFullConditional others;
    private readonly Point?[] points = new Point?[ParameterWalk.MostPoints];
    private readonly double[] scores, trial;
    private double[] values = [];

    public LaplaceMove(CompiledGraph model, LatentField field, ParameterBlock block)
    {
        (filter, this.block, Walk) = (new(model, field, isUnconstrained: false), block, new ParameterWalk(block));
        others = new LogFullConditional(model, block.Slots, except: field.Slots);
        (scores, trial, Scores) = (new double[Centres.Length], new double[model.Graph.SlotCount], new(model, field, filter));
    }

    /// <summary>The point about which the density is expanded.</summary>
    public double[] Centres => filter.Start;

    public ScoreStep Scores { get; }

    /// <summary>How the scores fared in the last step.</summary>
    public AcceptanceCounts Refreshes { get; private set; }

    public ParameterWalk Walk { get; }

    /// <summary>Too little to share between threads, since all points use one set of routines' buffers.</summary>
    double IParameterTarget.PointWork => 0;

    public double Work => ((block.Size > 0 ? Walk.Proposals + 1 : 1) * WorkOfPoint) + Scores.Work;

    private double WorkOfPoint => 500 + filter.WorkOfStep + others.Work + (45 * scores.Length);

    public AcceptanceCounts Step(ChainState state)
    {
        values = state.Values;
        block.Read(values, Walk.Points[0]);
        Walk.Forget();
        if (Approximate(0) is not { } point)
        {
            return Refreshes = AcceptanceCounts.Of(false);
        }

        filter.Read(values, scores);
        filter.ToScores(point.Law, scores);
        point.OfStates = filter.LogDensity(values);
        if (block.Size > 0 && Walk.Run(this, state) is > 0 and int end)
        {
            block.Write(Walk.Points[end], values);
            filter.FromScores((point = points[end]!).Law, scores, values);
            others.Settle(values);
        }

        Refreshes = Scores.Take(point.Law, scores, point.OfStates, state);
        return Refreshes + Walk.Last;
    }

    double IParameterTarget.LogDensityAt(int point) =>
        points[point]!.OfOthers + points[point]!.OfStates - (points[point]!.Law.LogDeterminant / 2);

    void ITasks.Run(int task, int worker)
    {
        if (task > 0 && Approximate(task) is { } point)
        {
            filter.FromScores(point.Law, scores, trial);
            point.OfStates = filter.LogDensity(trial);
        }
    }

    /// <summary>At a point's parameters, which it leaves in <see cref="trial"/>; null if there is no approximation.</summary>
    private Point? Approximate(int number)
    {
        for (int i = 0; i <= Walk.Proposals; i++)
        {
            points[i] ??= new Point(filter.NewApproximation());
        }

        var point = points[number]!;
        values.CopyTo(trial, 0);
        if (number > 0)
        {
            block.Write(Walk.Points[number], trial);
            others.Settle(trial);
        }

        point.OfOthers = others.TotalIfSettled(trial) + block.LogJacobian(trial);
        return filter.TryExpand(trial, point.Law) ? point : null;
    }

    /// <summary>
    /// One value of the parameters. Its exact log density is that of the states' factors plus that of the others.
    /// </summary>
    private sealed record Point(NormalApproximation Law)
    {
        public double OfStates { get; set; }

        public double OfOthers { get; set; }
    }
}
