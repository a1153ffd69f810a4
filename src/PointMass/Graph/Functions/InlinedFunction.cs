using PointMass.Language;

namespace PointMass.Graph;

/// <summary>A <c>nimbleFunction</c> with its names resolved. A call runs it on expressions, and so writes it out.</summary>
internal sealed class InlinedFunction
{
    private readonly Locals locals;
    private readonly TermBinder terms;
    private readonly Term?[] defaults;
    private readonly Step[] body;

    public InlinedFunction(FunctionSyntax syntax, FunctionLibrary library)
    {
        (Syntax, locals) = (syntax, new Locals(syntax));
        terms = library.BinderFor(syntax, locals);
        Array.ForEach(syntax.Parameters, parameter => locals.Declare(parameter.Name, parameter.IsLogical));
        defaults = Array.ConvertAll(syntax.Parameters, parameter => terms.BindOptional(parameter.Default));
        Declare(syntax.Body);
        body = Bind(syntax.Body);
    }

    public FunctionSyntax Syntax { get; }

    /// <param name="arguments">One for each parameter; null for its default.</param>
    /// <param name="call">The call as written, for messages.</param>
    /// <param name="evaluation">The state of the loops.</param>
    public Value Call(Value?[] arguments, CallSyntax call, Evaluation evaluation)
    {
        var outer = evaluation.BuiltInCall;
        evaluation.BuiltInCall ??= Syntax.IsBuiltIn ? call : null;
        locals.Clear();
        foreach (int slot in Enumerable.Range(0, arguments.Length).OrderBy(slot => arguments[slot] is null))
        {
            var value = arguments[slot] ?? defaults[slot]!.Evaluate(evaluation);
            locals.Set(slot, Shaped(value, Syntax.Parameters[slot], call, evaluation));
        }

        var outcome = Step.RunAll(body, default, evaluation);
        evaluation.BuiltInCall = outer;
        if (outcome.Result is { Length: 0 })
        {
            throw evaluation.Error(call.Place, $"{Syntax.Name} returns an array with no element");
        }

        return outcome.IsFinal ? outcome.Result ?? double.NaN : throw evaluation.Error(
            Syntax.Place, $"{Syntax.Name} can reach its end with no value", "End every path with return().");
    }

    /// <summary>Subscripts drop extents of 1, which are put back.</summary>
    private static Value Shaped(Value value, ParameterSyntax parameter, CallSyntax call, Evaluation evaluation)
    {
        if (parameter.Rank is not { } rank || value.Array is not { } array || array.Dimensions.Length == rank)
        {
            return value;
        }

        int[] extents = Shape.Squeeze(array.Dimensions);
        return extents.Length <= rank
            ? new Tensor([.. extents, .. Enumerable.Repeat(1, rank - extents.Length)], array.Elements)
            : throw evaluation.Error(
                call.Place,
                $"'{parameter.Name}' of {call.Name} must be "
                    + rank switch { 0 => "one number", 1 => "a vector", 2 => "a matrix", _ => $"an array with {rank} subscripts" }
                    + $", but it is {Shape.Describe(array.Dimensions)}");
    }

    /// <summary>A loop may read a variable above the line that assigns it.</summary>
    private void Declare(CodeSyntax[] block)
    {
        foreach (var statement in block)
        {
            if (((statement as AssignmentSyntax)?.Target.Name ?? (statement as ForSyntax)?.Counter) is { } name)
            {
                locals.Declare(name, locals.IsLogical((statement as AssignmentSyntax)?.Value));
            }

            Declare(statement switch
            {
                ForSyntax loop => loop.Body,
                WhileSyntax loop => loop.Body,
                IfSyntax branch => [.. branch.Then, .. branch.Else],
                _ => [],
            });
        }
    }

    private Step[] Bind(CodeSyntax[] block) => Array.ConvertAll<CodeSyntax, Step>(block, statement => statement switch
    {
        AssignmentSyntax(var (place, name, subscripts), var value) when subscripts is [{ } mask] && locals.IsLogical(mask) =>
            new MaskStep(place, locals, locals.Find(name), terms.Bind(mask), terms.Bind(value)),
        AssignmentSyntax(var (place, name, subscripts), var value) =>
            new AssignmentStep(place, locals, locals.Find(name), terms.Select(place, name, subscripts), terms.Bind(value)),
        ForSyntax loop =>
            new ForStep(loop.Place, locals, locals.Find(loop.Counter), terms.BindLoop(loop.Values), Bind(loop.Body)),
        WhileSyntax loop => new WhileStep(loop.Place, terms.Bind(loop.Condition), Bind(loop.Body)),
        IfSyntax branch => new IfStep(branch.Place, locals, terms.Bind(branch.Condition), Bind(branch.Then), Bind(branch.Else)),
        ReturnSyntax result => new ReturnStep(result.Place, terms.Bind(result.Value)),
        _ => new StopStep(statement.Place, Syntax.Name, ((StopSyntax)statement).Message),
    });
}

/// <summary>A call of a <c>nimbleFunction</c>. An argument that is left to its default is null.</summary>
internal sealed class CallTerm(CallSyntax call, InlinedFunction function, Term?[] arguments, long counters)
    : Term(call.Place, counters)
{
    /// <summary>The value of each term that there is; null while any is pending.</summary>
    public static Value?[]? TryEvaluate(Term?[] terms, Evaluation evaluation)
    {
        var values = Array.ConvertAll(terms, term => term?.Evaluate(evaluation));
        return Array.Exists(values, value => value is { IsPending: true }) ? null : values;
    }

    public override Value Evaluate(Evaluation evaluation) =>
        TryEvaluate(arguments, evaluation) is { } values ? function.Call(values, call, evaluation) : Value.Pending;
}
