using PointMass.Data;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>
/// Turns a model and its data into scalar nodes: binds names, lays out the loops, defines each node, and orders them.
/// </summary>
internal static class Unroller
{
    /// <exception cref="InputException">The model and the data do not make a directed acyclic graph within the
    /// limits.</exception>
    public static NodeGraph Unroll(ModelSyntax model, IDataSource data)
    {
        if (model.Data.Length > 0)
        {
            var names = new ModelNames(model.Data);
            data = new DataBlock(Unroll(model, model.Data, names, data), names.Definitions.Keys, data);
        }

        NodeGraph graph = Unroll(model, model.Model, new ModelNames(model.Model), data);
        if (model.LeftOut.Count == 0)
        {
            return graph;
        }

        // Only the graph tells which elements have a law. The others, such as a first value that is taken as given, stay.
        var edited = new EditedData(data);
        foreach (Variable variable in model.LeftOut.Select(graph.Find).OfType<Variable>())
        {
            edited.Forget(graph, variable);
        }

        return Unroll(model, model.Model, new ModelNames(model.Model), edited);
    }

    private static NodeGraph Unroll(ModelSyntax model, StatementSyntax[] block, ModelNames names, IDataSource data)
    {
        var symbols = new SymbolTable(names, data);
        var table = new NodeTable();
        var terms = new TermBinder(symbols, model.Vocabulary, table);
        var statements = new StatementBinder(symbols, model.Vocabulary, terms).Bind(block);
        var evaluation = new Evaluation(symbols, table, model.LooseRanges) { LargestWrittenOut = model.LargestWrittenOut };
        foreach (var declaration in model.Declarations)
        {
            if (symbols.Used(declaration.Name) is { } symbol)
            {
                Layout.Declare(declaration, symbol, Array.ConvertAll(declaration.Subscripts, terms.BindOptional), evaluation);
            }
        }

        var instances = Layout.Lay(statements, symbols, evaluation, model.Place);
        new Scheduler(instances, evaluation).Run();
        var (variables, nodes) = table.Finish();
        var graph = Ordered();
        LawArguments.Check(graph, model.IsFitted);
        WrittenLaw.RequirePartners(graph);
        graph = ObservedTotals.Solve(graph) ? Ordered() : graph;
        while (VectorCondition.Enforce(graph, table.Conditions))
        {
            graph = Ordered();
        }

        return graph;

        NodeGraph Ordered() =>
            new(variables, nodes, NodeOrder.Of(nodes, node => RelationOf(node).Place, CycleError))
            {
                Vectors = table.Vectors,
                LongVectors = table.LongVectors,
                ReadToTheirEnds = [.. names.Definitions.Keys.Where(name => symbols.Used(name) is { IsReadToItsEnd: true })],
            };

        Relation RelationOf(int node) => instances.RelationOf(table.OwnerOf(node));

        InputException CycleError(List<int> path)
        {
            var relations = path.ConvertAll(RelationOf);
            int gap = Enumerable.Range(0, path.Count).FirstOrDefault(i => relations[i].Symbol.Data is not null
                && nodes[path[i]].Kind == NodeKind.Unknown, -1);
            string cause = gap < 0 || path.Count == 1 ? ""
                : $"{table.NameOf(path[gap])} is missing in {relations[gap].Symbol.Data!.Source}, so it is an unknown, and ";
            string advice = cause.Length == 0 ? "" : " Use a value that was observed, or a constant, in its place.";
            return relations[0].Place.Error(cause + NodeOrder.DescribeCycle(path, table.NameOf) + advice);
        }
    }
}
