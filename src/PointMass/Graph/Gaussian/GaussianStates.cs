using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Linear Gaussian states that the chain does not hold, because the density is integrated over them. Immutable.
/// </summary>
internal sealed record GaussianStates(LinearStates Linear, GaussianSystem System)
{
    public GaussianIntegral Integral { get; } = new(System.Problem);

    /// <summary>The same states together with their <see cref="GaussianBorder"/>, if that is held.</summary>
    public GaussianStates? Whole { get; init; }

    /// <summary>The integral's inputs among the chain's slots, once it is <see cref="AddTo">added</see> to the factors.</summary>
    public int[] Inputs { get; private init; } = [];

    /// <summary>By node: whether the factors that are left, or the integral, need it.</summary>
    public bool[] Remaining()
    {
        var graph = Linear.Graph;
        bool[] remaining = System.Weights.Operations.Upstream([.. System.Inputs, System.LogConstant])[..graph.Nodes.Length];
        for (int node = 0; node < remaining.Length; node++)
        {
            remaining[node] |= graph.Informed[node] && graph.Nodes[node].Law is not null;
        }

        Linear.Normal.ForEach(node => remaining[node] = false);
        return Ancestry.WithAncestors(graph, remaining, _ => true);
    }

    /// <summary>Adds the one factor that stands for the states and their data.</summary>
    public GaussianStates AddTo(FamilySorter factors, Inliner inliner)
    {
        int[] slots = MarginalFactors.Store(System.Weights, [.. System.Inputs, System.LogConstant], inliner, inliner.Stored);
        int[] inputs = Array.ConvertAll(System.Inputs, slot => slots[slot]);
        var integral = Expr.Apply(Op.Result, Expr.Call(Integral.Head, Array.ConvertAll(inputs, Expr.Variable)), 0);
        factors.Add(Linear.Normal[^1], inliner.Stored.Store(integral + Expr.Variable(slots[System.LogConstant])));
        return this with { Inputs = inputs };
    }

    /// <summary>Writes an exact draw of the states given a chain's values, whose stored operations must be up to date.</summary>
    public void Draw(double[] values, RandomStream random)
    {
        var (drawn, nodes) = (Integral.Draw(values, Inputs, random), System.Nodes);
        for (int place = 0; place < nodes.Length; place++)
        {
            if (nodes[place] >= 0)
            {
                values[nodes[place]] = drawn[place];
            }
        }
    }
}
