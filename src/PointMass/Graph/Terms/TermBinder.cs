using PointMass.Distributions;
using PointMass.Language;
using PointMass.Symbolic;
using static PointMass.Symbolic.Expr;

namespace PointMass.Graph;

/// <summary>Resolves the names in an expression to counters, variables and functions.</summary>
/// <param name="symbols">The model's variables; null inside a function, which sees only its own <see cref="Locals"/>.</param>
/// <param name="vocabulary">The functions that may be named.</param>
/// <param name="nodes">What the terms will refer to.</param>
/// <param name="library">Inside a function, the library that it belongs to.</param>
internal sealed class TermBinder(SymbolTable? symbols, Vocabulary vocabulary, NodeTable nodes, FunctionLibrary? library = null)
{
    // Each decomposition adds hundreds of levels to an expression, which later walks recurse over.
    private const int MaxDecompositions = 4;

    private int decompositions;

    /// <summary>The counters of the loops around what is being bound, outermost first.</summary>
    public List<string> Counters { get; } = [];

    public FunctionLibrary Library { get; } = library ?? new(vocabulary, nodes);

    public Locals? Locals { get; init; }

    public Term Bind(ExpressionSyntax syntax)
    {
        var term = syntax switch
        {
            NumberSyntax number => new NumberTerm(number.Place, number.Value),
            ReferenceSyntax reference => Reference(reference),
            SubsetSyntax subset =>
                new SubsetTerm(subset.Place, Bind(subset.Array), Select(subset.Place, "the result", subset.Subscripts)),
            OperatorSyntax operation => Operator(operation),
            _ => Call((CallSyntax)syntax),
        };
        bool isCheap = term is NumberTerm || (term is ReferenceTerm && Counters.Count == 0);
        return term.Counters == 0 && !isCheap ? new InvariantTerm(term) : term;
    }

    public Term? BindOptional(ExpressionSyntax? syntax) => syntax is null ? null : Bind(syntax);

    /// <summary>What a loop runs over.</summary>
    public Term BindLoop(ExpressionSyntax syntax) => syntax is OperatorSyntax { Symbol: ":" } range
        ? new RangeTerm(range.Place, Bind(range.Operands[0]), Bind(range.Operands[1]), mayBeEmpty: true)
        : Bind(syntax);

    public Selection Select(Place place, string name, ExpressionSyntax?[] subscripts) => new(
        place, name, Array.ConvertAll(subscripts, subscript => BindOptional(Locals?.IsLogical(subscript) == true
            ? new CallSyntax(subscript!.Place, "which", [new ArgumentSyntax(subscript.Place, null, subscript)])
            : subscript)));

    /// <summary>A term for each parameter of a <c>nimbleFunction</c>; null where its default serves.</summary>
    public Term?[] BindArguments(CallSyntax call, ParameterSyntax[] parameters) => Array.ConvertAll(
        ArgumentMatching.Match(
            call, Array.ConvertAll(parameters, parameter => parameter.Name), i => parameters[i].Default is null),
        BindOptional);

    private Term Reference(ReferenceSyntax reference)
    {
        var (place, name, subscripts) = reference;
        if (Counters.LastIndexOf(name) is >= 0 and int depth)
        {
            return subscripts.Length == 0
                ? new CounterTerm(place, depth)
                : throw place.Error($"'{name}' is a loop's counter here, so it takes no subscript.");
        }

        if (Locals?.Find(name) is >= 0 and int slot)
        {
            return new LocalTerm(place, Locals, slot, Select(place, name, subscripts));
        }

        return (symbols?.Find(reference), name) switch
        {
            ({ } symbol, _) => new ReferenceTerm(place, symbol, Select(place, name, subscripts)),
            (_, "TRUE" or "FALSE") when subscripts.Length == 0 => new NumberTerm(place, name == "TRUE" ? 1 : 0),
            (_, "Inf") when subscripts.Length == 0 => new NumberTerm(place, double.PositiveInfinity),
            (_, "T" or "F") when Locals is not null => new NumberTerm(place, name == "T" ? 1 : 0),
            (_, "NA" or "NaN" or "pi") when Locals is not null => new NumberTerm(place, name == "pi" ? Math.PI : double.NaN),
            _ => throw symbols?.Unknown(reference) ?? place.Error(
                $"'{name}' is neither a parameter of {Locals!.Function.Name} nor assigned in it. Pass it as an argument."
                + NearName.Suggestion(name, Locals.Names)),
        };
    }

