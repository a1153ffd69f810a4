using System.Runtime.InteropServices;

namespace PointMass.Symbolic;

/// <summary>One operation on slots. A constant, call, bulk or fused operation has its number in a side list in First.</summary>
internal readonly record struct Operation(Op Op, int First, int Second = -1, int Third = -1);

/// <summary>
/// Scalar operations that each write a slot of their own, with equal operations merged. Slots below the first are inputs, and
/// an operation reads only lower slots than its own. One thread adds to it; after <see cref="Finish"/> it is immutable.
/// </summary>
/// <param name="firstSlot">The number of input slots.</param>
/// <param name="slotOfVariable">What a variable of an added expression stands for, if not the slot of its own number.</param>
internal sealed class OperationGraph(int firstSlot, Func<int, int>? slotOfVariable = null)
{
    // Below this size, reading a part again is cheaper than remembering it.
    private const int WorthRemembering = 16;

    // To list more than one in this many operations, a sweep over all of them is quicker than a search.
    private const int ShareToSweep = 200;

    private readonly List<Operation> operations = [];
    private readonly List<double> constants = [];
    private readonly List<(ScalarFunction Function, int[] Arguments)> calls = [];
    private readonly List<IBulkOperation> bulks = [];
    private readonly List<IFusedOperation> fused = [];
    private readonly Dictionary<int, List<(int Number, int Slot)>> results = [];
    private Dictionary<Operation, int> slotOfOperation = [];
    private Dictionary<long, int> slotOfConstant = [];
    private Dictionary<Expr, int> slotOfPart = [];
    private Dictionary<int, List<int>> callsByHash = [];
    private int[] firstReaders = [], readers = [];

    public int FirstSlot => firstSlot;

    public int SlotCount => firstSlot + operations.Count;

    /// <summary>The slots of all operations but the constants, in the order in which to compute them.</summary>
    public int[] All => [.. Enumerable.Range(firstSlot, operations.Count).Where(slot => this[slot].Op != Op.Constant)];

    public Operation this[int slot] => operations[slot - firstSlot];

    /// <summary>Adds whatever operations of an expression are new, and returns the slot of its value.</summary>
    public int Add(Expr expr)
    {
        if (expr.Arguments.Length == 0)
        {
            return expr.IsConstant ? AddConstant(expr.Value) : slotOfVariable?.Invoke(expr.Index) ?? expr.Index;
        }

        bool remember = expr.Size > WorthRemembering;
        if (remember && slotOfPart.TryGetValue(expr, out int known))
        {
            return known;
        }

        var arguments = expr.Arguments;
        int slot = expr.Function is { } function
            ? AddCall(function, Array.ConvertAll(arguments, Add))
            : Add(new Operation(
                expr.Op, Add(arguments[0]), arguments.Length > 1
                    ? Add(arguments[1]) : -1, arguments.Length > 2 ? Add(arguments[2]) : -1));
        if (remember)
        {
            slotOfPart[expr] = slot;
        }

        return slot;
    }

    /// <summary>Returns the slot of its value.</summary>
    public int Add(IBulkOperation bulk)
    {
        bulks.Add(bulk);
        return Append(new Operation(Op.Variable, bulks.Count - 1));
    }

    /// <summary>
    /// Adds an expression, and returns what reads its value: a variable, or a constant if that is what it came to.
    /// </summary>
    public Expr Store(Expr expr) => Reference(Add(expr));

    /// <summary>The same operations in the same slots. Nothing can be added to the copy.</summary>
    public OperationGraph Copy()
    {
        var copy = new OperationGraph(firstSlot) { slotOfOperation = null!, slotOfConstant = null! };
        copy.operations.AddRange(operations);
        copy.constants.AddRange(constants);
        copy.calls.AddRange(calls);
        copy.bulks.AddRange(bulks);
        copy.fused.AddRange(fused);
        foreach (var (call, slots) in results)
        {
            copy.results[call] = slots;
        }

        return copy;
    }

    /// <summary>Drops the operations that some slots do not need, and finishes the graph.</summary>
    public void KeepOnly(IEnumerable<int> slots)
    {
        bool[] isNeeded = Upstream(slots);
        for (int slot = firstSlot; slot < SlotCount; slot++)
        {
            if (!isNeeded[slot] && this[slot].Op != Op.Constant)
            {
                Drop(slot);
            }
        }

        Finish();
    }

    /// <summary>Puts an operation of the same value in a slot.</summary>
    public void Replace(int slot, IFusedOperation operation)
    {
        fused.Add(operation);
        operations[slot - firstSlot] = new Operation(Op.Fused, fused.Count - 1);
    }

    /// <summary>Turns an operation that nothing reads into the constant NaN.</summary>
    public void Drop(int slot)
    {
        if (constants is not [.., double.NaN])
        {
            constants.Add(double.NaN);
        }

        operations[slot - firstSlot] = new Operation(Op.Constant, constants.Count - 1);
    }

