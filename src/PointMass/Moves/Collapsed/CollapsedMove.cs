using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Grids;
using PointMass.Inference;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Moves parameters with a layer summed out over a lattice, then draws the layer. The lattice and any other states are
/// dragged along, and the cells widen and narrow with the path's dispersion, which the sum pays for with their volume.
/// The walk is reversible for the tables' sum, and the path is drawn given its end, so the pair is reversible for the
/// approximate posterior; one correction by the ratio of exact to approximate density makes it exact.
/// </summary>
internal sealed class CollapsedMove : IMove, IParameterTarget
{
    private readonly Layer layer;
    private readonly ParameterBlock block;
    private readonly Drag drag;
    private readonly Grid grid;
    private readonly Lattice lattice;
    private readonly LogFullConditional layerFactors;
    private readonly Worker[] workers;
    private readonly Point[] points;
    private readonly double[] oldOffsets;
    private double[] values = [];
    private PassMemory[] memories = [];
    private double logChanceOfOldPath, oldScale;

    /// <param name="model">The posterior.</param>
    /// <param name="block">The parameters.</param>
    /// <param name="drag">The states that follow them; the layer's come first.</param>
    /// <param name="grid">The layer and its lattice.</param>
    /// <param name="threads">The size of the chain's worker pool.</param>
    public CollapsedMove(CompiledGraph model, ParameterBlock block, Drag drag, Grid grid, int threads)
    {
        (layer, this.grid, this.block, this.drag) = (grid.Layer, grid, block, drag);
        lattice = new Lattice(layer.Length, grid.Cells);
        layerFactors = new LogFullConditional(model, layer.Slots);
        Walk = new ParameterWalk(block);
        oldOffsets = new double[drag.Slots.Length];
        points = [.. Enumerable.Range(0, ParameterWalk.MostPoints).Select(_ => new Point(new RandomStream(0)))];
        workers = [.. Enumerable.Range(0, Math.Min(threads, points.Length)).Select(_ => new Worker(
            new GridFilter(model, grid),
            new LogFullConditional(model, [.. block.Slots, .. drag.Slots[layer.Length..]], except: layer.Slots),
            new double[model.Graph.SlotCount],
            new double[oldOffsets.Length],
            new double[layer.IsLinked.AsSpan().Count(false)]))];
        double dragWork = oldOffsets.Length * (6 + (0.6 * drag.Slopes.Length));
        PointWork = 500 + workers[0].Filter.Work + workers[0].OtherFactors.Work + dragWork;
    }

    public ParameterWalk Walk { get; }

    public double PointWork { get; }

    public double Work => ((Walk.Proposals + 1) * PointWork) + (2 * layerFactors.Work) + (30 * layer.Length);

    public bool UsesSinglePrecision => workers[0].Filter.UsesSinglePrecision;

    /// <summary>
    /// Whether the last step passed the final correction. It nearly always does unless the tables are too rough.
    /// </summary>
    public bool PassedCorrection { get; private set; }

    public AcceptanceCounts Step(ChainState state)
    {
        (values, memories) = (state.Values, state.Memories);
        block.Read(values, Walk.Points[0]);
        drag.Offsets(block, Walk.Points[0], oldOffsets);
        oldScale = drag.LatticeScale(block, Walk.Points[0]);
        grid.Placement.Place(lattice, values, oldOffsets, oldScale, state.Random);
        foreach (var point in points)
        {
            point.Random.Reseed(state.Random.NextBits());
        }

        int end = Walk.Run(this, state);
        double[] proposed = MoveTo(end, workers[0]);
        workers[0].Filter.Draw(memories[end], workers[0].LogChances);
        workers[0].Filter.WritePath(proposed);
        double newError = layerFactors.Total(proposed) - points[end].LogSum - Spans.Sum(workers[0].LogChances);
        double oldError = layerFactors.Total(values) - points[0].LogSum - logChanceOfOldPath;
        PassedCorrection = state.Random.Accepts(newError - oldError);
        if (PassedCorrection)
        {
            proposed.CopyTo(values, 0);
        }

        return Walk.Last with { Accepted = PassedCorrection ? Walk.Last.Accepted : 0 };
    }

    double IParameterTarget.LogDensityAt(int point) => points[point].LogDensity;

    void ITasks.Run(int task, int worker)
    {
        var (own, point) = (workers[worker], points[task]);
        double[] moved = MoveTo(task, own);
        point.LogDensity = own.OtherFactors.Total(moved) + block.LogJacobian(moved);
        if (task > 0 && double.IsNegativeInfinity(point.LogDensity))
        {
            return;
        }

        point.LogSum = own.Filter.Sum(moved, point.Random, memories[task]);
        point.LogDensity += point.LogSum + (layer.Length * Math.Log(drag.LatticeScale(block, Walk.Points[task])));
        if (task == 0)
        {
            own.Filter.Score(memories[task], own.LogChances);
            logChanceOfOldPath = Spans.Sum(own.LogChances);
        }
    }

    /// <summary>
    /// The worker's copy of the values and its lattice, with the parameters at a point and other states dragged there.
    /// </summary>
    private double[] MoveTo(int point, Worker worker)
    {
        values.CopyTo(worker.Values, 0);
        drag.Offsets(block, Walk.Points[point], worker.Offsets);
        double widening = drag.LatticeScale(block, Walk.Points[point]) / oldScale;
        worker.Filter.Lattice.Follow(lattice, oldOffsets, worker.Offsets, widening);
        if (point > 0)
        {
            block.Write(Walk.Points[point], worker.Values);
            drag.Apply(values, oldOffsets, worker.Offsets, worker.Values, first: layer.Length);
            worker.OtherFactors.Settle(worker.Values);
        }

        return worker.Values;
    }

    private sealed record Worker(
        GridFilter Filter, LogFullConditional OtherFactors, double[] Values, double[] Offsets, double[] LogChances);

    /// <summary>What the forward pass found at one value of the parameters.</summary>
    private sealed record Point(RandomStream Random)
    {
        public double LogSum { get; set; }

        public double LogDensity { get; set; }
    }
}
