using PointMass.Data;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>Says how to join a model to a file whose column of observations has another name.</summary>
internal static class ColumnHint
{
    /// <summary>The error, with advice added to its first line; or null if some observations reached the model.</summary>
    public static InputException? AddTo(InputException error, ModelSyntax model, DataCatalog data)
    {
        ModelNames names = new(model.Model), prepared = new(model.Data);
        bool IsGiven(string name) => data.Names.Contains(name, StringComparer.OrdinalIgnoreCase);
        string[] random = [.. names.Definitions.Where(named => named.Value.Exists(relation => relation is StochasticSyntax))
            .Select(named => named.Key)];
        if (random.Any(IsGiven))
        {
            return null;
        }

        string[] measured = [.. Measured([.. model.Data, .. model.Model]).Distinct().Where(name => !IsGiven(name)
            && !prepared.Definitions.ContainsKey(name) && (random.Contains(name) || !names.Definitions.ContainsKey(name)))];
        string[] wanted = measured.Length > 0 ? measured
            : [.. random.Where(name => names.IsRandomLeaf(name) && !prepared.Definitions.ContainsKey(name))];
        if (wanted is not [var name])
        {
            return null;
        }

        string[] spare = [.. Candidates(data).Where(column => !names.All.Contains(column) && !prepared.All.Contains(column))];
        string advice = spare switch
        {
            [] => "",
            [var only] when DataName.IsValid(only) =>
                $" If {Quotation.Of(only)} is the model's '{name}', add --set {name}={only}.",
            [var only] => $" If {Quotation.Of(only)} is the model's '{name}', add --set \"{name}={only}\".",
            _ => $" To say which of them is '{name}', add --set {name}=COLUMN.",
        };
        if (data.Tables is [{ Layout.HeaderLine: { } line } table] && (spare is [] || line > 1 || table.Columns is [_]))
        {
            advice += $" The names were read from {table.Source}:{line}.";
        }

        int end = error.Message.IndexOfAny(['\r', '\n']);
        return new InputException(error.Message.Insert(end < 0 ? error.Message.Length : end, advice), error);
    }

    // The names whose size the model asks for, as in length(y).
    private static IEnumerable<string> Measured(StatementSyntax[] statements) => statements.SelectMany(statement =>
        statement is LoopSyntax loop
            ? Measured(loop.Values).Concat(Measured(loop.Body))
            : ((RelationSyntax)statement).Parts.SelectMany(Measured));

    private static IEnumerable<string> Measured(ExpressionSyntax expression) =>
        from call in expression.Descendants().OfType<CallSyntax>()
        where call.Name is "length" or "dim"
        from reference in call.Parts.OfType<ReferenceSyntax>()
        select reference.Name;

    // Series of numbers that are neither times nor labels.
    private static IEnumerable<string> Candidates(DataCatalog data) =>
        data.Tables
            .SelectMany(table => table.Columns.Except(table.Times?.Columns ?? []))
            .Where(column => column is { Name: not "", Codes: null } && !column.IsText()
                && column.TryNumbers()?.All(double.IsNaN) != true)
            .Select(column => column.Name)
            .Concat(data.Arrays.Where(entry => entry.TryRead()?.Values.Length > 1).Select(entry => entry.Name))
            .Where(name => !TimeHeading.Is(name) && !TimeHeading.IsIdentifier(name));
}
