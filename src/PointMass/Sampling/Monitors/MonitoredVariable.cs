using PointMass.Graph;

namespace PointMass.Sampling;

/// <summary>A variable, or some of its elements, of which every draw is kept.</summary>
/// <param name="Variable">The whole variable.</param>
/// <param name="Offsets">The places of the kept elements within it, from 0 and rising; null for all.</param>
internal sealed record MonitoredVariable(Variable Variable, int[]? Offsets = null)
{
    /// <summary>Stands for <see cref="Sampling.Deviance"/>, which is no node of the model.</summary>
    public static MonitoredVariable Deviance { get; } = new(new Variable("deviance", [], -1));

    public bool IsDeviance => Variable.First < 0;

    public int Length => Offsets?.Length ?? Variable.Length;

    public IEnumerable<int> Nodes => Offsets?.Select(offset => Variable.First + offset) ?? Variable.Nodes;

    /// <summary>What a monitor of this name means: the model's own variable, else the deviance, else nothing.</summary>
    public static MonitoredVariable? Find(NodeGraph graph, string name) =>
        graph.Find(name) is { IsHidden: false } variable ? new(variable) : name == Deviance.Variable.Name ? Deviance : null;

    public string NameOf(int node) => Variable.NameOf(node);

    public void Copy(double[] values, Span<double> target)
    {
        if (Offsets is null)
        {
            values.AsSpan(Variable.First, Variable.Length).CopyTo(target);
            return;
        }

        for (int i = 0; i < Offsets.Length; i++)
        {
            target[i] = values[Variable.First + Offsets[i]];
        }
    }
}
