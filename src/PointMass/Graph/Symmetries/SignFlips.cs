using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Finds the sets of unknowns whose signs can flip together with no change in the likelihood, such as a factor and its loadings.
/// Each real unknown has a bit for whether it flips, and each expression a <em>parity</em>: the bits whose sum, modulo 2, says
/// whether it flips too. Sums and laws make linear equations in the bits. Priors and bounds do not, so a flip may be only a near
/// symmetry, and a loading that is held positive stays as it is.
/// </summary>
internal sealed class SignFlips
{
    // A longer parity, or a larger expression, is taken not to flip.
    private const int MostBits = 8, LargestExpression = 20_000;

    private readonly NodeGraph graph;
    private readonly int[]?[] parities;

    // By bit: the lower bits whose sum it has been found to equal.
    private readonly Dictionary<int, int[]> solved = [];

    private SignFlips(NodeGraph graph) => (this.graph, parities) = (graph, new int[graph.Nodes.Length][]);

    /// <summary>
    /// One for each free bit that flips at least two variables, or that nothing blocks. The largest come first.
    /// </summary>
    public static IEnumerable<Symmetry> Of(FactorGraph factors)
    {
        var finder = new SignFlips(factors.Nodes);
        foreach (int node in factors.Nodes.Order.Where(node => factors.Rewriting.Informed[node]))
        {
            finder.Visit(node);
        }

        var ofSummed = factors.Rewriting.Gaussian?.Linear.States.SelectMany(state => finder.Reduced(finder.parities[state]!));
        HashSet<int> flipStates = [.. ofSummed ?? []];
        return
            from unknown in factors.Unknowns
            from bit in finder.Reduced(finder.parities[unknown.Slot] ?? [])
            group unknown by bit into flipped
            let free = flipped.Where(unknown => unknown is { Lower: < 0, Upper: > 0 }).ToArray()
            where free.Length > 1
                && (free.Length == flipped.Count() || finder.CountVariables(free) > 1 || flipStates.Contains(flipped.Key))
            orderby free.Length descending
            select new Symmetry(SwapsLabels: false) { Reflected = Array.ConvertAll(free, unknown => (unknown.Slot, 0.0)) };
    }

    private static int[] Sum(int[] a, int[] b) => a is [] ? b : b is [] ? a : [.. a.Except(b).Concat(b.Except(a)).Order()];

    /// <summary>A term that a fixed 0 leaves out, as it does in a triangular matrix of loadings.</summary>
    private static bool IsZero(Expr expr) => expr switch
    {
        { Op: Op.Multiply, Arguments: [var a, var b] } => IsZero(a) || IsZero(b),
        { Op: Op.Add, Arguments: [var a, var b] } => IsZero(a) && IsZero(b),
        _ => expr is { IsConstant: true, Value: 0 },
    };

    private int CountVariables(Unknown[] unknowns) =>
        unknowns.DistinctBy(unknown => graph.VariableOf(unknown.Slot).First).Count();

    private void Visit(int index)
    {
        var node = graph.Nodes[index];
        if (node.Law is not { } law)
        {
            parities[index] = ParityOf(node.Definition);
            return;
        }

        int[] own = parities[index] = node.Kind == NodeKind.Unknown && !law.IsDiscrete ? [index] : [];
        for (int i = 0; i < node.Arguments.Length; i++)
        {
            bool isCentre = i == 0 && law is NormalLaw or StudentLaw or LaplaceLaw or LogisticLaw;
            if (!node.Arguments[i].IsConstant)
            {
                Equate(ParityOf(node.Arguments[i]), isCentre ? own : []);
            }
        }
    }

    private int[] ParityOf(Expr expr)
    {
        if (expr.Size > LargestExpression)
        {
            expr.ForEachVariable(node => Equate(parities[node] ?? [], []));
            return [];
        }

        switch (expr.Op, expr.Arguments)
        {
            case (Op.Variable, _):
                return Reduced(parities[expr.Index] ?? []);
            case (Op.Add or Op.Subtract, [var a, var b]) when IsZero(a) || IsZero(b):
                return ParityOf(IsZero(a) ? b : a);
            case (Op.Negate, [var only]):
                return ParityOf(only);
            case (Op.Multiply or Op.Divide, [var a, var b]):
                return Sum(ParityOf(a), ParityOf(b)) is var sum && sum.Length <= MostBits ? sum : Equate(sum, []);
            case (Op.Add or Op.Subtract, [var a, var b]):
                return Equate(ParityOf(a), ParityOf(b));
            case (Op.Select, [var condition, var a, var b]):
                Equate(ParityOf(condition), []);
                return Equate(ParityOf(a), ParityOf(b));
            case (Op.Square or Op.Abs, [var only]):
                ParityOf(only);
                return [];
            case (Op.Power, [var a, { IsConstant: true, Value: var power }]) when double.IsInteger(power):
                return ParityOf(a) is var parity && double.IsOddInteger(power) ? parity : [];
            default:
                Array.ForEach(expr.Arguments, argument => Equate(ParityOf(argument), []));
                return [];
        }
    }

    /// <summary>Records that two parities are equal, and returns the second.</summary>
    private int[] Equate(int[] a, int[] b)
    {
        if (Reduced(Sum(a, b)) is [.. var lower, var highest])
        {
            solved[highest] = lower;
        }

        return b;
    }

    /// <summary>In bits that are still free.</summary>
    private int[] Reduced(int[] parity)
    {
        int[] result = [];
        foreach (int bit in parity)
        {
            result = Sum(result, solved.TryGetValue(bit, out int[]? equal) ? solved[bit] = Reduced(equal) : [bit]);
        }

        return result;
    }
}
