using PointMass.Numerics;

namespace PointMass.Kernels;

/// <summary>Lets equal specifications share one compiled kernel, across moves and chains. Thread-safe.</summary>
internal sealed class KernelCache(VectorWidth width)
{
    private readonly Dictionary<KernelSpec, Kernel> kernels = [];
    private readonly Dictionary<int, Lazy<Routine>> filters = [];

    public Lazy<Routine> Filter(int cells)
    {
        lock (filters)
        {
            return filters.GetValueOrDefault(cells) ?? (filters[cells] = new(() => ForwardFilter.Compile(cells, width)));
        }
    }

    public Kernel Get(KernelSpec spec)
    {
        lock (kernels)
        {
            if (!kernels.TryGetValue(spec, out var kernel))
            {
                kernels[spec] = kernel = new Kernel(spec, width);
            }

            return kernel;
        }
    }
}
