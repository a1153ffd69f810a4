using PointMass.Distributions;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>The nodes and variables of a graph under construction.</summary>
internal sealed class NodeTable
{
    private readonly List<Variable> variables = [];
    private readonly Dictionary<int, int> attempts = [];
    private Func<Expr, Expr>? unfold;
    private Node[] nodes = [];
    private Expr?[] references = [];
    private int[] owners = [];
    private int count;
    private (int Instance, int Variable) computing = (-1, -1);

    /// <summary>See <see cref="NodeGraph.Vectors"/>.</summary>
    public List<int[]> Vectors { get; } = [];

    /// <summary>See <see cref="NodeGraph.LongVectors"/>.</summary>
    public List<NormalVector> LongVectors { get; } = [];

    public Decompositions Decompositions { get; } = new();

    /// <summary>What the laws of vectors ask of their arguments.</summary>
    public List<VectorCondition> Conditions { get; } = [];

    public Node this[int node] => nodes[node];

    public NodeKind KindOf(int node) => nodes[node].Kind;

    /// <summary>The instance of a statement that defines it, or -1.</summary>
    public int OwnerOf(int node) => owners[node] - 1;

    /// <summary>How other nodes refer to one that is not pending.</summary>
    public Expr Reference(int node) =>
        nodes[node].Kind is NodeKind.Fixed or NodeKind.Observed ? nodes[node].Value : references[node] ??= Expr.Variable(node);

    /// <summary>Makes room for more nodes, so that adding them does not copy the table again and again.</summary>
    public void Reserve(double more, Place place)
    {
        if (count + more > Limits.Nodes)
        {
            throw place.Error($"this makes the model too large: {Limits.NodesText}.");
        }

        if (count + more > nodes.Length)
        {
            int capacity = Math.Max(count + (int)more, count + (count / 8));
            Array.Resize(ref nodes, capacity);
            Array.Resize(ref references, capacity);
            Array.Resize(ref owners, capacity);
        }
    }

    /// <summary>Gives nodes to a symbol whose shape is known.</summary>
    public void Add(Symbol symbol, Place place)
    {
        bool isDefined = symbol.Relations.Exists(relation => relation.InstanceCount > 0);
        bool isRandom = symbol.Relations.Exists(
            relation => relation is not DeterministicRelation && (relation.InstanceCount > 0 || !isDefined));
        symbol.First = Add(
            new Variable(symbol.Name, symbol.Dimensions!, count) { IsRandom = isRandom }, symbol.Data?.Values, place);
    }

    /// <summary>
    /// Adds a vector of nodes that the model does not name, and returns the first. Consecutive vectors of one length and one
    /// <paramref name="series"/> become the columns of one variable, in which a series can then be found.
    /// </summary>
    public int AddHidden(string name, int length, Place place, string? series = null)
    {
        int first = Add(new Variable(name, [length], count) { IsHidden = true }, null, place);
        if (series is not null && variables[^2] is { IsHidden: true } earlier && earlier.Dimensions[0] == length
            && earlier.Name.StartsWith(series, StringComparison.Ordinal))
        {
            variables.RemoveAt(variables.Count - 1);
            variables[^1] =
                new Variable(earlier.Name, [length, (earlier.Length / length) + 1], earlier.First) { IsHidden = true };
        }

        return first;
    }

    /// <summary>Adds a hidden node for a value inside a function. Those of one instance make up one variable.</summary>
    public int AddComputed(int instance, Func<string> name, Place place)
    {
        if (computing == (instance, variables.Count))
        {
            Reserve(1, place);
            variables[^1] = new Variable(variables[^1].Name, [variables[^1].Length + 1], variables[^1].First) { IsHidden = true };
            count++;
        }
        else
        {
            // An instance that had to wait comes here again, and names must differ.
            AddHidden($"{name()} ({attempts[instance] = attempts.GetValueOrDefault(instance) + 1})", 1, place);
            computing = (instance, variables.Count);
        }

        Own(count - 1, instance);
        return count - 1;
    }

    /// <summary>Takes a node's value in the data away, for a statement to define it.</summary>
    public void Vacate(int node) => nodes[node] = new Node(NodeKind.Undefined, double.NaN, null, [], null);

    public void Own(int node, int instance) => owners[node] = instance + 1;

    /// <summary>Gives a node its law. It is observed if the data give its value.</summary>
    public void SetLaw(int node, Law law, Expr[] arguments, Origin origin)
    {
        double value = nodes[node].Value;
        (law, arguments) = arguments.Length == 0 ? (law, arguments) : law.Restate(arguments, unfold ??= Unfold);
        nodes[node] = new Node(double.IsNaN(value) ? NodeKind.Unknown : NodeKind.Observed, value, law, arguments, origin);
    }

    public void SetDefinition(int node, Expr definition, Origin origin) => nodes[node] = definition.IsConstant
        ? new Node(NodeKind.Fixed, definition.Value, null, [], origin)
        : new Node(NodeKind.Deterministic, double.NaN, null, [definition], origin);

    public string NameOf(int node) => variables.FindLast(variable => variable.First <= node)!.NameOf(node);

    /// <summary>Hands over the nodes. The table can still name them, but takes no more.</summary>
    public (List<Variable> Variables, Node[] Nodes) Finish()
    {
        Array.Resize(ref nodes, count);
        references = [];
        return (variables, nodes);
    }

    /// <summary>The definition of a deterministic node, through any copies; any other expression as it is.</summary>
    public Expr Unfold(Expr expr)
    {
        while (expr.Op == Op.Variable && nodes[expr.Index].Kind == NodeKind.Deterministic)
        {
            expr = nodes[expr.Index].Definition;
        }

        return expr;
    }

    private int Add(Variable variable, double[]? data, Place place)
    {
        Reserve(variable.Length, place);
        variables.Add(variable);
        for (int i = 0; i < variable.Length; i++)
        {
            double value = data is null ? double.NaN : data[i];
            nodes[count++] = new Node(double.IsNaN(value) ? NodeKind.Undefined : NodeKind.Fixed, value, null, [], null);
        }

        return variable.First;
    }
}