    /// <summary>Ends the adding, and indexes which operations read each slot.</summary>
    public void Finish()
    {
        (slotOfOperation, slotOfConstant, slotOfPart, callsByHash) = (null!, null!, null!, null!);
        if (operations.Count == 0)
        {
            return;
        }

        // A counting sort of (operand, operation) by operand.
        firstReaders = new int[SlotCount + 2];
        ForEachRead((operand, _) => firstReaders[operand + 2]++);
        for (int i = 2; i < firstReaders.Length; i++)
        {
            firstReaders[i] += firstReaders[i - 1];
        }

        readers = new int[firstReaders[^1]];
        ForEachRead((operand, slot) => readers[firstReaders[operand + 1]++] = slot);
    }

    /// <summary>Null unless the slot holds a constant.</summary>
    public double? ConstantAt(int slot) =>
        slot >= firstSlot && this[slot] is { Op: Op.Constant } constant ? constants[constant.First] : null;

    /// <summary>Null unless the slot holds a bulk operation.</summary>
    public IBulkOperation? BulkAt(int slot) => this[slot] is { Op: Op.Variable } bulk ? bulks[bulk.First] : null;

    public IFusedOperation? FusedAt(int slot) => this[slot] is { Op: Op.Fused } own ? fused[own.First] : null;

    public ScalarFunction? FunctionAt(int slot) => this[slot] is { Op: Op.Call } call ? calls[call.First].Function : null;

    /// <summary>Whether an operation gives one number from its operands, so that it can be copied into other code.</summary>
    public bool IsScalar(int slot) => BulkAt(slot) is null && FunctionAt(slot) is not { IsStored: true };

    /// <summary>The slots that a call reads. The array is the graph's own.</summary>
    public int[] ArgumentsOf(int call) => calls[this[call].First].Arguments;

    /// <summary>The results of the call of a <see cref="MatrixFunction"/> that have slots.</summary>
    public List<(int Number, int Slot)> ResultsOf(int call) => results.GetValueOrDefault(call) ?? [];

    /// <summary>
    /// The slots that an operation reads. Those of a plain one are written to <paramref name="room"/>, of length 3.
    /// </summary>
    public ReadOnlySpan<int> OperandsOf(int slot, Span<int> room)
    {
        var (op, first, second, third) = this[slot];
        (room[0], room[1], room[2]) = (first, second, third);
        return op switch
        {
            Op.Constant => [],
            Op.Call => calls[first].Arguments,
            Op.Variable => bulks[first].Inputs,
            Op.Fused => fused[first].Operands,
            _ => room[..(second < 0 ? 1 : third < 0 ? 2 : 3)],
        };
    }

    /// <summary>The one operation of a slot, other than a bulk one, as an expression over the slots that it reads.</summary>
    public Expr DefinitionOf(int slot)
    {
        if (FusedAt(slot) is { } own)
        {
            return own.Definition.Substitute(Reference);
        }

        var operands = Array.ConvertAll(OperandsOf(slot, stackalloc int[3]).ToArray(), Reference);
        return ConstantAt(slot)
            ?? (FunctionAt(slot) is { } function ? Expr.Call(function, operands) : Expr.Apply(this[slot].Op, operands));
    }

    /// <summary>Writes the constants into their slots. The other slots are left to a program.</summary>
    public void WriteConstants(Span<double> values)
    {
        for (int slot = firstSlot; slot < SlotCount; slot++)
        {
            values[slot] = ConstantAt(slot) ?? double.NaN;
        }
    }

    /// <summary>Whether any operation reads the slot.</summary>
    public bool DependOn(int slot) => !ReadersOf(slot).IsEmpty;

    /// <summary>The operations that change with any of the slots, in the order in which to compute them.</summary>
    public int[] Downstream(IEnumerable<int> slots) => Downstream(slots, operations.Count / ShareToSweep) ?? Sweep(slots);

    /// <summary>The same, or null if there are more than <paramref name="most"/>.</summary>
    public int[]? Downstream(IEnumerable<int> slots, int most)
    {
        var reached = new HashSet<int>();
        var open = new Stack<int>(slots.Where(DependOn));
        while (reached.Count <= most && open.TryPop(out int slot))
        {
            foreach (int reader in ReadersOf(slot))
            {
                if (reached.Add(reader))
                {
                    open.Push(reader);
                }
            }
        }

        int[] sorted = [.. reached];
        Array.Sort(sorted);
        return sorted.Length <= most ? sorted : null;
    }

