using PointMass.Graph;

namespace PointMass.Compilation;

/// <summary>A factor graph and the routines compiled for it so far, which all its chains share. Thread-safe.</summary>
internal sealed record CompiledGraph(FactorGraph Graph, RoutineCache Routines);
