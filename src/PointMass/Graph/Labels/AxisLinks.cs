using PointMass.Distributions;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>
/// Which axes a model takes place by place, read from its text alone. Two are linked if one statement runs along both: by a
/// loop's counter, or whole. A shared loop is not enough, since one loop often gives priors to unrelated vectors.
/// </summary>
internal sealed class AxisLinks
{
    private readonly OrderedDictionary<string, LinkedAxis> axes = [];
    private readonly Dictionary<string, int> ranks = [];
    private readonly Func<string, int> rankOf;
    private readonly Vocabulary vocabulary;

    /// <param name="model">The model.</param>
    /// <param name="rankOf">The number of axes of an array that the model never subscripts; 0 if it is not known.</param>
    public AxisLinks(ModelSyntax model, Func<string, int> rankOf)
    {
        (this.rankOf, vocabulary) = (rankOf, model.Vocabulary);
        List<Statement> statements = [];
        Collect([.. model.Data, .. model.Model], [], statements);
        foreach (ExpressionSyntax part in statements.SelectMany(statement => statement.Parts)
            .SelectMany(part => part.Descendants()))
        {
            if (part is ReferenceSyntax { Subscripts.Length: > 0 and int rank } reference)
            {
                ranks[reference.Name] = rank;
            }
            else if (part is CallSyntax call && IsOfDate(call))
            {
                Dates.UnionWith(call.Arguments.Take(1).Select(argument => DateIn(argument.Value)).OfType<string>());
            }
        }

        statements.ForEach(Link);
    }

    public IEnumerable<LinkedAxis> All => axes.Values;

    /// <summary>The arrays whose month, weekday or day of the year the model asks for.</summary>
    public HashSet<string> Dates { get; } = [];

    /// <summary>The name under which the values of a function of dates are linked.</summary>
    public static string NameOfCall(string function) => $"{function}()";

    public LinkedAxis this[string name, int axis]
    {
        get
        {
            string key = $"{name} {axis}";
            return axes.TryGetValue(key, out LinkedAxis? found) ? found : axes[key] = new LinkedAxis(name, axis);
        }
    }

    /// <summary>Whether the model subscripts with an array, or takes it for categories.</summary>
    public bool IsSubscript(string name) =>
        axes.ContainsKey($"{name} {LinkedAxis.Values}") && this[name, LinkedAxis.Values].Links is not [];

    private static string? DateIn(ExpressionSyntax argument) => argument switch
    {
        ReferenceSyntax reference => reference.Name,
        OperatorSyntax { Symbol: "+" or "-", Operands: [var first, _] } => DateIn(first),
        _ => null,
    };

    private static void Collect(StatementSyntax[] statements, LoopSyntax[] around, List<Statement> found)
    {
        foreach (StatementSyntax statement in statements)
        {
            if (statement is LoopSyntax loop)
            {
                Collect(loop.Body, [.. around, loop], found);
            }
            else
            {
                found.Add(new Statement((RelationSyntax)statement, around));
            }
        }
    }

    private static void Join(List<Use> uses)
    {
        var byAxis = uses.GroupBy(use => use.Axis, use => use.Shift).ToList();
        foreach (var one in byAxis)
        {
            one.Key.Links.AddRange(
                byAxis.Where(other => other != one).Select(other => new AxisLink(other.Key, [.. one], [.. other])));
        }
    }

    // The whole arrays of one expression go together axis by axis, if they have as many.
    private static void JoinWhole(List<Use[]> arrays)
    {
        foreach (var alike in arrays.GroupBy(free => free.Length))
        {
            for (int axis = 0; axis < alike.Key; axis++)
            {
                Join([.. alike.Select(free => free[axis])]);
            }
        }
    }

    private static Shift? Following(ExpressionSyntax? subscript, string counter) =>
        subscript is OperatorSyntax { Symbol: ":", Operands: [var from, var to] }
            ? Shift.Of(from, counter) is null ? null : Shift.Of(to, counter)
            : Shift.Of(subscript, counter);

    // A model may have a function of its own by that name.
    private bool IsOfDate(CallSyntax call) => Calendar.Names.Contains(call.Name) && !vocabulary.Written.Names.Contains(call.Name)
        && vocabulary.Function(call.Name) == Functions.Find(call.Name);

