using PointMass.Language;

namespace PointMass.Graph;

/// <summary>A place where a loop's counter runs along an axis of an array.</summary>
/// <param name="Name">The array.</param>
/// <param name="Axis">The axis, counted from 0.</param>
/// <param name="Loop">The loop.</param>
/// <param name="IsShifted">Whether the subscript is such as <c>t - 1</c>.</param>
/// <param name="Extent">The axis's length, or 0 if the graph lacks the array.</param>
internal sealed record SubscriptUse(string Name, int Axis, LoopSyntax Loop, bool IsShifted, int Extent)
{
    public static List<SubscriptUse> In(ModelSyntax model, NodeGraph graph)
    {
        List<SubscriptUse> uses = [];
        Visit([.. model.Data, .. model.Model], []);
        return uses;

        void Visit(StatementSyntax[] statements, LoopSyntax[] around)
        {
            foreach (var statement in statements)
            {
                if (statement is LoopSyntax loop)
                {
                    Visit(loop.Body, [.. around, loop]);
                    continue;
                }

                var expressions = ((RelationSyntax)statement).Parts.SelectMany(part => part.Descendants());
                uses.AddRange(
                    from reference in expressions.OfType<ReferenceSyntax>()
                    from subscript in reference.Subscripts.Index()
                    let followed = Array.FindLast(around, loop => Follows(subscript.Item, loop.Counter))
                    where followed is not null
                    select new SubscriptUse(reference.Name, subscript.Index, followed, subscript.Item is OperatorSyntax,
                        graph.Find(reference.Name)?.Dimensions.ElementAtOrDefault(subscript.Index) ?? 0));
            }
        }
    }

    private static bool Follows(ExpressionSyntax? subscript, string counter) => subscript switch
    {
        ReferenceSyntax reference => reference.Name == counter,
        OperatorSyntax { Symbol: "+", Operands: [var a, var b] } => Follows(a, counter) || Follows(b, counter),
        OperatorSyntax { Symbol: "-", Operands: [var a, _] } => Follows(a, counter),
        _ => false,
    };
}
