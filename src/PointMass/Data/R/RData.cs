namespace PointMass.Data;

/// <summary>Reads an R dump or a WinBUGS list.</summary>
internal static class RData
{
    /// <exception cref="InputException">The text is neither.</exception>
    public static void Read(string text, string path, DataCatalog catalog)
    {
        var syntax = new RSyntax(text, path);

        // In order, as R would, so that a value may mention an earlier one. A failure waits until its name is used.
        Dictionary<string, DataEntry> earlier = [];
        long size = 0;
        foreach (var (name, term) in syntax.ParseStatements())
        {
            if (MembersOf(term) is { } members)
            {
                var context = name is null ? RValues.Setting.BareList : RValues.Setting.AssignedList;
                foreach (var member in members)
                {
                    Define(member.Name, member.Value, context);
                }
            }
            else
            {
                Define(name, term, RValues.Setting.Assignment);
            }
        }

        void Define(string? name, RTerm term, RValues.Setting context)
        {
            if (name is null)
            {
                throw syntax.Refuse(term.Position, "this value has no name. Write NAME <- VALUE, or list(NAME = VALUE, ...).");
            }

            DataEntry entry;
            try
            {
                var values = new RValues(syntax, name, other => earlier.GetValueOrDefault(other)?.Read()) { Context = context };
                var array = values.Evaluate(term);
                size += array.Values.Length;
                entry = DataEntry.Of(array);
            }
            catch (InputException refusal)
            {
                entry = DataEntry.Unusable(name, path, refusal.Message);
            }

            Sheet.RequireWithinLimit(size, path);
            catalog.Add(earlier[name] = entry);
        }
    }

    // A data frame is dumped as a structure round a list.
    private static IReadOnlyList<RArgument>? MembersOf(RTerm term) => term switch
    {
        RCall { Function: "list" or "data.frame" } list => list.Arguments,
        RCall { Function: "structure", Arguments: [var first, ..] } => MembersOf(first.Value),
        _ => null,
    };
}