    private void Link(Statement statement)
    {
        var along = Array.ConvertAll(statement.Loops, _ => new List<Use>());
        foreach (ReferenceSyntax reference in statement.Parts.SelectMany(part => part.Descendants()).OfType<ReferenceSyntax>())
        {
            for (int axis = 0; axis < reference.Subscripts.Length; axis++)
            {
                ExpressionSyntax? subscript = reference.Subscripts[axis];
                int loop = Array.FindLastIndex(statement.Loops, around => Following(subscript, around.Counter) is not null);
                if (loop >= 0)
                {
                    along[loop].Add(new Use(this[reference.Name, axis], Following(subscript, statement.Loops[loop].Counter)!));
                }
                else if (subscript is not (null or OperatorSyntax { Symbol: ":" }))
                {
                    LinkIndex(this[reference.Name, axis], subscript, statement);
                }
            }
        }

        Array.ForEach(along, Join);
        RelationSyntax relation = statement.Relation;
        List<Use[]> whole = [.. Whole(relation.Target, statement)];
        if (relation is StochasticSyntax { Law: var law })
        {
            whole.AddRange(law.Parts.SelectMany(argument => Whole(argument, statement)));
            if (law.Name == "dcat")
            {
                whole.Add([new Use(this[relation.Target.Name, LinkedAxis.Values], Shift.None)]);
            }
            else if (law.Name is "dmnorm" or "dmnorm.vcov" or "dmt")
            {
                whole = [.. whole.SelectMany(free => free).Select(use => (Use[])[use])];
            }
        }
        else
        {
            whole.AddRange(Whole(((DeterministicSyntax)relation).Value, statement));
        }

        JoinWhole(whole);
    }

    private void LinkIndex(LinkedAxis axis, ExpressionSyntax subscript, Statement statement)
    {
        axis.Indices.UnionWith(subscript.Descendants().OfType<ReferenceSyntax>().Where(index => RankOf(index.Name, statement) > 0)
            .Select(index => index.Name));
        string? name = subscript switch
        {
            ReferenceSyntax index when RankOf(index.Name, statement) > 0 => index.Name,
            CallSyntax call when IsOfDate(call) => NameOfCall(call.Name),
            _ => null,
        };
        if (name is not null)
        {
            Join([new Use(axis, Shift.None), new Use(this[name, LinkedAxis.Values], Shift.None)]);
        }
    }

    /// <summary>The free axes of each array whose shape the expression's value has.</summary>
    private List<Use[]> Whole(ExpressionSyntax expression, Statement statement)
    {
        switch (expression)
        {
            case ReferenceSyntax reference:
                return FreeAxes(reference, statement) is [_, ..] free ? [free] : [];
            case OperatorSyntax { Symbol: "%*%", Operands: [var left, var right] }:
                List<Use[]> lefts = Whole(left, statement), rights = Whole(right, statement);
                Join([.. lefts.Select(axes => axes[^1]), .. rights.Select(axes => axes[0])]);
                return (lefts, rights) is ([var first, ..], [var second, ..]) ? [[.. first[..^1], .. second[1..]]] : [];
            case CallSyntax { Name: "t", Arguments: [var matrix] }:
                return Whole(matrix.Value, statement).ConvertAll(axes => Enumerable.Reverse(axes).ToArray());
            case CallSyntax call when call.Name != "inverse" && Functions.Find(call.Name) is null:
                List<List<Use[]>> arguments = [.. call.Parts.Select(argument => Whole(argument, statement))];
                (call.Name == "inprod" ? [[.. arguments.SelectMany(arrays => arrays)]] : arguments).ForEach(JoinWhole);
                return [];
            default:
                return expression is SubsetSyntax ? [] : [.. expression.Parts.SelectMany(part => Whole(part, statement))];
        }
    }

    private Use[] FreeAxes(ReferenceSyntax reference, Statement statement)
    {
        ExpressionSyntax?[] subscripts =
            reference.Subscripts is [] ? new ExpressionSyntax?[RankOf(reference.Name, statement)] : reference.Subscripts;
        List<Use> free = [];
        for (int axis = 0; axis < subscripts.Length; axis++)
        {
            ExpressionSyntax? subscript = subscripts[axis];
            if (subscript is null)
            {
                free.Add(new Use(this[reference.Name, axis], Shift.None));
            }
            else if (subscript is OperatorSyntax { Symbol: ":", Operands: [var from, _] }
                && !statement.Loops.Any(loop => Following(subscript, loop.Counter) is not null))
            {
                free.Add(new Use(this[reference.Name, axis], new Shift([from], [new NumberSyntax(from.Place, 1)])));
            }
        }

        return [.. free];
    }

    private int RankOf(string name, Statement statement) =>
        Array.Exists(statement.Loops, loop => loop.Counter == name) ? 0
        : ranks.TryGetValue(name, out int rank) ? rank
        : ranks[name] = rankOf(name);

    private sealed record Use(LinkedAxis Axis, Shift Shift);

    private sealed record Statement(RelationSyntax Relation, LoopSyntax[] Loops)
    {
        /// <summary>The end of a loop, as in <c>1:n[t]</c>, goes with all that is inside it.</summary>
        public IEnumerable<ExpressionSyntax> Parts => Relation.Parts.Concat(Loops.Select(loop => loop.Values));
    }
}
