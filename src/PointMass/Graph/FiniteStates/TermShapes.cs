using System.Runtime.InteropServices;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Writes a term of the marginal density as one expression, so that terms of one shape can share a routine and run in its vector
/// lanes. Operations that many terms share stay slots. That is decided for all operations of one form together, since chance
/// coincidences among covariates would otherwise give every term a shape of its own.
/// </summary>
internal sealed class TermShapes
{
    private const int MostUsesCounted = 8, LargestTerm = 300;
    private const double LeastUsesToShare = 2.5;
    private const int InputForm = 0, ConstantForm = 1, CallForm = 2;

    private readonly OperationGraph operations;
    private readonly int[] forms;
    private readonly bool[] isShared;
    private readonly Dictionary<int, Expr> written = [];

    public TermShapes(WeightGraph weights, IReadOnlyCollection<int> terms)
    {
        operations = weights.Operations;
        forms = new int[operations.SlotCount];
        byte[] uses = CountUses(terms);
        var numbers = new Dictionary<Operation, int>();
        List<(long Slots, long Uses)> totals = [default, default, default];
        for (int slot = operations.FirstSlot; slot < forms.Length; slot++)
        {
            if (uses[slot] == 0 || operations[slot].Op is Op.Constant or Op.Call)
            {
                forms[slot] = operations[slot].Op == Op.Constant ? ConstantForm : CallForm;
                continue;
            }

            var (op, first, second, third) = InOrder(slot);
            var form = new Operation(op, forms[first], second < 0 ? -1 : forms[second], third < 0 ? -1 : forms[third]);
            if (numbers.TryAdd(form, totals.Count))
            {
                totals.Add(default);
            }

            ref var total = ref CollectionsMarshal.AsSpan(totals)[forms[slot] = numbers[form]];
            total = (total.Slots + 1, total.Uses + uses[slot]);
        }

        isShared = [.. totals.Select(total => total.Uses >= LeastUsesToShare * total.Slots)];
    }

    /// <summary>Terms of different forms have different shapes.</summary>
    public int FormOf(int term) => forms[term];

    /// <summary>Null if it is too long.</summary>
    /// <param name="term">The term's slot.</param>
    /// <param name="read">Gives what stands for an input or a shared slot.</param>
    public Expr? TryWrite(int term, Func<int, Expr> read)
    {
        written.Clear();
        int room = LargestTerm;
        var expr = Write(term);
        return room < 0 ? null : expr;

        Expr Write(int slot)
        {
            if (written.TryGetValue(slot, out var known))
            {
                return known;
            }

            if (isShared[forms[slot]] || --room < 0)
            {
                return written[slot] = operations.ConstantAt(slot) ?? read(slot);
            }

            var (op, first, second, third) = InOrder(slot);
            return written[slot] = second < 0 ? Expr.Apply(op, Write(first))
                : third < 0 ? Expr.Apply(op, Write(first), Write(second))
                : Expr.Apply(op, Write(first), Write(second), Write(third));
        }
    }

    /// <summary>The graph orders the operands of a sum or a product by their slots, which differs between like terms.</summary>
    private Operation InOrder(int slot) =>
        operations[slot] is { Op: Op.Add or Op.Multiply } both && forms[both.First] > forms[both.Second]
            ? new Operation(both.Op, both.Second, both.First)
            : operations[slot];

    /// <summary>By slot: how many terms need it, up to a limit.</summary>
    private byte[] CountUses(IEnumerable<int> terms)
    {
        var (uses, lastUsers, open) = (new byte[forms.Length], new int[forms.Length], new Stack<int>());
        Span<int> room = stackalloc int[3];
        foreach (int term in terms)
        {
            for (open.Push(term); open.TryPop(out int slot);)
            {
                if (slot >= operations.FirstSlot && lastUsers[slot] != term && uses[slot] < MostUsesCounted)
                {
                    lastUsers[slot] = term;
                    uses[slot]++;
                    foreach (int operand in operations.OperandsOf(slot, room))
                    {
                        open.Push(operand);
                    }
                }
            }
        }

        return uses;
    }
}
