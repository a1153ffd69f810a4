using System.Text.RegularExpressions;

namespace PointMass.Language;

/// <summary>
/// The <c>nimbleFunction</c>s in a file. Each is read only when the model uses it, since a script may hold others, such as
/// samplers. Thread-safe.
/// </summary>
internal sealed class WrittenFunctions
{
    private const string Definition =
        @"(?m)^[ \t\uFEFF]*(?<name>\p{L}[\w.]*)\s*(?:<-|=)\s*(?:nimble::)?(?<call>nimble(?:Function|Rcall|ExternalCall))\s*\(";

    private const string Registration = @"(?m)^[ \t]*(?:nimble::)?(?<call>registerDistributions)\s*\(";

    private readonly Dictionary<string, Lazy<FunctionSyntax>> byName = [];
    private readonly List<Range> stretches = [];
    private readonly List<ModelText> registrations = [];

    private WrittenFunctions()
    {
    }

    public static WrittenFunctions None { get; } = new();

    public IEnumerable<string> Names => byName.Keys;

    public static WrittenFunctions In(SourceFile file, bool areBuiltIn = false)
    {
        string text = file.Text;
        if (!Array.Exists(["nimbleFunction", "nimbleRcall", "nimbleExternalCall"], text.Contains))
        {
            return None;
        }

        var found = new WrittenFunctions();
        found.registrations.AddRange(found.Calls(text, Registration).Select(call => call.Code));
        foreach (var copies in found.Calls(text, Definition).GroupBy(call => call.Name, call => call.Code))
        {
            found.byName[copies.Key] = new(() =>
                FunctionParser.Parse(copies.Key, new Lexer(file, Only(copies, file))) with
                {
                    IsBuiltIn = areBuiltIn,
                    Traits = found.TraitsOf(copies.Key, file),
                });
        }

        return found;
    }

    public bool Has(string name) => byName.ContainsKey(name);

    /// <exception cref="InputException">It cannot be inlined.</exception>
    public FunctionSyntax? Find(string name) => byName.GetValueOrDefault(name)?.Value;

    /// <summary>The file's text with spaces in place of the functions, so that what is left can be read as a model.</summary>
    public string BlankedOut(string text) => stretches.Count == 0 ? text : string.Create(text.Length, text, (blanked, whole) =>
    {
        whole.CopyTo(blanked);
        foreach (var stretch in stretches)
        {
            blanked[stretch].Fill(' ');
        }
    });

    private static ModelText Only(IGrouping<string, ModelText> copies, SourceFile file) =>
        copies.DistinctBy(copy => copy.Text[copy.Start..copy.End]).Take(2).ToList() is [var first, var second]
            ? throw new Place(file, second.Start).Error(
                $"'{copies.Key}' is defined twice, here and on line {new Place(file, first.Start).Line}. Remove one of the two.")
            : copies.First();

    /// <summary>The calls that a pattern finds, but not those inside an earlier one.</summary>
    private IEnumerable<(string Name, ModelText Code)> Calls(string text, string pattern)
    {
        var regex = new Regex(pattern);
        for (var match = regex.Match(text); match.Success;)
        {
            int end = ModelLocator.EndOfBrackets(text, match.Index + match.Length - 1);
            stretches.Add(match.Index..end);
            yield return (match.Groups["name"].Value, new(text, match.Groups["call"].Index, end, false) { IsRunCode = true });
            match = regex.Match(text, end);
        }
    }

    /// <summary>Reads <c>name = list(discrete = TRUE, range = c(0, Inf), ...)</c> in each registration.</summary>
    private LawTraits TraitsOf(string name, SourceFile file)
    {
        var traits = new LawTraits();
        foreach (var registration in registrations)
        {
            var call = (CallSyntax)new ExpressionParser(new Lexer(file, registration)).Expression();
            var settings = call.Descendants().OfType<CallSyntax>().SelectMany(list => list.Arguments)
                .Where(entry => entry.Name == name).Select(entry => entry.Value).OfType<CallSyntax>();
            foreach (var (place, setting, value) in settings.SelectMany(list => list.Arguments))
            {
                traits = (setting, value) switch
                {
                    ("discrete", ReferenceSyntax { Name: "TRUE" or "T" or "FALSE" or "F" } flag) =>
                        traits with { IsDiscrete = flag.Name[0] == 'T' },
                    ("range", CallSyntax { Name: "c", Arguments: [var lower, var upper] })
                        when NumberOf(lower.Value) < NumberOf(upper.Value) =>
                        traits with { Lower = NumberOf(lower.Value), Upper = NumberOf(upper.Value) },
                    ("discrete" or "range", _) => throw place.Error("write discrete = TRUE or FALSE, and range = c(0, Inf) "
                        + "or the like, with plain numbers. The script is not run."),
                    _ => traits,
                };
            }
        }

        return traits;
    }

    private static double NumberOf(ExpressionSyntax syntax) => syntax switch
    {
        NumberSyntax number => number.Value,
        ReferenceSyntax { Name: "Inf" } => double.PositiveInfinity,
        OperatorSyntax { Symbol: "-", Operands: [var operand] } => -NumberOf(operand),
        _ => double.NaN,
    };
}
