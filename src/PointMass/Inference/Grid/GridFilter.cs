using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Grids;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>
/// Sums a layer out over a lattice, as a hidden Markov model. That is exact if the lattice has every value of the states, and
/// otherwise nearly so once it covers them and its spacing is under about twice their conditional sd. Not thread-safe.
/// </summary>
internal sealed class GridFilter(CompiledGraph model, Grid grid) : IStateFilter
{
    private readonly Layer layer = grid.Layer;
    private readonly ITrellis trellis = grid.Segments > 1
        ? new SegmentTrellis(model, grid.Layer, grid.Cells, grid.Segments, Grid.OverlapFor(grid.Cells))
        : new Trellis(model, grid.Layer, grid.Cells, grid.Precision);

    private readonly double[] ownChances = new double[grid.Layer.IsLinked.AsSpan().Count(false)];
    private readonly Lazy<PassMemory> ownMemory = new();
    private readonly Lazy<LogFullConditional> conditional = new(() => new(model, grid.Layer.Slots));

    public Accuracy Accuracy =>
        grid is { Placement: CategoryPlacement, Precision: Precision.Double } ? Accuracy.Exact : Accuracy.Approximate;

    public int[] States => layer.Slots;

    /// <summary>The caller lays it. Its current cells are the path that <see cref="Score"/> is about.</summary>
    public Lattice Lattice { get; } = new(grid.Layer.Length, grid.Cells);

    /// <summary>The cells last drawn.</summary>
    public int[] Path { get; } = new int[grid.Layer.Length];

    /// <inheritdoc cref="ITrellis.Work"/>
    public double Work => trellis.Work;

    public bool UsesSinglePrecision => trellis.UsesSinglePrecision;

    private double LogVolumeOfCell
    {
        get
        {
            double sum = 0;
            foreach (double spacing in Lattice.Spacings)
            {
                sum += spacing == 1 ? 0 : Math.Log(spacing);
            }

            return sum;
        }
    }

    /// <summary>The log of the sum over all paths, without the cells' volume. The memory keeps what a draw needs.</summary>
    public double Sum(double[] values, RandomStream random, PassMemory memory) =>
        trellis.Filter(values, Lattice, Lattice.Cells, random, memory);

    /// <summary>Draws the <see cref="Path"/> from a sum, and writes the log chance of each of its sequences.</summary>
    public void Draw(PassMemory memory, double[] logChances) => trellis.Sample(memory, Path, logChances);

    /// <summary>The same chances for the lattice's current cells, from the last sum.</summary>
    public void Score(PassMemory memory, double[] logChances) => trellis.Score(memory, logChances);

    /// <summary>Puts the states at the nodes of the <see cref="Path"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WritePath(double[] values)
    {
        for (int site = 0; site < Path.Length; site++)
        {
            values[layer.Slots[site]] = Lattice.NodeAt(site, Path[site]);
        }
    }

    /// <summary>
    /// The vector code's exponentials are good to four digits, which will not do for a sum that is called exact.
    /// </summary>
    public double LogLikelihood(double[] values, RandomStream random) => Accuracy == Accuracy.Exact
        ? Increments(values, random).Sum(step => step.LogLikelihood)
        : Sum(values, random, ownMemory.Value) + LogVolumeOfCell;

    /// <summary>A path of cells, and then a uniform point in each. What lies beyond the lattice is never drawn.</summary>
    public double DrawStates(double[] values, RandomStream random)
    {
        Sum(values, random, ownMemory.Value);
        Draw(ownMemory.Value, ownChances);
        WritePath(values);
        for (int site = 0; site < Path.Length; site++)
        {
            double within = Lattice.Spacings[site] * random.Uniform();
            values[States[site]] += (IsInteger(site) ? Math.Floor(within) : within) - NodeInCell(site);
        }

        return WeightOfPath(values);
    }

    public double WeighStates(double[] values, RandomStream random)
    {
        for (int site = 0; site < Path.Length; site++)
        {
            double cell = Math.Floor((values[States[site]] + NodeInCell(site) - Lattice.Origins[site]) / Lattice.Spacings[site]);
            if (!(cell >= 0 && cell < grid.Cells))
            {
                return double.NaN;
            }

            Lattice.Cells[site] = (int)cell;
        }

        Sum(values, random, ownMemory.Value);
        Score(ownMemory.Value, ownChances);
        return WeightOfPath(values);
    }

    /// <summary>
    /// The forward recursion once more, on logs and a site at a time, since the vector code keeps only its total.
    /// </summary>
    public IReadOnlyList<Increment> Increments(double[] values, RandomStream random)
    {
        var tables = new LayerTables(model, layer, grid.Cells, Precision.Double, nodesPerCell: 1);
        var (block, increments, filtered, due) = (tables.Block, new List<Increment>(), new double[grid.Cells], FactorsBySite());
        tables.Prepare(values);
        for (int site = 0; site < layer.Length; site++)
        {
            int row = site % block.Sites;
            if (row == 0)
            {
                tables.Write(values, Lattice, site);
            }

            double Pair(int from, int to) => VectorMath.LogOf2 * block.Pairs[(row * block.PairSize) + (from * block.Stride) + to];
            double[] joint = [.. Enumerable.Range(0, grid.Cells).Select(cell =>
                (VectorMath.LogOf2 * block.Unaries[(row * block.Stride) + cell])
                + (layer.IsLinked[site] ? LogSum(filtered.Select((log, from) => log + Pair(from, cell))) : 0))];
            double total = LogSum(joint);
            filtered = Array.ConvertAll(joint, log => log - total);
            increments.Add(new([.. due[site]], total + Math.Log(Lattice.Spacings[site])));
        }

        return increments;
    }

    private static double LogSum(IEnumerable<double> logs) => logs.Aggregate(Arithmetic.LogAddExp);

    private bool IsInteger(int site) => model.Graph.UnknownAt(States[site])!.IsInteger;

    /// <summary>How far a node lies from the low end of its cell.</summary>
    private double NodeInCell(int site) => IsInteger(site) ? Math.Floor(Lattice.Spacings[site] / 2) : Lattice.Spacings[site] / 2;

    private double WeightOfPath(double[] values) => conditional.Value.Total(values) - Spans.Sum(ownChances) + LogVolumeOfCell;

    /// <summary>A factor falls due at the later of its sites.</summary>
    private ILookup<int, int> FactorsBySite()
    {
        var (factors, fromEnd) = model.Graph.FactorsOf([.. Enumerable.Reverse(layer.Slots)]);
        return factors.Index().ToLookup(factor => layer.Length - 1 - fromEnd[factor.Index], factor => factor.Item);
    }
}
