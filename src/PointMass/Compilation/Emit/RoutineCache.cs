using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>Lets equal specifications share one compiled routine, across moves and chains. Thread-safe.</summary>
internal sealed class RoutineCache(VectorWidth width)
{
    private readonly Dictionary<RoutineSpec, VectorRoutine> routines = [];
    private readonly Dictionary<int, (Lazy<Routine>, Lazy<Routine>)> filters = [];
    private readonly Dictionary<PairWeights, (Lazy<Routine>, Lazy<Routine>)> overSegments = [];
    private readonly ConditionalWeakTable<Family, BatchCode> densities = [];
    private readonly ConditionalWeakTable<Family, FusedCode> fused = [];

    public VectorWidth Width => width;

    /// <summary>A family's log density, which every full conditional that it is part of evaluates.</summary>
    public BatchCode DensityOf(Family family) =>
        densities.GetValue(family, own => new BatchCode(own, [Expr.Possible(own.Template)], this));

    public FusedCode FusedCodeOf(Family family) => fused.GetValue(family, own => new FusedCode(own, this));

    public (Lazy<Routine> Backward, Lazy<Routine> Forward) OverSegments(PairWeights weights)
    {
        lock (overSegments)
        {
            return overSegments.TryGetValue(weights, out var known) ? known : overSegments[weights] =
                (new(() => new BackwardFilter(weights, width).Compile()), new(() => new ForwardDraw(weights, width).Compile()));
        }
    }

    public (Lazy<Routine> Scaled, Lazy<Routine> OnLogs) Filters(int cells)
    {
        lock (filters)
        {
            return filters.TryGetValue(cells, out var known) ? known : filters[cells] =
                (new(() => new ScaledFilter(cells, width).Compile()), new(() => new LogFilter(cells, width).Compile()));
        }
    }

    public VectorRoutine Get(RoutineSpec spec)
    {
        lock (routines)
        {
            if (!routines.TryGetValue(spec, out var routine))
            {
                routines[spec] = routine = new VectorRoutine(spec, width);
            }

            return routine;
        }
    }
}
