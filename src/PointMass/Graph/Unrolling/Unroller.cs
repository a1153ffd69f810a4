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
            var relations = names.Definitions.Values.SelectMany(definitions => definitions);
            if (relations.FirstOrDefault(relation => relation is StochasticSyntax) is { } draw)
            {
                throw draw.Place.Error(
                    "'~' in a data block is not supported. Make the data with 'pointmass simulate', then fit them.");
            }

            data = new DataBlock(Unroll(model, model.Data, names, data), names.Definitions.Keys, data);
        }

        return Unroll(model, model.Model, new ModelNames(model.Model), data);
    }

    private static NodeGraph Unroll(ModelSyntax model, StatementSyntax[] block, ModelNames names, IDataSource data)
    {
        var symbols = new SymbolTable(names, data);
        var terms = new TermBinder(symbols, model.Vocabulary);
        var statements = new StatementBinder(symbols, model.Vocabulary, terms).Bind(block);
        var table = new NodeTable();
        var evaluation = new Evaluation(symbols, table, model.LooseRanges);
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
        int[] order = NodeOrder.Of(nodes, table.NameOf, node => instances.RelationOf(table.OwnerOf(node)).Place);
        return new NodeGraph(variables, nodes, order) { Vectors = table.Vectors };
    }
}
