using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>The inputs of a <see cref="GaussianSystem"/> that a move uses, and that the density does not. Immutable.</summary>
/// <param name="Arithmetic">Works them out. Its own inputs are the chain's slots.</param>
/// <param name="Slots">Where that leaves them, and then the system's scales.</param>
internal sealed record SystemInputs(OperationGraph Arithmetic, int[] Slots)
{
    public static SystemInputs Of(GaussianSystem system, FactorGraph graph)
    {
        var arithmetic = new OperationGraph(graph.SlotCount);
        int[] wanted = [.. system.Inputs, .. system.Scales];
        int[] copied = MarginalFactors.Store(system.Weights, wanted, graph.Rewriting.Inliner, arithmetic);
        arithmetic.Finish();
        return new(arithmetic, Array.ConvertAll(wanted, slot => copied[slot]));
    }

    /// <summary>Room for a chain's values, and then for the arithmetic.</summary>
    public double[] NewValues(FactorGraph graph)
    {
        double[] values = [.. graph.NewValues(), .. new double[Arithmetic.SlotCount - graph.SlotCount]];
        Arithmetic.WriteConstants(values);
        return values;
    }
}
