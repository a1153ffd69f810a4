using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>Lets equal specifications share one compiled routine, across moves and chains. Thread-safe.</summary>
internal sealed class RoutineCache(VectorWidth width)
{
    private readonly Dictionary<RoutineSpec, VectorRoutine> routines = [];
    private readonly Dictionary<int, Lazy<Routine>> filters = [];

    public Lazy<Routine> Filter(int cells)
    {
        lock (filters)
        {
            return filters.GetValueOrDefault(cells) ?? (filters[cells] = new(() => ForwardFilter.Compile(cells, width)));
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
