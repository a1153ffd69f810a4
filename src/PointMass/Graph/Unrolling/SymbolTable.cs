using PointMass.Data;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>The variables of one block, each bound to its data if it has any. Those that it defines come first.</summary>
internal sealed class SymbolTable
{
    private readonly OrderedDictionary<string, Symbol> symbols = [];
    private readonly ModelNames names;
    private readonly IDataSource data;
    private readonly HashSet<string> dataNames;

    public SymbolTable(ModelNames names, IDataSource data)
    {
        (this.names, this.data, dataNames) = (names, data, [.. data.Names]);
        foreach (string name in names.Definitions.Keys)
        {
            symbols.Add(name, new Symbol(name, FindData(name)));
        }
    }

    public IEnumerable<Symbol> All => symbols.Values;

    public bool Defines(string name) => names.Definitions.ContainsKey(name);

    /// <inheritdoc cref="ModelNames.IsRandomLeaf"/>
    public bool IsRandomLeaf(string name) => names.IsRandomLeaf(name);

    /// <summary>The variable of this name if the block has used it so far.</summary>
    public Symbol? Used(string name) => symbols.GetValueOrDefault(name);

    public Symbol? Find(ReferenceSyntax reference)
    {
        if (!symbols.TryGetValue(reference.Name, out var symbol) && FindData(reference.Name) is { } array)
        {
            symbols.Add(reference.Name, symbol = new Symbol(reference.Name, array));
        }

        // A table of one column serves as a vector, and a vector of one as a scalar.
        int rank = reference.Subscripts.Length;
        if (symbol?.Dimensions is { } dimensions && rank > 0 && dimensions.Length > rank
            && Shape.Squeeze(dimensions).Length == rank)
        {
            symbol.Dimensions = Shape.Squeeze(dimensions);
        }

        return symbol;
    }

    public InputException Unknown(ReferenceSyntax reference)
    {
        string name = reference.Name;
        string? near = NearName.Find(name, dataNames.Concat(names.Definitions.Keys).Except(names.Counters));
        string guess = name == "pi" ? " BUGS has no constants: add pi <- 3.141592653589793."
            : names.Counters.Contains(name) ? " It is a counter only inside its own loop."
            : near is null ? ""
            : $" Did you mean '{near}'{(dataNames.Contains(near) ? " in the data" : "")}?";
        string remedy = reference.Subscripts.Length > 0
            ? Listing()
            : $" A constant can be given with --set {name}=VALUE, and the number of rows of a column y is length(y).";
        return reference.Place.Error($"'{name}' is neither defined in the model nor given in the data.{guess}{remedy}");
    }

    /// <summary>A sentence on what the data offer in place of <paramref name="name"/>.</summary>
    public string DataAdvice(string name) =>
        NearName.Find(name, dataNames.Except(names.All)) is { } near
            ? $" The data have '{near}': is that it, misspelt?"
            : Listing();

    private string Listing() =>
        dataNames.Count == 0
            ? ""
            : $" The data have {string.Join(", ", dataNames.Take(12))}{(dataNames.Count > 12 ? ", ..." : ".")}";

    /// <summary>
    /// Readers match headers in any case, but BUGS tells N from n. So a header in another case does not bind to a name if the
    /// model has a use for that very header, or if it would turn a state such as x into data from a column X.
    /// </summary>
    private DataArray? FindData(string name)
    {
        if (!dataNames.Contains(name)
            && dataNames.FirstOrDefault(other => other.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } header
            && (names.All.Contains(header) || (Defines(name) && !names.IsRandomLeaf(name))))
        {
            return null;
        }

        var array = data.Find(name);
        return array is { Values.Length: 0 } ? throw new InputException($"{array.Source}: '{name}' has no values.") : array;
    }
}
