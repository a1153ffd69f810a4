using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// The arithmetic of the sums over states, as operations on the other nodes of the model. Deterministic nodes are written out, so
/// <c>phi[i, t]</c> is one slot for all the animals that share it. It also holds operations that turned out not to be needed.
/// </summary>
internal sealed class WeightGraph
{
    private readonly NodeGraph graph;
    private readonly HashSet<Origin> recursions;
    private readonly int[] slotOfNode;
    private readonly List<ValueRange> ranges = [];
    private readonly List<bool> jumps = [];
    private readonly Dictionary<int, ValueRange> inputRanges = [];

    /// <param name="graph">The model.</param>
    /// <param name="recursions">Statements whose nodes are inputs, as unknowns are, since the chain may hold them.</param>
    public WeightGraph(NodeGraph graph, HashSet<Origin> recursions)
    {
        (this.graph, this.recursions, slotOfNode) = (graph, recursions, new int[graph.Nodes.Length]);
        Operations = new OperationGraph(graph.Nodes.Length, SlotOf);
        (Zero, One) = (Constant(0), Constant(1));
    }

    /// <summary>Its input slots are the model's nodes. A variable of an added expression is a node or a later slot.</summary>
    public OperationGraph Operations { get; }

    public int Zero { get; }

    public int One { get; }

    public int SlotOf(int node) =>
        node >= slotOfNode.Length || graph.Nodes[node].Kind != NodeKind.Deterministic ? node
        : slotOfNode[node] > 0 ? slotOfNode[node] - 1
        : (slotOfNode[node] = 1 + (recursions.Contains(graph.Nodes[node].Origin!)
            ? node
            : Operations.Add(graph.Nodes[node].Definition))) - 1;

    public int Constant(double value) => Operations.AddConstant(value);

    public int Apply(Op op, int first, int second = -1, int third = -1) =>
        Operations.Add(new Operation(op, first, second, third));

    public int Plus(int first, int second) => Apply(Op.Add, first, second);

    public int Times(int first, int second) => Apply(Op.Multiply, first, second);

    /// <summary>
    /// For an inverse logit or a difference from 1, without the subtraction that would round a small result to 0.
    /// </summary>
    public int OneMinus(int probability)
    {
        Operation At(int slot) => slot < Operations.FirstSlot ? default : Operations[slot];
        var (op, first, second, _) = At(probability);
        if (op == Op.Subtract && first == One)
        {
            return second;
        }

        if (op == Op.Divide && first == One && At(second) is (Op.Add, int one, int odds, _) && one == One
            && At(odds) is (Op.Exp, int exponent, _, _))
        {
            int logit = At(exponent) is (Op.Negate, int negated, _, _) ? negated : Apply(Op.Negate, exponent);
            return Apply(Op.Divide, One, Plus(One, Apply(Op.Exp, logit)));
        }

        return Apply(Op.Subtract, One, probability);
    }

    public int Call(ScalarFunction function, ReadOnlySpan<int> operands) => Operations.Add(Expr.Call(function, Read(operands)));

    public Expr Read(int slot) => Operations.ConstantAt(slot) ?? Expr.Variable(slot);

    public Expr[] Read(ReadOnlySpan<int> slots) => Array.ConvertAll(slots.ToArray(), Read);

    /// <summary>The nodes that some slots are computed from.</summary>
    public int[] InputsOf(IEnumerable<int> slots)
    {
        bool[] needed = Operations.Upstream(slots);
        return [.. Enumerable.Range(0, Operations.FirstSlot).Where(node => needed[node])];
    }

    /// <summary>
    /// Whether a slot reads a discrete unknown, a comparison or the like. Only then can it be exactly zero over a whole region.
    /// </summary>
    public bool MayJump(int slot)
    {
        if (slot < Operations.FirstSlot)
        {
            return slot >= 0 && graph.Nodes[slot].Law is null or { IsDiscrete: true };
        }

        for (int next = Operations.FirstSlot + jumps.Count; next <= slot; next++)
        {
            var (op, first, second, third) = Operations[next];
            jumps.Add(op switch
            {
                Op.Constant => false,
                Op.Less or Op.LessOrEqual or Op.Equal or Op.Floor or Op.Min or Op.Max or Op.Abs or Op.Require or Op.Call => true,
                _ => MayJump(first) || MayJump(second) || MayJump(third),
            });
        }

        return jumps[slot - Operations.FirstSlot];
    }

    /// <summary>Bounds on a slot's value wherever the priors allow the unknowns to be.</summary>
    public ValueRange RangeOf(int slot)
    {
        if (slot < Operations.FirstSlot)
        {
            return inputRanges.TryGetValue(slot, out var known) ? known : inputRanges[slot] = ValueRange.Of(graph.Nodes[slot]);
        }

        for (int next = Operations.FirstSlot + ranges.Count; next <= slot; next++)
        {
            var (op, first, second, _) = Operations[next];
            ranges.Add(Operations.ConstantAt(next) is { } value ? new(value, value)
                : op is Op.Call or Op.Variable ? ValueRange.Of(Operations.FunctionAt(next))
                : ValueRange.Of(op, RangeOf(first), RangeOf(second < 0 ? first : second)));
        }

        return ranges[slot - Operations.FirstSlot];
    }
}
