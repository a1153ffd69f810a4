using PointMass.Distributions;

namespace PointMass.Language;

/// <summary>The scalar functions and laws that one model may name: the standard ones, and any that its author added.</summary>
internal sealed class Vocabulary(IReadOnlyDictionary<string, FunctionEntry> functions, IReadOnlyDictionary<string, LawEntry> laws)
{
    public static Vocabulary Standard { get; } = new(new Dictionary<string, FunctionEntry>(), new Dictionary<string, LawEntry>());

    public IEnumerable<string> FunctionNames => functions.Keys.Concat(Functions.Names);

    public IEnumerable<string> LawNames => laws.Keys.Concat(Laws.Names);

    public Vocabulary With(string name, FunctionEntry function) =>
        new(new Dictionary<string, FunctionEntry>(functions) { [name] = function }, laws);

    public Vocabulary With(string name, LawEntry law) => new(functions, new Dictionary<string, LawEntry>(laws) { [name] = law });

    public FunctionEntry? Function(string name) => functions.GetValueOrDefault(name) ?? Functions.Find(name);

    public LawEntry? Law(string name) => laws.GetValueOrDefault(name) ?? Laws.Find(name);
}
