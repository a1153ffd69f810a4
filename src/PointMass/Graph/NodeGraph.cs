using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>A model and its data, unrolled to scalar nodes. Immutable.</summary>
/// <param name="variables">In the order of their nodes, which they cover without gaps.</param>
/// <param name="nodes">Every element of every variable.</param>
/// <param name="order">The deterministic, observed and unknown nodes, each after its parents.</param>
internal sealed class NodeGraph(IReadOnlyList<Variable> variables, Node[] nodes, int[] order)
{
    private readonly int[] firstNodes = [.. variables.Select(variable => variable.First)];

    private bool[]? informed;
    private HashSet<Origin>? recursions;

    public IReadOnlyList<Variable> Variables => variables;

    public Node[] Nodes => nodes;

    public int[] Order => order;

    /// <inheritdoc cref="Ancestry.Informed"/>
    public bool[] Informed => informed ??= Ancestry.Informed(this);

    /// <inheritdoc cref="Ancestry.Recursions"/>
    public HashSet<Origin> Recursions => recursions ??= Ancestry.Recursions(this, Informed);

    /// <summary>The components of each vector or matrix that the model gave one multivariate law.</summary>
    public IReadOnlyList<int[]> Vectors { get; init; } = [];

    /// <summary>Those among them that are normal, and too long for their chains of conditionals to be sampled from.</summary>
    public IReadOnlyList<NormalVector> LongVectors { get; init; } = [];

    /// <summary>The variables that statements define, and of whose data the model also reads the last element.</summary>
    public HashSet<string> ReadToTheirEnds { get; init; } = [];

    /// <summary>For each hidden node of a <see cref="ResidualCentring"/>: its residual, and its value in terms of that.</summary>
    public IReadOnlyDictionary<int, (int Residual, Expr Sum)> Predictors { get; init; } = new Dictionary<int, (int, Expr)>();

    /// <summary>Null unless it stands in for a model whose rows are tied.</summary>
    public Ties? Ties { get; init; }

    public Variable? Find(string name) => variables.FirstOrDefault(variable => variable.Name == name);

    public Variable VariableOf(int node)
    {
        int found = Array.BinarySearch(firstNodes, node);
        return variables[found >= 0 ? found : ~found - 1];
    }

    public string NameOf(int node) => VariableOf(node).NameOf(node);

    /// <summary>
    /// The value of a deterministic node, given those of the nodes before it. The call of a matrix function writes its results.
    /// </summary>
    public double Compute(int node, double[] values)
    {
        var definition = nodes[node].Definition;
        if (definition.Function?.Matrix is not { } function)
        {
            return definition.Op == Op.Result ? values[node] : definition.Evaluate(values);
        }

        function.Evaluate(Array.ConvertAll(definition.Arguments, input => input.Evaluate(values))).CopyTo(values, node + 1);
        return 0;
    }

    /// <summary>A value for every node: the fixed and observed ones filled in, the rest NaN.</summary>
    public double[] KnownValues() => Array.ConvertAll(nodes, node => node.Value);
}
