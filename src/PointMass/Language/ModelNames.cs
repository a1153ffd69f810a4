namespace PointMass.Language;

/// <summary>How a list of statements uses each name.</summary>
internal sealed class ModelNames
{
    public ModelNames(IEnumerable<StatementSyntax> statements) => Visit(statements);

    /// <summary>The relations that define each variable.</summary>
    public OrderedDictionary<string, List<RelationSyntax>> Definitions { get; } = [];

    /// <summary>Every variable and counter.</summary>
    public HashSet<string> All { get; } = [];

    public HashSet<string> Counters { get; } = [];

    /// <summary>The variables whose values some other variable depends on.</summary>
    public HashSet<string> Parents { get; } = [];

    /// <summary>
    /// Whether a variable has a law and nothing else depends on it, so that it is of no use unless observed or predicted.
    /// </summary>
    public bool IsRandomLeaf(string name) =>
        !Parents.Contains(name) && Definitions.TryGetValue(name, out var relations)
            && relations.Exists(r => r is StochasticSyntax);

    private void Visit(IEnumerable<StatementSyntax> statements)
    {
        foreach (var statement in statements)
        {
            if (statement is LoopSyntax loop)
            {
                All.Add(loop.Counter);
                Counters.Add(loop.Counter);
                Visit(loop.Values, null);
                Visit(loop.Body);
                continue;
            }

            var relation = (RelationSyntax)statement;
            string name = relation.Target.Name;
            Definitions.TryAdd(name, []);
            Definitions[name].Add(relation);
            foreach (var part in relation.Parts)
            {
                Visit(part, name);
            }
        }
    }

    /// <param name="expression">What to look through.</param>
    /// <param name="child">The variable that depends on its value, if any.</param>
    private void Visit(ExpressionSyntax expression, string? child)
    {
        if (expression is ReferenceSyntax reference)
        {
            All.Add(reference.Name);
            if (child is not null && child != reference.Name)
            {
                Parents.Add(reference.Name);
            }
        }

        foreach (var part in expression.Parts)
        {
            Visit(part, expression is CallSyntax { Name: "length" or "dim" } ? null : child);
        }
    }
}
