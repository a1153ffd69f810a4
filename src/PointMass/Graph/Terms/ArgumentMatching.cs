using PointMass.Language;

namespace PointMass.Graph;

/// <summary>Matches arguments to parameters as R does: by name, then by the start of a name, then in order.</summary>
internal static class ArgumentMatching
{
    /// <summary>For each parameter, its argument or null.</summary>
    public static ExpressionSyntax?[] Match(CallSyntax call, string[] parameters, Func<int, bool> isRequired)
    {
        var matched = new ExpressionSyntax?[parameters.Length];
        string signature = $"{call.Name} takes the arguments ({string.Join(", ", parameters)})";
        var inTurn = call.Arguments.OrderBy(given => given.Name is null ? 2 : parameters.Contains(given.Name) ? 0 : 1);
        foreach (var (place, name, value) in inTurn)
        {
            int[] open = [.. Enumerable.Range(0, parameters.Length).Where(i => matched[i] is null && (parameters.Contains(name)
                ? parameters[i] == name
                : parameters[i].StartsWith(name ?? "", StringComparison.Ordinal)))];
            int slot = open.Length == 1 || (name is null && open.Length > 0) ? open[0]
                : throw place.Error($"{signature}, so {(name is null ? "this is one too many" : $"'{name}' has no place")}.");
            matched[slot] = value;
        }

        return parameters.Where((_, i) => matched[i] is null && isRequired(i)).FirstOrDefault() is { } absent
            ? throw call.Place.Error($"{signature}, but '{absent}' is missing.")
            : matched;
    }
}
