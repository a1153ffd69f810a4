using PointMass.Graph;

namespace PointMass.Compilation;

/// <summary>A factor graph and the routines compiled for it so far, which all its chains share. Thread-safe.</summary>
internal sealed record CompiledGraph(FactorGraph Graph, RoutineCache Routines)
{
    /// <summary>Brings every stored operation up to date with the unknowns. For one-off use.</summary>
    public void Settle(double[] values) => new OperationProgram(Graph.Stored, Graph.Stored.All, Routines).Run(values);
}
