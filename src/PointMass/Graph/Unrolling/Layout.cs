using PointMass.Language;

namespace PointMass.Graph;

/// <summary>Runs the loops, finds how large each variable is, and which instance of which statement defines each node.</summary>
internal static class Layout
{
    /// <summary>Fixes the extents that <c>var</c> declares.</summary>
    public static void Declare(ReferenceSyntax declaration, Symbol symbol, Term?[] extents, Evaluation evaluation)
    {
        int[] dimensions = Array.ConvertAll(extents, term =>
            term?.Evaluate(evaluation) is { IsNumber: true, Number: >= 1 and <= Limits.Nodes } extent
                ? (int)evaluation.Whole(extent.Number, term.Place, "an extent")
                : throw declaration.Place.Error($"each extent of '{symbol.Name}' must be one number, from 1 to 20,000,000."));
        if (symbol.Dimensions is { } known && !Shape.Conform(known, dimensions))
        {
            throw declaration.Place.Error($"'{symbol.Name}' is declared as {Shape.Describe(dimensions)}, "
                + $"but it is {Shape.Describe(known)} in {symbol.Data?.Source ?? "another declaration"}.");
        }

        symbol.Dimensions = dimensions;
    }

    public static Instances Lay(Statement[] statements, SymbolTable symbols, Evaluation evaluation, Place model)
    {
        var instances = new Instances((int)Loop.Count(statements, evaluation));
        Loop.Run(statements, evaluation, relation =>
        {
            Measure(relation, instances, evaluation);
            instances.Add(relation, evaluation);
        });
        Allocate(symbols, evaluation.Nodes, model);
        for (int instance = 0; instance < instances.Count; instance++)
        {
            Claim(instance, instances, evaluation);
        }

        return instances;
    }

    private static void Measure(Relation relation, Instances instances, Evaluation evaluation)
    {
        var (symbol, target) = (relation.Symbol, relation.Target);
        if (symbol.Dimensions is not null)
        {
            // A column of one row is a scalar to a statement with no subscript.
            symbol.Dimensions = target.Rank == 0 && symbol.Data?.Values.Length == 1 ? [] : symbol.Dimensions;
            return;
        }

        if (symbol.ShapedBy >= 0)
        {
            throw DefinedTwice(symbol.Name, relation, instances.RelationOf(symbol.ShapedBy), evaluation);
        }

        if (symbol.Largest is null && target.IsWhole && relation is not ScalarRelation
            && (target.Rank == 0 || symbol.Relations.Count == 1))
        {
            symbol.ShapedBy = instances.Count;
            return;
        }

        symbol.Largest ??= new int[target.Rank];
        if (symbol.Largest.Length != target.Rank)
        {
            var other = symbol.Relations.First(earlier => earlier.InstanceCount > 0);
            throw evaluation.Error(
                relation.Place,
                $"'{symbol.Name}' is defined with {target.RankText} here, "
                    + $"but with {other.Target.Rank} on line {other.Place.Line}");
        }

        relation.Aim(evaluation);
        target.Stretch(symbol.Largest, evaluation);
    }

    private static void Allocate(SymbolTable symbols, NodeTable nodes, Place model)
    {
        double total = 0;
        foreach (var symbol in symbols.All)
        {
            symbol.Dimensions ??= symbol.Largest;
            if (symbol.Largest is { } largest && Array.IndexOf(largest, 0) >= 0)
            {
                throw PlaceOf(symbol).Error($"nothing says how large '{symbol.Name}' is. "
                    + "Write a range such as 1:K for its empty subscript, or declare it with var.");
            }

            total += Shape.Count(symbol.Dimensions ?? []);
            if (total > Limits.Nodes)
            {
                throw PlaceOf(symbol).Error($"'{symbol.Name}' makes the model too large: {Limits.NodesText}.");
            }
        }

        nodes.Reserve(total, model);
        foreach (var symbol in symbols.All.Where(symbol => symbol.Dimensions is not null))
        {
            nodes.Add(symbol, PlaceOf(symbol));
        }

        Place PlaceOf(Symbol symbol) => symbol.Relations is [var first, ..] ? first.Place : model;
    }

    private static void Claim(int instance, Instances instances, Evaluation evaluation)
    {
        var relation = instances.Enter(instance, evaluation);
        var (symbol, nodes) = (relation.Symbol, evaluation.Nodes);
        if (symbol.First < 0)
        {
            return;
        }

        relation.Aim(evaluation);
        int single = relation.Target.SingleOffset(evaluation);
        foreach (int offset in single >= 0 ? [single] : (ReadOnlySpan<int>)relation.Target.Offsets(evaluation))
        {
            if (nodes.OwnerOf(symbol.First + offset) is >= 0 and int owner)
            {
                throw DefinedTwice(symbol.NameOf(offset), relation, instances.RelationOf(owner), evaluation);
            }

            nodes.Own(symbol.First + offset, instance);
            relation.Claim(offset, evaluation);
        }
    }

    private static InputException DefinedTwice(string node, Relation second, Relation first, Evaluation evaluation) =>
        first == second
            ? evaluation.Error(
                second.Place,
                $"{node} is defined twice by this statement",
                "Give it a subscript for each loop around it, or move it out of the loop.")
            : evaluation.Error(
                second.Place,
                $"{node} is defined twice, here and on line {first.Place.Line}",
                (first is DeterministicRelation) == (second is DeterministicRelation) ? evaluation.RangeAdvice
                : "If it is meant to be data, compute it in a data { } block before the model.");
}