    /// <summary>By slot: whether it is one of the given ones, or is needed to compute them.</summary>
    public bool[] Upstream(IEnumerable<int> slots)
    {
        var needed = new bool[SlotCount];
        foreach (int slot in slots)
        {
            needed[slot] = true;
        }

        Span<int> room = stackalloc int[3];
        for (int slot = needed.Length - 1; slot >= firstSlot; slot--)
        {
            foreach (int operand in needed[slot] ? OperandsOf(slot, room) : [])
            {
                needed[operand] = true;
            }
        }

        return needed;
    }

    /// <summary>The inputs that a slot depends on, which may be itself.</summary>
    public IEnumerable<int> SourcesOf(int slot)
    {
        var (reached, open) = (new HashSet<int> { slot }, new Stack<int>([slot]));
        Span<int> room = stackalloc int[3];
        while (open.TryPop(out int next))
        {
            foreach (int operand in next < firstSlot ? [] : OperandsOf(next, room))
            {
                if (reached.Add(operand))
                {
                    open.Push(operand);
                }
            }
        }

        return reached.Where(source => source < firstSlot);
    }

    private int[] Sweep(IEnumerable<int> slots)
    {
        var (isReached, found) = (new bool[SlotCount], new List<int>());
        foreach (int slot in slots)
        {
            MarkReaders(slot);
        }

        for (int slot = firstSlot; slot < isReached.Length; slot++)
        {
            if (isReached[slot])
            {
                found.Add(slot);
                MarkReaders(slot);
            }
        }

        return [.. found];

        void MarkReaders(int slot)
        {
            foreach (int reader in ReadersOf(slot))
            {
                isReached[reader] = true;
            }
        }
    }

    private ReadOnlySpan<int> ReadersOf(int slot) =>
        readers.Length == 0 ? [] : readers.AsSpan(firstReaders[slot], firstReaders[slot + 1] - firstReaders[slot]);

    private Expr Reference(int slot) => ConstantAt(slot) ?? Expr.Variable(slot);

    private void ForEachRead(Action<int, int> visit)
    {
        Span<int> room = stackalloc int[3];
        for (int slot = firstSlot; slot < SlotCount; slot++)
        {
            foreach (int operand in OperandsOf(slot, room))
            {
                visit(operand, slot);
            }
        }
    }

    /// <summary>Adds a plain operation on slots unless it is there already, and returns the slot of its value.</summary>
    public int Add(Operation operation)
    {
        if (Simplify(operation) is { } simpler)
        {
            return simpler;
        }

        if (operation.Op is Op.Add or Op.Multiply && operation.First > operation.Second)
        {
            operation = new Operation(operation.Op, operation.Second, operation.First);
        }

        return slotOfOperation.TryGetValue(operation, out int slot) ? slot : slotOfOperation[operation] = Append(operation);
    }

    /// <summary>
    /// The slot that already holds the result, if constants decide it. As in JAGS, zero times anything is zero.
    /// </summary>
    private int? Simplify(Operation operation)
    {
        var (op, first, second, third) = operation;
        double? a = ConstantAt(first), b = second < 0 ? 0 : ConstantAt(second), c = third < 0 ? 0 : ConstantAt(third);
        return (op, a, b) switch
        {
            (_, { } x, { } y) when c is { } z => AddConstant(Arithmetic.Apply(op, x, y, z)),
            (Op.Add or Op.Subtract, _, 0) or (Op.Multiply or Op.Divide, _, 1) or (Op.Multiply, 0, _) => first,
            (Op.Add, 0, _) or (Op.Multiply, 1, _) or (Op.Multiply, _, 0) => second,
            (Op.Select, { } condition, _) => condition != 0 ? second : third,
            (Op.Select, _, _) when second == third => second,
            _ => null,
        };
    }

    public int AddConstant(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value);
        if (!slotOfConstant.TryGetValue(bits, out int slot))
        {
            constants.Add(value);
            slotOfConstant[bits] = slot = Append(new Operation(Op.Constant, constants.Count - 1));
        }

        return slot;
    }

    private int AddCall(ScalarFunction function, int[] arguments)
    {
        var hash = default(HashCode);
        hash.Add(function);
        hash.AddBytes(MemoryMarshal.AsBytes(arguments.AsSpan()));
        var alike = CollectionsMarshal.GetValueRefOrAddDefault(callsByHash, hash.ToHashCode(), out _) ??= [];
        int known =
            alike.FindIndex(slot => FunctionAt(slot) == function && calls[this[slot].First].Arguments.SequenceEqual(arguments));
        if (known >= 0)
        {
            return alike[known];
        }

        calls.Add((function, arguments));
        alike.Add(Append(new Operation(Op.Call, calls.Count - 1)));
        return alike[^1];
    }

    private int Append(Operation operation)
    {
        operations.Add(operation);
        if (operation.Op == Op.Result)
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(results, operation.First, out _) ??= [])
                .Add(((int)ConstantAt(operation.Second)!, SlotCount - 1));
        }

        return SlotCount - 1;
    }
}