    private Term Operator(OperatorSyntax operation)
    {
        var (place, symbol, _) = operation;
        var operands = Array.ConvertAll(operation.Operands, Bind);
        return (symbol, operands.Length) switch
        {
            ("-", 1) => Elementwise(a => -a[0]),
            ("!", _) => Elementwise(a => Equal(a[0], 0)),
            ("+", _) => Single(Op.Add),
            ("-", _) => Single(Op.Subtract),
            ("*", _) => Single(Op.Multiply),
            ("/", _) => Single(Op.Divide),
            ("^", _) => Single(Op.Power),
            ("<", _) => Single(Op.Less),
            ("<=", _) => Single(Op.LessOrEqual),
            ("==", _) => Single(Op.Equal),
            (">", _) => Elementwise(a => Less(a[1], a[0])),
            (">=", _) => Elementwise(a => LessOrEqual(a[1], a[0])),
            ("!=", _) => Elementwise(a => 1 - Equal(a[0], a[1])),
            ("&&", _) => Elementwise(a => 1 - Max(Equal(a[0], 0), Equal(a[1], 0))),
            ("||", _) => Elementwise(a => 1 - Min(Equal(a[0], 0), Equal(a[1], 0))),
            ("%/%", _) => Elementwise(a => Floor(a[0] / a[1])),
            ("%%", _) => Elementwise(a => a[0] - (a[1] * Floor(a[0] / a[1]))),
            (LoopSyntax.Condition, _) => new ConditionTerm(place, operands[0]),
            (":", _) when Locals is not null => new ArrayTerm(place, symbol, NamedFunctions.Range, operands),
            (":", _) => new RangeTerm(place, operands[0], operands[1], mayBeEmpty: false),
            _ => new ArrayTerm(place, symbol, ArrayFunctions.Find(symbol)!.Apply, operands),
        };

        Term Single(Op op) => new ArithmeticTerm(place, symbol, op, operands[0], operands[1], nodes);

        Term Elementwise(Func<Expr[], Expr> apply) => new ElementwiseTerm(place, symbol, new(operands.Length, apply), operands);
    }

    private Term Call(CallSyntax call)
    {
        var (place, name, _) = call;
        if (vocabulary.WrittenFunction(name) is { } written)
        {
            return Inline(call, written);
        }

        if (name is "length" or "dim" or "nimDim")
        {
            return new ExtentTerm(place, Arguments(call, 1)[0], isLength: name == "length");
        }

        if (vocabulary.FunctionOfR(name) is { } ofR)
        {
            var entry = ofR.Bind([.. call.Arguments.Select(argument => argument.Name)])
                ?? throw place.Error($"in NIMBLE code, {name} takes R's arguments: {ofR.Signature}.");
            return new ElementwiseTerm(place, name, entry, Array.ConvertAll(call.Arguments, argument => Bind(argument.Value)));
        }

        if (vocabulary.Function(name) is { } function)
        {
            var arguments = Arguments(call, function.Arity);
            return name == "ifelse"
                ? new BranchTerm(place, function, arguments)
                : new ElementwiseTerm(place, name, function, arguments);
        }

        if (ArrayFunctions.Find(name) is not { } whole
            || (name == "rep" && call.Arguments is not [{ Name: null }, { Name: null }]))
        {
            return CallOfNimble(call) ?? throw place.Error(
                $"the function '{name}' is not supported."
                + (symbols?.Defines(name) == true ? $" Subscripts take square brackets: {name}[...]."
                    : NearName.Suggestion(name, vocabulary.FunctionNames.Concat(ArrayFunctions.Names))));
        }

        int nesting = ArrayFunctions.Decomposes(name) ? 1 : 0;
        if ((decompositions += nesting) > MaxDecompositions)
        {
            throw place.Error(
                $"matrix decompositions nest more than {MaxDecompositions} deep, which is the limit. Name the inner matrix.");
        }

        var term = new ArrayTerm(place, name, whole.Apply, Arguments(call, whole.Arity));
        decompositions -= nesting;
        return term;
    }

