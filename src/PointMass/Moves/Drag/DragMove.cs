using PointMass.Compilation;
using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>
/// Moves a block of parameters and drags the states along. It is Metropolis-Hastings on the parameters with the states'
/// residuals from the regression held fixed, a change of variables with unit Jacobian.
/// </summary>
internal sealed class DragMove : IMove, IParameterTarget
{
    private readonly FactorGraph graph;
    private readonly ParameterBlock block;
    private readonly Drag drag;
    private readonly Worker[] workers;
    private readonly double[] oldOffsets, logDensities;
    private double[] values = [];

    public DragMove(CompiledGraph model, ParameterBlock block, Drag drag, int threads)
    {
        (graph, this.block, this.drag, Walk) = (model.Graph, block, drag, new ParameterWalk(block));
        (oldOffsets, logDensities) = (new double[drag.Slots.Length], new double[ParameterWalk.MostPoints]);
        int[] moved = [.. block.Slots, .. drag.Slots];
        workers = [.. Enumerable.Range(0, Math.Min(threads, ParameterWalk.MostPoints)).Select(_ =>
            new Worker(new LogFullConditional(model, moved), model.Graph.NewValues(), new double[oldOffsets.Length]))];
        double dragWork = oldOffsets.Length * (3 + (0.6 * drag.Slopes.Length));
        PointWork = 300 + workers[0].LogFullConditional.Work + dragWork + graph.WorkOfCopying;
    }

    public ParameterWalk Walk { get; }

    public double PointWork { get; }

    public double Work => (Walk.Proposals + 1) * PointWork;

    public AcceptanceCounts Step(ChainState state)
    {
        values = state.Values;
        block.Read(values, Walk.Points[0]);
        drag.Offsets(block, Walk.Points[0], oldOffsets);
        if (Walk.Run(this, state) is > 0 and int end)
        {
            MoveTo(end, workers[0], values);
            workers[0].LogFullConditional.Settle(values);
        }

        return Walk.Last;
    }

    double IParameterTarget.LogDensityAt(int point) => logDensities[point];

    void ITasks.Run(int task, int worker)
    {
        var own = workers[worker];
        graph.CopyValues(values, own.Values);
        if (task > 0)
        {
            MoveTo(task, own, own.Values);
        }

        var conditional = own.LogFullConditional;
        logDensities[task] = (task > 0 ? conditional.Total(own.Values) : conditional.TotalIfSettled(own.Values))
            + block.LogJacobian(own.Values);
    }

    private void MoveTo(int point, Worker worker, double[] target)
    {
        block.Write(Walk.Points[point], target);
        drag.Offsets(block, Walk.Points[point], worker.Offsets);
        drag.Apply(values, oldOffsets, worker.Offsets, target);
    }

    private sealed record Worker(LogFullConditional LogFullConditional, double[] Values, double[] Offsets);
}
