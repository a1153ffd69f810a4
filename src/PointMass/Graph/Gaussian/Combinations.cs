using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>A number times a slot of a <see cref="WeightGraph"/>. Kept apart, the data in it make no operations.</summary>
internal readonly record struct Multiple(double Factor, int Slot);

/// <summary>A linear function of some variables, which are named by their nodes and are in rising order.</summary>
internal sealed record Combination(Multiple Offset, (int Node, Multiple Slope)[] Terms);

/// <summary>
/// Writes linear expressions as combinations of the states. Their coefficients are merged operations, so that the steps of a
/// series share theirs.
/// </summary>
internal sealed class Combinations(LinearStates states, WeightGraph weights)
{
    // A recursion's combination may grow by this many terms before its node becomes a variable of its own.
    private const int MostGrowth = 6, WorthRemembering = 16;

    private readonly Dictionary<int, Combination> ofNodes = [];
    private readonly Dictionary<Expr, Combination> ofParts = [];

    /// <summary>The nodes of recursions that are variables, each with the combination that it must equal.</summary>
    public List<(int Node, Combination Value)> Defined { get; } = [];

    /// <summary>The terms made so far, which is a measure of the work.</summary>
    public long Count { get; private set; }

    public Multiple Fixed(double number) => new(number, weights.One);

    /// <summary>Call for each linear deterministic node in turn, before anything that reads it.</summary>
    public void Define(int node)
    {
        var (definition, origin) = (states.Graph.Nodes[node].Definition, states.Graph.Nodes[node].Origin!);
        ofNodes[node] = Of(definition);
        if (states.Graph.Recursions.Contains(origin)
            && ofNodes[node].Terms.Length > MostGrowth + definition.Variables().Count(states.Reads))
        {
            Defined.Add((node, ofNodes[node]));
            ofNodes.Remove(node);
        }
    }

    /// <summary>For an expression that reads no state.</summary>
    public Multiple Number(Expr expr) => (expr.Op, expr.Arguments) switch
    {
        (Op.Multiply, [{ IsConstant: true } factor, var rest]) => Times(Fixed(factor.Value), Number(rest)),
        (Op.Multiply, [var rest, { IsConstant: true } factor]) => Times(Fixed(factor.Value), Number(rest)),
        (Op.Divide, [var rest, { IsConstant: true } divisor]) => Times(Fixed(1 / divisor.Value), Number(rest)),
        _ => expr.IsConstant ? Fixed(expr.Value) : At(weights.Operations.Add(expr)),
    };

    public Combination Of(Expr expr)
    {
        if (expr.Op == Op.Variable && states.Reads(expr.Index))
        {
            return ofNodes.GetValueOrDefault(expr.Index) ?? new(Fixed(0), [(expr.Index, Fixed(1))]);
        }

        if (!states.Reads(expr))
        {
            return new(Number(expr), []);
        }

        if (expr.Size <= WorthRemembering || !ofParts.TryGetValue(expr, out var found))
        {
            var (first, last) = (expr.Arguments[0], expr.Arguments[^1]);
            found = expr.Op switch
            {
                Op.Add => Plus(Of(first), Of(last)),
                Op.Subtract => Plus(Of(first), Times(Of(last), Fixed(-1))),
                Op.Negate => Times(Of(first), Fixed(-1)),
                Op.Divide => Times(Of(first), Number(1 / last)),
                _ => states.Reads(first) ? Times(Of(first), Number(last)) : Times(Of(last), Number(first)),
            };
            if (expr.Size > WorthRemembering)
            {
                ofParts[expr] = found;
            }
        }

        return found;
    }

    public Multiple Times(Multiple a, Multiple b) => a.Factor == 0 || b.Factor == 0 ? Fixed(0) : new(
        a.Factor * b.Factor, a.Slot == weights.One ? b.Slot : b.Slot == weights.One ? a.Slot : weights.Times(a.Slot, b.Slot));

    public Combination Times(Combination a, Multiple b)
    {
        Count += a.Terms.Length;
        return new(Times(a.Offset, b), b.Factor == 0 ? [] : Array.ConvertAll(a.Terms, term => (term.Node, Times(term.Slope, b))));
    }

    public Multiple Plus(Multiple a, Multiple b) =>
        a.Factor == 0 ? b
        : b.Factor == 0 ? a
        : a.Slot == b.Slot ? a with { Factor = a.Factor + b.Factor }
        : Math.Abs(a.Factor) == Math.Abs(b.Factor)
            ? At(weights.Apply(a.Factor == b.Factor ? Op.Add : Op.Subtract, a.Slot, b.Slot), a.Factor)
        : At(weights.Plus(SlotOf(a), SlotOf(b)));

    /// <summary>As a tree, so that no long chain of operations waits on itself.</summary>
    public static T Sum<T>(ReadOnlySpan<T> terms, Func<T, T, T> plus) =>
        terms.Length == 1 ? terms[0] : plus(Sum(terms[..(terms.Length / 2)], plus), Sum(terms[(terms.Length / 2)..], plus));

    public Combination Plus(Combination a, Combination b)
    {
        var terms = new List<(int Node, Multiple Slope)>(a.Terms.Length + b.Terms.Length);
        for (int i = 0, j = 0; i < a.Terms.Length || j < b.Terms.Length; Count++)
        {
            int order = i == a.Terms.Length ? 1 : j == b.Terms.Length ? -1 : a.Terms[i].Node - b.Terms[j].Node;
            var term = order < 0 ? a.Terms[i++] : order > 0 ? b.Terms[j++]
                : (a.Terms[i].Node, Plus(a.Terms[i++].Slope, b.Terms[j++].Slope));
            if (term.Item2.Factor != 0)
            {
                terms.Add(term);
            }
        }

        return new(Plus(a.Offset, b.Offset), [.. terms]);
    }

    public int SlotOf(Multiple number) => weights.Times(weights.Constant(number.Factor), number.Slot);

    private Multiple At(int slot, double factor = 1) =>
        weights.Operations.ConstantAt(slot) is { } number ? Fixed(factor * number) : new(factor, slot);
}
