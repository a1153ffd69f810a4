using PointMass.Distributions;

namespace PointMass.Language;

/// <summary>The functions and laws that one model may name: the standard ones, and any that its author added.</summary>
internal sealed record Vocabulary
{
    public static Vocabulary Standard { get; } = new();

    public static Vocabulary Nimble { get; } = new() { IsNimble = true };

    public bool IsNimble { get; init; }

    /// <summary>The <c>nimbleFunction</c>s in the model's file. They come before any other meaning of their names.</summary>
    public WrittenFunctions Written { get; init; } = WrittenFunctions.None;

    public IEnumerable<string> FunctionNames => AddedFunctions.Keys.Concat(Written.Names).Concat(Functions.Names);

    public IEnumerable<string> LawNames => AddedLaws.Keys.Concat(Written.Names).Concat(Laws.Names);

    private Dictionary<string, FunctionEntry> AddedFunctions { get; init; } = [];

    private Dictionary<string, LawEntry> AddedLaws { get; init; } = [];

    private bool RoundsHalvesUp { get; init; }

    /// <summary>What the model meant to version 0.2, which read no <c>nimbleFunction</c> and rounded as JAGS does.</summary>
    public Vocabulary AsInVersion02() => this with { Written = WrittenFunctions.None, RoundsHalvesUp = true };

    public Vocabulary With(string name, FunctionEntry function) =>
        this with { AddedFunctions = new(AddedFunctions) { [name] = function } };

    public Vocabulary With(string name, LawEntry law) => this with { AddedLaws = new(AddedLaws) { [name] = law } };

    public FunctionEntry? Function(string name) => AddedFunctions.GetValueOrDefault(name)
        ?? (name == "round" && IsNimble && !RoundsHalvesUp ? NimbleFunctions.Find("nimRound") : Functions.Find(name));

    public LawEntry? Law(string name) => AddedLaws.GetValueOrDefault(name) ?? Laws.Find(name);

    /// <summary>The meaning that a name has in NIMBLE code, where that comes before the one that JAGS gives it.</summary>
    public RFunction? FunctionOfR(string name) => IsNimble && !AddedFunctions.ContainsKey(name) ? RFunction.Find(name) : null;

    /// <summary>The file's function of this name, unless C# code stands in for it.</summary>
    /// <exception cref="InputException">It cannot be inlined.</exception>
    public FunctionSyntax? WrittenFunction(string name) =>
        AddedFunctions.ContainsKey(name) || AddedLaws.ContainsKey(name) ? null : Written.Find(name);
}
