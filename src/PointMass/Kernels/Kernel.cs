using PointMass.Numerics;

namespace PointMass.Kernels;

/// <summary>A vector routine, compiled when it is first run. Thread-safe.</summary>
internal sealed class Kernel(KernelSpec spec, VectorWidth width)
{
    private readonly Lazy<Routine> routine = new(() => KernelEmitter.Compile(spec, width));

    public KernelSpec Spec => spec;

    /// <summary>Rough processor cycles for each number written. It does not depend on the machine.</summary>
    public double Cost { get; } =
        (1 + spec.Body.Instructions.Sum(VectorOperations.CostOf)) / (spec.Precision == Precision.Single ? 16 : 8);

    public void Run(AlignedBuffer<nint> arguments) => routine.Value(arguments.AddressOf(0));
}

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
