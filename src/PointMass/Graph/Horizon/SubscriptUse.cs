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
    /// <summary>Whether the array is plain data, which may reach far beyond the times that the model takes.</summary>
    public bool IsCovariate { get; init; }

    public static List<SubscriptUse> In(ModelSyntax model, NodeGraph graph)
    {
        List<SubscriptUse> uses = [];
        Visit([.. model.Data, .. model.Model], []);
        return uses;

        void Visit(StatementSyntax[] statements, LoopSyntax[] around)
        {
            foreach (var statement in statements)
            {
                if (statement is LoopSyntax inner)
                {
                    Visit(inner.Body, [.. around, inner]);
                }

                var expressions = statement is LoopSyntax { Values: var range }
                    ? range.Descendants()
                    : ((RelationSyntax)statement).Parts.SelectMany(part => part.Descendants());
                uses.AddRange(
                    from reference in expressions.OfType<ReferenceSyntax>()
                    from subscript in reference.Subscripts.Index()
                    let followed = Array.FindLast(around, loop => Shift.Of(subscript.Item, loop.Counter) is not null)
                    where followed is not null
                    let variable = graph.Find(reference.Name)
                    select new SubscriptUse(reference.Name, subscript.Index, followed, subscript.Item is OperatorSyntax,
                        variable?.Dimensions.ElementAtOrDefault(subscript.Index) ?? 0)
                    {
                        IsCovariate = variable is not null && variable.Nodes.All(node => graph.Nodes[node].Origin is null),
                    });
            }
        }
    }
}
