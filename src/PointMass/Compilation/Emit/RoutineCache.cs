using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>Lets equal specifications share one compiled routine, across moves and chains. Thread-safe.</summary>
internal sealed class RoutineCache(VectorWidth width)
{
    private readonly Dictionary<RoutineSpec, VectorRoutine> routines = [];
    private readonly Dictionary<int, (Lazy<Routine>, Lazy<Routine>)> filters = [];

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
