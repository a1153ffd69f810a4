using System.Runtime.InteropServices;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>A state, an operation that depends on states, or a factor.</summary>
internal struct RowItem
{
    /// <summary><see cref="Op.Variable"/> for a state, and <see cref="Op.Possible"/> with a callee for a factor.</summary>
    public Op Op;

    /// <summary>The function of a call, or the law of a factor.</summary>
    public object? Callee;

    /// <summary>The node of a state or a factor, else -1.</summary>
    public int Node;

    public int FirstOperand, OperandCount;

    /// <summary>The first and the last of the states that it depends on, by their place in the row.</summary>
    public int FirstState, LastState;

    public readonly bool IsState => Op == Op.Variable;

    public readonly bool IsFactor => Node >= 0 && !IsState;
}

/// <summary>
/// One row's factors as a list of operations on its states, each after its operands. Whatever depends on no state goes to the
/// weight graph. An operand is a slot there, or the complement of an item's place here. One instance reads row after row.
/// </summary>
internal sealed class RowProgram(NodeGraph graph, WeightGraph weights)
{
    private const int WorthRemembering = 64;

    private readonly List<RowItem> items = [];
    private readonly List<int> operands = [], pending = [];
    private readonly Dictionary<Operation, int> operandOfOperation = [];
    private readonly Dictionary<Expr, int> operandOfPart = [];

    // By node: its operand if it is an item of its row, else 0.
    private readonly int[] itemOfNode = new int[graph.Nodes.Length];

    /// <summary>The nodes of the states, in the row's order.</summary>
    public List<int> States { get; } = [];

    public ReadOnlySpan<RowItem> Items => CollectionsMarshal.AsSpan(items);

    public ReadOnlySpan<int> OperandsOf(in RowItem item) =>
        CollectionsMarshal.AsSpan(operands).Slice(item.FirstOperand, item.OperandCount);

    public void Read(ReadOnlySpan<int> row)
    {
        items.Clear();
        operands.Clear();
        operandOfOperation.Clear();
        operandOfPart.Clear();
        States.Clear();
        foreach (int index in row)
        {
            ref readonly var node = ref graph.Nodes[index];
            if (node.Kind == NodeKind.Deterministic)
            {
                itemOfNode[index] = Read(node.Definition);
                continue;
            }

            if (node.Kind == NodeKind.Unknown)
            {
                itemOfNode[index] = ~items.Count;
                items.Add(new RowItem { Op = Op.Variable, Node = index, FirstState = States.Count, LastState = States.Count });
                States.Add(index);
            }

            pending.Add(node.Kind == NodeKind.Unknown ? itemOfNode[index] : weights.Constant(node.Value));
            foreach (var argument in node.Arguments)
            {
                pending.Add(Read(argument));
            }

            Append(Op.Possible, node.Law, index, from: 0);
            pending.Clear();
        }
    }

    private int Read(Expr expr)
    {
        var arguments = expr.Arguments;
        if (arguments.Length == 0)
        {
            return expr.IsConstant ? weights.Constant(expr.Value)
                : itemOfNode[expr.Index] < 0 ? itemOfNode[expr.Index]
                : weights.SlotOf(expr.Index);
        }

        if (expr.Size > WorthRemembering && operandOfPart.TryGetValue(expr, out int operand))
        {
            return operand;
        }

        int from = pending.Count;
        bool readsState = false;
        foreach (var argument in arguments)
        {
            pending.Add(Read(argument));
            readsState |= pending[^1] < 0;
        }

        operand = Combine(expr, from, readsState);
        pending.RemoveRange(from, arguments.Length);
        return expr.Size > WorthRemembering ? operandOfPart[expr] = operand : operand;
    }

    private int Combine(Expr expr, int from, bool readsState)
    {
        var read = CollectionsMarshal.AsSpan(pending)[from..];
        if (expr.Function is { } function)
        {
            return readsState ? Append(Op.Call, function, -1, from) : weights.Call(function, read);
        }

        var operation = new Operation(expr.Op, read[0], read.Length > 1 ? read[1] : -1, read.Length > 2 ? read[2] : -1);
        return !readsState ? weights.Operations.Add(operation)
            : operandOfOperation.TryGetValue(operation, out int known) ? known
            : operandOfOperation[operation] = Append(expr.Op, null, -1, from);
    }

    /// <summary>Adds an item whose operands are the pending ones from a place on.</summary>
    private int Append(Op op, object? callee, int node, int from)
    {
        var item =
            new RowItem { Op = op, Callee = callee, Node = node, FirstOperand = operands.Count, FirstState = int.MaxValue };
        foreach (int operand in CollectionsMarshal.AsSpan(pending)[from..])
        {
            operands.Add(operand);
            item.OperandCount++;
            if (operand < 0)
            {
                item.FirstState = Math.Min(item.FirstState, Items[~operand].FirstState);
                item.LastState = Math.Max(item.LastState, Items[~operand].LastState);
            }
        }

        items.Add(item);
        return ~(items.Count - 1);
    }
}
