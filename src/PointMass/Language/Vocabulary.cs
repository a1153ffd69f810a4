using PointMass.Distributions;

namespace PointMass.Language;

/// <summary>The scalar functions and laws that one model may name: the standard ones, and any that its author added.</summary>
internal sealed class Vocabulary(
    IReadOnlyDictionary<string, FunctionEntry> functions, IReadOnlyDictionary<string, LawEntry> laws, bool isNimble)
{
    public static Vocabulary Standard { get; } = Plain(isNimble: false);

    public static Vocabulary Nimble { get; } = Plain(isNimble: true);

    public IEnumerable<string> FunctionNames => functions.Keys.Concat(Functions.Names);

    public IEnumerable<string> LawNames => laws.Keys.Concat(Laws.Names);

    public Vocabulary With(string name, FunctionEntry function) =>
        new(new Dictionary<string, FunctionEntry>(functions) { [name] = function }, laws, isNimble);

    public Vocabulary With(string name, LawEntry law) =>
        new(functions, new Dictionary<string, LawEntry>(laws) { [name] = law }, isNimble);

    public FunctionEntry? Function(string name) => functions.GetValueOrDefault(name) ?? Functions.Find(name);

    public LawEntry? Law(string name) => laws.GetValueOrDefault(name) ?? Laws.Find(name);

    /// <summary>The meaning that a name has in NIMBLE code, where that comes before the one that JAGS gives it.</summary>
    public RFunction? FunctionOfR(string name) => isNimble && !functions.ContainsKey(name) ? RFunction.Find(name) : null;

    private static Vocabulary Plain(bool isNimble) =>
        new(new Dictionary<string, FunctionEntry>(), new Dictionary<string, LawEntry>(), isNimble);
}
