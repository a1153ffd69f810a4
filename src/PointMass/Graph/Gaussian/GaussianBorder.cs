using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Unknowns that could be summed out with the Gaussian states, but are cheaper to hold. Immutable.</summary>
/// <param name="Integral">Over both.</param>
/// <param name="Inputs">The integral's.</param>
/// <param name="Slots">The unknowns.</param>
/// <param name="Places">Theirs in the integral's system.</param>
internal sealed record GaussianBorder(GaussianIntegral Integral, SystemInputs Inputs, int[] Slots, int[] Places)
{
    /// <summary>Null if there is none, or if a later rewriting holds something else in its place.</summary>
    public static GaussianBorder? Of(FactorGraph graph)
    {
        if (graph.Rewriting is not { Gaussian: { Whole: { } whole } summed, Innovations: [], Indicators.Count: 0 })
        {
            return null;
        }

        var held = whole.System.Nodes.Index().Where(state => state.Item >= 0 && !summed.Linear.Reads(state.Item)).ToArray();
        return new(
            whole.Integral, SystemInputs.Of(whole.System, graph), Array.ConvertAll(held, state => state.Item),
            Array.ConvertAll(held, state => state.Index));
    }
}
