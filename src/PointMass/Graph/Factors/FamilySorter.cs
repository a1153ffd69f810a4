using System.Runtime.InteropServices;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Sorts expressions over slots into families by their shape.</summary>
internal sealed class FamilySorter
{
    // Smaller expressions are read as trees, which is quicker than looking for shared parts.
    private const int LargestTree = 96;

    private readonly List<Draft> drafts = [];
    private readonly Dictionary<int, List<Draft>> draftsByHash = [];
    private readonly List<ScalarFunction> functions = [];
    private readonly Dictionary<Expr, int> sharedParts = [];
    private readonly Dictionary<int, int> leafOfSlot = [];

    // The expression being read: its operations in prefix order, and its leaves' slots or constants.
    private readonly List<int> shape = [];
    private readonly List<double> fillings = [];

    private enum Mark
    {
        SharedPart = -1,
    }

    /// <summary>Files an expression, and returns its family's number and its instance's.</summary>
    public (int Family, int Instance) Add(int node, Expr expr)
    {
        shape.Clear();
        fillings.Clear();
        sharedParts.Clear();
        leafOfSlot.Clear();
        Read(expr, remember: expr.Size > LargestTree);

        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(shape)));
        var candidates = CollectionsMarshal.GetValueRefOrAddDefault(draftsByHash, hash.ToHashCode(), out _) ??= [];
        var draft = FindShape(candidates);
        if (draft is null)
        {
            draft = new Draft(drafts.Count, [.. shape], [], []);
            drafts.Add(draft);
            candidates.Add(draft);
        }

        draft.Nodes.Add(node);
        draft.Fillings.AddRange(fillings);
        return (draft.Number, draft.Nodes.Count - 1);
    }

    public Family[] ToFamilies() => [.. drafts.Select(Finish)];

    private static Expr WithoutIdleSteps(Op op, Expr[] arguments) => (op, arguments) switch
    {
        (Op.Add or Op.Subtract, [var kept, { IsConstant: true, Value: 0 }]) => kept,
        (Op.Add, [{ IsConstant: true, Value: 0 }, var kept]) => kept,
        (Op.Multiply or Op.Divide, [var kept, { IsConstant: true, Value: 1 }]) => kept,
        (Op.Multiply, [{ IsConstant: true, Value: 1 }, var kept]) => kept,
        _ => Expr.Apply(op, arguments),
    };

    private Draft? FindShape(List<Draft> candidates)
    {
        foreach (var candidate in candidates)
        {
            if (CollectionsMarshal.AsSpan(shape).SequenceEqual(candidate.Shape))
            {
                return candidate;
            }
        }

        return null;
    }

    private void Read(Expr expr, bool remember)
    {
        if (remember && expr.Arguments.Length > 0 && !sharedParts.TryAdd(expr, shape.Count))
        {
            shape.Add((int)Mark.SharedPart);
            shape.Add(sharedParts[expr]);
            return;
        }

        shape.Add((int)expr.Op);
        if (expr.Arguments.Length == 0)
        {
            bool isNew = expr.IsConstant || leafOfSlot.TryAdd(expr.Index, fillings.Count);
            shape.Add(isNew ? fillings.Count : leafOfSlot[expr.Index]);
            if (isNew)
            {
                fillings.Add(expr.Value);
            }

            return;
        }

        shape.Add(expr.Arguments.Length);
        if (expr.Function is { } function)
        {
            if (!functions.Contains(function))
            {
                functions.Add(function);
            }

            shape.Add(functions.IndexOf(function));
        }

        foreach (var argument in expr.Arguments)
        {
            Read(argument, remember);
        }
    }

    /// <summary>Rebuilds the shape, with the constants that all instances agree on written into it.</summary>
    private Family Finish(Draft draft)
    {
        int count = draft.Nodes.Count, width = draft.Fillings.Count / count, position = 0;
        var leaves = new List<Leaf>();
        var standIns = new Expr?[width];
        var parts = new Dictionary<int, Expr>();
        var template = Build();
        return new Family(template, [.. leaves], [.. draft.Nodes]);

        Expr Build()
        {
            int start = position, op = draft.Shape[position++], operand = draft.Shape[position++];
            if (op == (int)Mark.SharedPart)
            {
                return parts[operand];
            }

            if ((Op)op is Op.Constant or Op.Variable)
            {
                return standIns[operand] ??= StandIn(operand, isSlot: (Op)op == Op.Variable);
            }

            var function = (Op)op == Op.Call ? functions[draft.Shape[position++]] : null;
            var arguments = new Expr[operand];
            for (int i = 0; i < operand; i++)
            {
                arguments[i] = Build();
            }

            return parts[start] = function is null ? WithoutIdleSteps((Op)op, arguments) : Expr.Call(function, arguments);
        }

        Expr StandIn(int filling, bool isSlot)
        {
            var all = CollectionsMarshal.AsSpan(draft.Fillings);
            int alike = 1;
            while (alike < count && all[(alike * width) + filling].Equals(all[filling]))
            {
                alike++;
            }

            if (alike == count && !isSlot)
            {
                return all[filling];
            }

            var column = new double[alike == count ? 1 : count];
            for (int i = 0; i < column.Length; i++)
            {
                column[i] = all[(i * width) + filling];
            }

            int twin = isSlot ? -1 : leaves.FindIndex(leaf => leaf.Constants?.AsSpan().SequenceEqual(column) == true);
            if (twin < 0)
            {
                leaves.Add(isSlot ? new Leaf(Array.ConvertAll(column, slot => (int)slot), null) : new Leaf(null, column));
            }

            return Expr.Variable(twin < 0 ? leaves.Count - 1 : twin);
        }
    }

    private sealed record Draft(int Number, int[] Shape, List<int> Nodes, List<double> Fillings);
}
