namespace PointMass.Language;

/// <summary>A model as written, before it meets any data.</summary>
/// <param name="Place">Where the model block starts.</param>
/// <param name="Declarations">The arrays that <c>var</c> lists; their subscripts are their extents.</param>
/// <param name="Data">The statements of the <c>data</c> block.</param>
/// <param name="Model">The statements of the <c>model</c> block.</param>
internal sealed record ModelSyntax(Place Place, ReferenceSyntax[] Declarations, StatementSyntax[] Data, StatementSyntax[] Model)
{
    public const int LargestForParticles = 40;

    /// <summary>
    /// Where a range is an operand without brackets, as in <c>1:n-1</c>, which seldom means what it was meant to.
    /// </summary>
    public IReadOnlyList<Place> LooseRanges { get; init; } = [];

    /// <summary>Whether a run already has draws of it, so that no check made since may refuse it.</summary>
    public bool IsFitted { get; init; }

    /// <summary>
    /// A matrix of up to this many rows is worked out in scalar expressions, which grids, particles and Gibbs moves can read.
    /// </summary>
    public int LargestWrittenOut { get; init; } = 8;

    /// <summary>
    /// The variables whose values in the data are passed over wherever they have a law, for draws from the prior.
    /// </summary>
    public IReadOnlyList<string> LeftOut { get; init; } = [];

    /// <summary>The functions and laws that the model may name.</summary>
    public Vocabulary Vocabulary { get; init; } = Vocabulary.Standard;

    /// <summary>Particle Gibbs must read every matrix that depends on the states, so it gets larger ones written out.</summary>
    public ModelSyntax For(SamplerOptions sampler) =>
        sampler is ParticleGibbsSampler ? this with { LargestWrittenOut = LargestForParticles } : this;
}

internal abstract record StatementSyntax(Place Place);

/// <summary>A <c>for</c> loop. Each branch of an <c>if</c> is also one, which runs once or never.</summary>
internal sealed record LoopSyntax(Place Place, string Counter, ExpressionSyntax Values, StatementSyntax[] Body)
    : StatementSyntax(Place)
{
    /// <summary>The counter of a branch, which no name can refer to.</summary>
    public const string NoCounter = "";

    /// <summary>The operator that turns a branch's condition into the values to run over.</summary>
    public const string Condition = "if";

    public static LoopSyntax Branch(Place place, ExpressionSyntax condition, StatementSyntax[] body) =>
        new(place, NoCounter, new OperatorSyntax(place, Condition, [condition]), body);
}

/// <summary>A statement that defines nodes.</summary>
internal abstract record RelationSyntax(ReferenceSyntax Target) : StatementSyntax(Target.Place)
{
    /// <summary>Its target and the expressions on its right side.</summary>
    public IEnumerable<ExpressionSyntax> Parts => this is StochasticSyntax stochastic
        ? new[] { Target, stochastic.Law, stochastic.Bounds?.Lower, stochastic.Bounds?.Upper }.OfType<ExpressionSyntax>()
        : [Target, ((DeterministicSyntax)this).Value];
}

/// <summary><c>link(target) &lt;- value</c>, where the link is optional.</summary>
internal sealed record DeterministicSyntax(ReferenceSyntax Target, Token? Link, ExpressionSyntax Value) : RelationSyntax(Target);

/// <summary><c>target ~ law(...) T(lower, upper)</c>, where the bounds are optional.</summary>
internal sealed record StochasticSyntax(ReferenceSyntax Target, CallSyntax Law, BoundsSyntax? Bounds) : RelationSyntax(Target);

/// <summary><c>T(lower, upper)</c>, or <c>I(lower, upper)</c> if <paramref name="IsInterval"/>.</summary>
internal sealed record BoundsSyntax(Place Place, bool IsInterval, ExpressionSyntax? Lower, ExpressionSyntax? Upper);

/// <summary>An expression. It knows its height so that the parser can refuse one too deep to walk.</summary>
internal abstract record ExpressionSyntax(Place Place, int Height)
{
    /// <summary>Its operands, arguments or subscripts.</summary>
    public IEnumerable<ExpressionSyntax> Parts => this switch
    {
        ReferenceSyntax reference => reference.Subscripts.OfType<ExpressionSyntax>(),
        SubsetSyntax subset => subset.Subscripts.OfType<ExpressionSyntax>().Prepend(subset.Array),
        OperatorSyntax operation => operation.Operands,
        CallSyntax call => call.Arguments.Select(argument => argument.Value),
        _ => [],
    };

    /// <summary>Itself and every expression inside it.</summary>
    public IEnumerable<ExpressionSyntax> Descendants() => Parts.SelectMany(part => part.Descendants()).Prepend(this);

    protected static int Above(IEnumerable<ExpressionSyntax?> parts) => 1 + (parts.Max(part => part?.Height) ?? 0);
}

internal sealed record NumberSyntax(Place Place, double Value) : ExpressionSyntax(Place, 1);

/// <summary>A name with its subscripts, if any. An empty subscript, as in <c>x[, 1]</c>, is null.</summary>
internal sealed record ReferenceSyntax(Place Place, string Name, ExpressionSyntax?[] Subscripts)
    : ExpressionSyntax(Place, Above(Subscripts));

/// <summary>Subscripts on a computed array, as in <c>(a %*% b)[1, 1]</c>.</summary>
internal sealed record SubsetSyntax(Place Place, ExpressionSyntax Array, ExpressionSyntax?[] Subscripts)
    : ExpressionSyntax(Place, Above([Array, .. Subscripts]));

/// <summary>An operator with one or two operands, placed at its symbol.</summary>
internal sealed record OperatorSyntax(Place Place, string Symbol, ExpressionSyntax[] Operands)
    : ExpressionSyntax(Place, Above(Operands))
{
    public bool IsBracketed { get; init; }
}

/// <summary>A function or a law with its arguments.</summary>
internal sealed record CallSyntax(Place Place, string Name, ArgumentSyntax[] Arguments)
    : ExpressionSyntax(Place, Above(Arguments.Select(argument => argument.Value)));

/// <summary>An argument, with its name if it is written as <c>sd = 2</c>.</summary>
internal sealed record ArgumentSyntax(Place Place, string? Name, ExpressionSyntax Value);
