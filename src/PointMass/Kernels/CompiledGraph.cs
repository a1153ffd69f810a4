using PointMass.Graph;

namespace PointMass.Kernels;

/// <summary>A factor graph and the kernels compiled for it so far, which all its chains share. Thread-safe.</summary>
internal sealed record CompiledGraph(FactorGraph Graph, KernelCache Kernels);
