namespace PointMass.Language;

/// <summary>The run code of a <c>nimbleFunction</c>.</summary>
internal sealed record FunctionSyntax(Place Place, string Name, ParameterSyntax[] Parameters, CodeSyntax[] Body)
{
    /// <summary>Whether it is one of <see cref="BuiltInFunctions"/>, whose text the user cannot see.</summary>
    public bool IsBuiltIn { get; init; }

    /// <summary>What <c>registerDistributions</c> says of it.</summary>
    public LawTraits Traits { get; init; } = new();
}

/// <summary>The values that a law gives.</summary>
internal sealed record LawTraits(
    bool IsDiscrete = false, double Lower = double.NegativeInfinity, double Upper = double.PositiveInfinity);

/// <summary>A parameter such as <c>x = integer(1)</c>. Its <paramref name="Rank"/> is null if it has no type.</summary>
internal sealed record ParameterSyntax(string Name, int? Rank, bool IsWhole, ExpressionSyntax? Default)
{
    public bool IsLogical { get; init; }
}

/// <summary>A statement of a function. Unlike those of a model, these run in order.</summary>
internal abstract record CodeSyntax(Place Place);

internal sealed record AssignmentSyntax(ReferenceSyntax Target, ExpressionSyntax Value) : CodeSyntax(Target.Place);

internal sealed record ForSyntax(Place Place, string Counter, ExpressionSyntax Values, CodeSyntax[] Body) : CodeSyntax(Place);

internal sealed record WhileSyntax(Place Place, ExpressionSyntax Condition, CodeSyntax[] Body) : CodeSyntax(Place);

internal sealed record IfSyntax(Place Place, ExpressionSyntax Condition, CodeSyntax[] Then, CodeSyntax[] Else)
    : CodeSyntax(Place);

/// <summary><c>return(value)</c>; or, if <paramref name="IsBare"/>, a value alone, which must come last.</summary>
internal sealed record ReturnSyntax(Place Place, ExpressionSyntax Value, bool IsBare) : CodeSyntax(Place);

internal sealed record StopSyntax(Place Place, string Message) : CodeSyntax(Place);
