using PointMass.Data;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Prediction;

/// <summary>Computes formulas at each posterior draw, as if the model had defined and monitored them.</summary>
internal static class Deriver
{
    /// <exception cref="InputException">A formula is wrong, or needs a draw that is missing.</exception>
    public static DerivedRows Plan(ModelSyntax model, BoundData data, IDraws draws, IReadOnlyList<string> formulas)
    {
        // A formula may use the name of an earlier one.
        List<Formula> all = [];
        foreach (string text in formulas)
        {
            all.Add(Parse(text, new([.. model.Data, .. model.Model, .. DefinitionsOf(all)])));
        }

        if (all.CountBy(formula => formula.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw new InputException($"{Quotation.Of(twice)} is asked for twice. Give each formula a name of its own.");
        }

        ModelSyntax longer = model with
        {
            Model = [.. model.Model, .. DefinitionsOf(all)],
            IsFitted = true,
        };
        NodeGraph graph = Unroller.Unroll(longer, data);
        ElementLabels labels = AxisInference.Infer(longer, graph, data);
        List<DerivedColumn> columns =
            [.. all.SelectMany(formula => ColumnsOf(formula, graph, labels)).DistinctBy(column => column.Name)];
        return new DerivedRows(graph, draws, columns, _ => false, seed: 0);
    }

    private static IEnumerable<DeterministicSyntax> DefinitionsOf(List<Formula> formulas) =>
        formulas.Select(formula => formula.Definition).OfType<DeterministicSyntax>();

    private static IEnumerable<DerivedColumn> ColumnsOf(Formula formula, NodeGraph graph, ElementLabels labels)
    {
        Variable variable = graph.Find(formula.Variable)
            ?? throw new InputException($"{Quotation.Of(formula.Name)} has no element in this fit.");
        foreach (int node in variable.Nodes.Where(node => graph.Nodes[node].Kind != NodeKind.Undefined))
        {
            // A part of an array keeps the names of its elements.
            int shown = formula is { IsNamed: false, Definition.Value: ReferenceSyntax }
                && graph.Nodes[node] is { Kind: NodeKind.Deterministic, Definition: { Op: Op.Variable } copy }
                    ? copy.Index
                    : node;
            Variable owner = graph.VariableOf(shown);
            var (time, label) = labels.Of(owner.Name, owner.SubscriptsOf(shown));
            DerivedColumn column = DerivedColumn.Of(graph, shown) with { Time = time, Label = label };
            yield return shown == node && variable.Dimensions is []
                ? column with { Name = formula.Name, Variable = formula.Name }
                : column;
        }
    }

    private static Formula Parse(string text, ModelNames names)
    {
        var lexer = new Lexer(new SourceFile("formula", text), new ModelText(text, 0, text.Length, IsBareBlock: false));
        Token? name = lexer.Peek().Kind == TokenKind.Name && (lexer.At("<-", 1) || lexer.At("=", 1)) ? lexer.Next() : null;
        if (name is { } given)
        {
            lexer.Next();
            if (names.All.Contains(given.Text))
            {
                throw given.Place.Error($"there is already a '{given.Text}'. Choose another name.");
            }
        }

        ExpressionSyntax value = new ExpressionParser(lexer).Expression();
        if (lexer.Peek().Kind != TokenKind.End)
        {
            throw lexer.Unexpected("an operator, or the end of the formula");
        }

        string[] known = [.. names.All.Except(names.Counters)];
        if (value.Descendants().OfType<ReferenceSyntax>()
            .FirstOrDefault(used => !known.Contains(used.Name) && used.Name is not ("TRUE" or "FALSE" or "Inf")) is { } stranger)
        {
            throw stranger.Place.Error($"the model has no variable '{stranger.Name}', and a run keeps only the data that its "
                + $"model uses.{NearName.Suggestion(stranger.Name, known)}");
        }

        // A variable by itself is taken as it is, since it may have holes, which no formula may read.
        if (name is null && value is ReferenceSyntax { Subscripts: [] } whole && known.Contains(whole.Name))
        {
            return new Formula(whole.Name, whole.Name, null, IsNamed: false);
        }

        string plain = string.Concat(text.Where(letter => !char.IsWhiteSpace(letter))), variable = name?.Text ?? $"({plain})";
        var definition = new DeterministicSyntax(new ReferenceSyntax(value.Place, variable, []), null, value);
        return new Formula(name?.Text ?? plain, variable, definition, name is not null);
    }

    /// <param name="Name">What the user calls it.</param>
    /// <param name="Variable">Its name in the graph.</param>
    /// <param name="Definition">The statement to add to the model; null if the model has it.</param>
    /// <param name="IsNamed">Whether the user gave it a name.</param>
    private sealed record Formula(string Name, string Variable, DeterministicSyntax? Definition, bool IsNamed);
}
