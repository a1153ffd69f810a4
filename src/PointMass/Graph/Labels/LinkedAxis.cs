using PointMass.Language;

namespace PointMass.Graph;

/// <summary>How far a subscript lies from the counter that it follows: some terms added, and some taken away.</summary>
internal sealed record Shift(ExpressionSyntax[] Added, ExpressionSyntax[] Taken)
{
    public static Shift None { get; } = new([], []);

    /// <summary>Null if the subscript does not step with the counter.</summary>
    public static Shift? Of(ExpressionSyntax? subscript, string counter) => subscript switch
    {
        ReferenceSyntax reference when reference.Name == counter => None,
        OperatorSyntax { Symbol: "+", Operands: [var a, var b] } => Of(a, counter)?.Plus(b) ?? Of(b, counter)?.Plus(a),
        OperatorSyntax { Symbol: "-", Operands: [var a, var b] } => Of(a, counter)?.Minus(b),
        _ => null,
    };

    /// <param name="constant">Gives the value of a name or a call, or NaN.</param>
    /// <returns>NaN unless every term is a constant.</returns>
    public double Value(Func<ExpressionSyntax, double> constant)
    {
        return Added.Sum(Evaluate) - Taken.Sum(Evaluate);

        double Evaluate(ExpressionSyntax term) => term switch
        {
            NumberSyntax number => number.Value,
            OperatorSyntax { Symbol: "+", Operands: [var a, var b] } => Evaluate(a) + Evaluate(b),
            OperatorSyntax { Symbol: "-", Operands: [var a, var b] } => Evaluate(a) - Evaluate(b),
            OperatorSyntax { Symbol: "*", Operands: [var a, var b] } => Evaluate(a) * Evaluate(b),
            _ => constant(term),
        };
    }

    public Shift Plus(ExpressionSyntax term) => this with { Added = [.. Added, term] };

    public Shift Minus(ExpressionSyntax term) => this with { Taken = [.. Taken, term] };
}

/// <summary>A statement that goes along two axes together.</summary>
/// <param name="To">The other axis.</param>
/// <param name="Here">The shifts with which it reads this axis.</param>
/// <param name="There">Those with which it reads the other.</param>
internal sealed record AxisLink(LinkedAxis To, List<Shift> Here, List<Shift> There);

/// <summary>One axis of one of a model's arrays, or the values of an array that serves as subscripts.</summary>
/// <param name="name">The array.</param>
/// <param name="axis">The axis, counted from 0, or <see cref="Values"/>.</param>
internal sealed class LinkedAxis(string name, int axis)
{
    public const int Values = -1;

    private HashSet<LinkedAxis>? family;

    public string Name => name;

    public int Axis => axis;

    public List<AxisLink> Links { get; } = [];

    /// <summary>The arrays from which subscripts along it are computed, as <c>row</c> is in <c>x[row[i] + 1]</c>.</summary>
    public HashSet<string> Indices { get; } = [];

    /// <summary>Itself, and every axis that a chain of links leads to.</summary>
    public HashSet<LinkedAxis> Family
    {
        get
        {
            if (family is null)
            {
                family = [this];
                for (var open = new Stack<LinkedAxis>(family); open.TryPop(out LinkedAxis? next);)
                {
                    next.family = family;
                    next.Links.ConvertAll(link => link.To).FindAll(family.Add).ForEach(open.Push);
                }
            }

            return family;
        }
    }
}