    /// <summary>The functions that JAGS lacks; null if the name is none of them.</summary>
    private Term? CallOfNimble(CallSyntax call)
    {
        var (place, name, _) = call;
        bool isInside = Locals?.Function.IsBuiltIn == true;
        if (NimbleFunctions.Find(name) is { } scalar)
        {
            return new ElementwiseTerm(place, name, scalar, Arguments(call, scalar.Arity));
        }

        if (NamedFunctions.Find(name) is { } named)
        {
            var matched = ArgumentMatching.Match(call, named.Parameters.Split(' '), i => i < named.Required);
            return new ArrayTerm(
                place, name, named.Apply, [.. matched.Select(given => Bind(given ?? new NumberSyntax(place, double.NaN)))]);
        }

        if (Locals is not null && name is ['r', .. var stem] && RFunction.Find($"q{stem}") is { } quantile)
        {
            return Draw(call, quantile);
        }

        return isInside && name == "LogFallingProduct"
            ? new ArrayTerm(place, name, FallingFactorials.LogProduct, Arguments(call, 1))
            : BuiltInFunctions.Find(name, isInside) is { } builtIn ? Inline(call, builtIn)
            : null;
    }

    private CallTerm Inline(CallSyntax call, FunctionSyntax function)
    {
        // Inside a function, a call with fixed arguments may still draw random numbers.
        var arguments = BindArguments(call, function.Parameters);
        long counters = Term.CountersOf(arguments) | (Locals is null ? 0 : Graph.Locals.Varying);
        return new CallTerm(call, Library.Bind(function, call.Place), arguments, counters);
    }

    /// <summary><c>rnorm(n, ...)</c> is <c>qnorm</c> of n uniform numbers.</summary>
    private ElementwiseTerm Draw(CallSyntax call, RFunction quantile)
    {
        var count = Array.Find(call.Arguments, given => given.Name == "n")
            ?? Array.Find(call.Arguments, given => given.Name is null);
        var others = Array.FindAll(call.Arguments, given => !ReferenceEquals(given, count));
        return count is not null && quantile.Bind([null, .. others.Select(given => given.Name)]) is { } entry
            ? new ElementwiseTerm(
                call.Place, call.Name, entry,
                [new UniformTerm(call.Place, call.Name, Bind(count.Value)), .. others.Select(given => Bind(given.Value))])
            : throw call.Place.Error(
                $"{call.Name} takes the number of draws, and then the law's arguments in {quantile.Signature}.");
    }

    private Term[] Arguments(CallSyntax call, int arity)
    {
        int count = call.Arguments.Length;
        if (Array.Find(call.Arguments, argument => argument.Name is not null) is { } named)
        {
            throw named.Place.Error($"the function {call.Name} takes no named argument. To compare two values, write '=='.");
        }

        return count > 0 && (arity == 0 || count == arity)
            ? Array.ConvertAll(call.Arguments, argument => Bind(argument.Value))
            : throw call.Place.Error(
                $"{call.Name} takes {(arity == 0 ? "at least 1" : arity)} argument{(arity > 1 ? "s" : "")}, not {count}.");
    }
}
