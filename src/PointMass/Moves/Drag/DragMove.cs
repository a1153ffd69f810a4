using PointMass.Compilation;

namespace PointMass.Moves;

/// <summary>
/// Moves a block of parameters and drags the states along. It is Metropolis-Hastings on the parameters with the states'
/// residuals from the regression held fixed, a change of variables with unit Jacobian. That of a <see cref="Stretch"/> is paid.
/// </summary>
internal sealed class DragMove : IMove, IParameterTarget
{
    private readonly int[] inputs;
    private readonly ParameterBlock block;
    private readonly Drag drag;
    private readonly Worker[] workers;
    private readonly double[] oldOffsets, noOffsets, logDensities;
    private double[] values = [];

    public DragMove(CompiledGraph model, ParameterBlock block, Drag drag, int threads)
    {
        (this.block, this.drag, Walk) = (block, drag, new ParameterWalk(block));
        (oldOffsets, logDensities) = (new double[drag.Slots.Length], new double[ParameterWalk.MostPoints]);
        noOffsets = new double[oldOffsets.Length];
        int[] moved = [.. block.Slots, .. drag.Slots];
        inputs = model.Graph.InputsOfConditional(moved);
        workers = [.. Enumerable.Range(0, Math.Min(threads, ParameterWalk.MostPoints)).Select(_ =>
            new Worker(new LogFullConditional(model, moved), model.Graph.NewValues(), new double[oldOffsets.Length]))];
        double dragWork = oldOffsets.Length * (3 + (0.6 * drag.Slopes.Length));
        PointWork = 300 + workers[0].LogFullConditional.Work + dragWork + inputs.Length;
    }

    public ParameterWalk Walk { get; }

    public Stretch Stretch { get; } = new();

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
        if (task == 0)
        {
            logDensities[task] = own.LogFullConditional.TotalIfSettled(values) + block.LogJacobian(values);
            return;
        }

        foreach (int slot in inputs)
        {
            own.Values[slot] = values[slot];
        }

        double logJacobian = MoveTo(task, own, own.Values);
        logDensities[task] = own.LogFullConditional.Total(own.Values) + block.LogJacobian(own.Values) + logJacobian;
    }

    /// <summary>It stretches the residuals from the regression, and returns the log Jacobian of that.</summary>
    private double MoveTo(int point, Worker worker, double[] target)
    {
        block.Write(Walk.Points[point], target);
        drag.Offsets(block, Walk.Points[point], worker.Offsets);
        if (Stretch.Count == 0)
        {
            drag.Apply(values, oldOffsets, worker.Offsets, target);
            return 0;
        }

        drag.Apply(values, oldOffsets, noOffsets, target);
        double logJacobian = Stretch.Apply(block, Walk.Points[0], Walk.Points[point], target);
        drag.Apply(target, noOffsets, worker.Offsets, target);
        return logJacobian;
    }

    private sealed record Worker(LogFullConditional LogFullConditional, double[] Values, double[] Offsets);
}
