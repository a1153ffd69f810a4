using PointMass.Distributions;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>Resolves the variables, links and laws of statements, and refuses by name those that are not supported.</summary>
internal sealed class StatementBinder(SymbolTable symbols, Vocabulary vocabulary, TermBinder terms)
{
    public Statement[] Bind(StatementSyntax[] statements)
    {
        string[] counters = [.. terms.Counters];
        return Array.ConvertAll(statements, statement =>
            statement is LoopSyntax loop ? Bind(loop, counters) : (Statement)Bind((RelationSyntax)statement, counters));
    }

    private Loop Bind(LoopSyntax loop, string[] counters)
    {
        var values = terms.BindLoop(loop.Values);
        terms.Counters.Add(loop.Counter);
        try
        {
            return new Loop(loop.Place, counters, values, Bind(loop.Body));
        }
        catch (InputException fault) when (loop.Counter == LoopSyntax.NoCounter)
        {
            return new Loop(loop.Place, counters, values, []) { Fault = fault };
        }
        finally
        {
            terms.Counters.RemoveAt(counters.Length);
        }
    }

    private Relation Bind(RelationSyntax syntax, string[] counters)
    {
        var (place, name, subscripts) = syntax.Target;
        if (terms.Counters.Contains(name))
        {
            throw place.Error($"'{name}' is a loop's counter here, so it cannot be defined. Rename one of the two.");
        }

        var left = new LeftSide(place, counters, symbols.Find(syntax.Target)!, terms.Select(place, name, subscripts));
        var relation = syntax is DeterministicSyntax deterministic
            ? Bind(deterministic, left)
            : Bind((StochasticSyntax)syntax, left);
        left.Symbol.Relations.Add(relation);
        return relation;
    }

    private DeterministicRelation Bind(DeterministicSyntax syntax, LeftSide left)
    {
        if (syntax.Value is CallSyntax call && vocabulary.Law(call.Name)?.Parameters.Count == call.Arguments.Length
            && vocabulary.Function(call.Name)?.Arity != call.Arguments.Length && vocabulary.FunctionOfR(call.Name) is null
            && ArrayFunctions.Find(call.Name) is null && vocabulary.WrittenFunction(call.Name) is null)
        {
            throw call.Place.Error($"{call.Name} is a law, so it takes '~' rather than '<-'.");
        }

        var value = terms.Bind(syntax.Value);
        if (syntax.Link is not { } link)
        {
            return new DeterministicRelation(left, value, vocabulary.IsNimble);
        }

        var inverse = Functions.InverseLink(link.Text) ?? throw link.Place.Error(
            $"'{link.Text}' is not a link function: those are {string.Join(", ", Functions.LinkNames)}. "
            + "Subscripts take square brackets.");
        return new DeterministicRelation(left, new ElementwiseTerm(link.Place, link.Text, inverse, [value]), vocabulary.IsNimble);
    }

    private Relation Bind(StochasticSyntax syntax, LeftSide left)
    {
        var (place, name, written) = syntax.Law;
        var (scalar, multivariate) = (vocabulary.Law(name), MultivariateLaws.Find(name));
        bool isStandard = scalar is not null || multivariate is not null || ObservableRelation.Names.Contains(name);
        if ((vocabulary.WrittenFunction(name) ?? (isStandard ? null : BuiltInFunctions.Find(name))) is { } function)
        {
            return syntax.Bounds is null
                ? new WrittenRelation(left, syntax.Law, function, terms, symbols.IsRandomLeaf(left.Symbol.Name))
                : throw syntax.Bounds.Place.Error($"truncating {name} is not supported. Put the bounds in its function.");
        }

        if (!isStandard)
        {
            throw place.Error($"the law '{name}' is not supported." + name switch
            {
                _ when vocabulary.Function(name) is not null => $" {name} is a function, so it takes '<-' rather than '~'.",
                _ => NearName.Suggestion(
                    name,
                    [.. vocabulary.LawNames, .. MultivariateLaws.Names, .. BuiltInFunctions.LawNames, "dsum", "dround"]),
            });
        }

        var arguments = Array.ConvertAll(written, argument => terms.Bind(argument.Value));
        if (scalar is not null)
        {
            var (lower, upper) = (terms.BindOptional(syntax.Bounds?.Lower), terms.BindOptional(syntax.Bounds?.Upper));
            return new ScalarRelation(left, syntax, scalar, [.. arguments, lower, upper]);
        }

        if (syntax.Bounds is { } bounds)
        {
            string what = multivariate is null ? name : $"the multivariate law {name}";
            throw bounds.Place.Error($"truncating {what} is not supported.");
        }

        return multivariate is null
            ? new ObservableRelation(left, syntax.Law, arguments)
            : new MultivariateRelation(left, syntax.Law, multivariate, arguments);
    }
}
