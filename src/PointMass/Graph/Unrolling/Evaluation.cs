using PointMass.Language;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// What terms are evaluated against: the loops' counters, the nodes so far, and the work that may still be done.
/// </summary>
internal sealed class Evaluation(SymbolTable? symbols, NodeTable nodes, IReadOnlyList<Place> looseRanges)
{
    // Constants of the model that define each other more deeply than this are taken to form a cycle.
    private const int MaxConstantDepth = 6;

    // A function's value that is longer than this becomes a node, as it would be in a model that was written out.
    private const int LongestUnshared = 200;

    private readonly Dictionary<Symbol, Value> constants = [];
    private readonly Dictionary<Place, Origin> origins = [];
    private int constantDepth;

    public NodeTable Nodes => nodes;

    /// <inheritdoc cref="ModelSyntax.LargestWrittenOut"/>
    public int LargestWrittenOut { get; init; } = int.MaxValue;

    /// <summary>The names of the counters in force, outermost first.</summary>
    public string[] CounterNames { get; set; } = [];

    public int[] Counters { get; } = new int[Parser.MaxLoopDepth];

    /// <summary>
    /// Whether a loop's range or a subscript of a left side is being evaluated. These cannot wait for any node.
    /// </summary>
    public bool IsLayingOut { get; set; } = true;

    /// <summary>Whether what is being laid out is the condition of an <c>if</c>.</summary>
    public bool IsInCondition { get; set; }

    /// <summary>The node being given a scalar law, or -1.</summary>
    public int Subject { get; set; } = -1;

    /// <summary>The instance being defined, and its statement.</summary>
    public (int Number, Place Place) Instance { get; set; }

    /// <summary>How many conditions on unknowns lie around the statement of a function that is being run.</summary>
    public int Doubts { get; set; }

    /// <summary>The call of a built-in function that is being run, at which errors inside it are placed.</summary>
    public CallSyntax? BuiltInCall { get; set; }

    /// <summary>Where an <c>r</c> function is being run, the source of its draws.</summary>
    public RandomStream? Random { get; init; }

    /// <summary>Where a function is being made into one expression, how long that may be.</summary>
    public int? LongestTemplate { get; init; }

    /// <summary>The instances that pending values wait for.</summary>
    public List<int> Needs { get; } = [];

    public double Spent { get; private set; }

    /// <summary>The likely cause of a stray subscript, if the model has one.</summary>
    public string RangeAdvice => looseRanges is [var first, ..]
        ? $"On line {first.Line}, note that a:b-1 means (a:b)-1, as in JAGS and R. For a shorter range, write a:(b-1)."
        : "";

    /// <summary>One element. If it is only a candidate of an unknown subscript, it may be undefined, and is then NaN.</summary>
    public Value Read(Symbol symbol, int offset, Place place, bool isCandidate = false)
    {
        double given = symbol.DataAt(offset);
        int node = symbol.First + offset;
        if (!double.IsNaN(given))
        {
            symbol.IsReadToItsEnd |= offset == symbol.Data!.Values.Length - 1;
            return IsLayingOut || node != Subject || isCandidate
                ? given
                : throw Error(place, $"the model has a cycle: {symbol.NameOf(offset)} depends on itself");
        }

        if (IsLayingOut)
        {
            throw Error(
                place, $"{symbol.NameOf(offset)} is missing in {symbol.Data!.Source}, but a loop or a subscript needs its value");
        }

        if (nodes.KindOf(node) != NodeKind.Undefined)
        {
            return nodes.Reference(node);
        }

        if (nodes.OwnerOf(node) is >= 0 and int owner)
        {
            Needs.Add(owner);
            return Value.Pending;
        }

        return isCandidate ? double.NaN : throw Undefined(symbol, offset, place);
    }

    /// <summary>Whether a symbol's extents are known. If not, they are now waited for.</summary>
    public bool HasShape(Symbol symbol, Place place)
    {
        if (symbol.Dimensions is null)
        {
            Needs.Add(symbol.ShapedBy >= 0 ? symbol.ShapedBy
                : throw Error(
                    place,
                    $"'{symbol.Name}' is used, but every loop that would define it is empty",
                    symbol.Relations.Exists(relation => relation.CounterNames.Contains(LoopSyntax.NoCounter))
                        ? "A branch of an 'if' that is not taken defines nothing."
                        : ""));
        }

        return symbol.Dimensions is not null;
    }

    /// <summary>The value of a variable such as <c>n &lt;- length(y)</c>, for laying out loops before any node exists.</summary>
    public Value ConstantOf(Symbol symbol, Place place)
    {
        if (constants.TryGetValue(symbol, out var known))
        {
            return known;
        }

        if (symbol.Relations is not [DeterministicRelation { CounterNames: [], Target.IsWhole: true } relation])
        {
            throw Error(
                place,
                (IsInCondition ? "an 'if'" : "a loop or a subscript of a left side")
                    + $" needs '{symbol.Name}', which is not in the data",
                IsInCondition ? "To choose by an unknown or a computed value, use ifelse(condition, a, b)."
                : symbol.Relations.Exists(relation => relation is DeterministicRelation)
                    ? "If it depends on data only, compute it in a data { } block before the model."
                    : symbols!.DataAdvice(symbol.Name).TrimStart());
        }

        if (++constantDepth > MaxConstantDepth)
        {
            throw Error(place, $"'{symbol.Name}' is defined by a cycle, or through more than {MaxConstantDepth} other constants");
        }

        constants[symbol] = relation.Value.Evaluate(this);
        constantDepth--;
        return constants[symbol];
    }

    /// <summary>
    /// What later steps of a function should read for a value: itself, or a hidden node if it is long. That keeps expressions
    /// shallow, and lets the steps be stored or inlined as a model's own statements are.
    /// </summary>
    public Expr Share(Expr value, Place place, bool always = false)
    {
        if (value.Arguments.Length == 0 || (!always && value.Size <= (LongestTemplate ?? LongestUnshared)))
        {
            return value;
        }

        if (LongestTemplate is not null)
        {
            throw Error(
                place, "this law is too long for a value that is not observed", "Compute its long parts in the model instead.");
        }

        int node = nodes.AddComputed(Instance.Number, () => $"values behind {Instance.Place} {CountersText()}", place);
        origins.TryAdd(place, new Origin((BuiltInCall?.Place ?? place).ToString()));
        nodes.SetDefinition(node, value, origins[place]);
        return nodes.Reference(node);
    }

    /// <summary>
    /// Whether a matrix function may be called. A law that is being made into one expression can have no nodes.
    /// </summary>
    public bool HasMatrices => LongestTemplate is null;

    /// <summary>How a statement calls matrix functions: each call and each of its results is a hidden node.</summary>
    public MatrixCaller MatricesAt(Place place) => new(definition => Share(definition, place, always: true));

    /// <summary>Counts the elements of an array operation before it is done.</summary>
    public void Spend(double elements, Place place)
    {
        Spent += elements;
        if (elements > Limits.Operation || Spent > Limits.Work)
        {
            throw Error(place, Limits.WorkText, Limits.WorkAdvice);
        }
    }

    /// <summary>The whole number that a number is, but for rounding.</summary>
    public double Whole(double number, Place place, string role)
    {
        double whole = Math.Round(number);
        return Math.Abs(number - whole) < 1e-9
            ? whole
            : throw Error(place, $"{role} must be a whole number, but this is {NumberText.Of(number)}");
    }

    public InputException NotOneNumber(Term term, Value value, string role) =>
        Error(
            term.Place,
            $"{role} must be one number, but this is {Shape.Describe(value.Dimensions)}",
            "A column of a table is a vector: add a subscript such as [1], use length(), or give a constant with --set.");

    /// <summary>An error that says at which pass of the loops it arose. The cause has no full stop; the advice has.</summary>
    public InputException Error(Place place, string cause, string advice = "")
    {
        string counters = CountersText();
        return (BuiltInCall?.Place ?? place)
            .Error($"{cause}{(counters.Length > 0 ? $" (at {counters})" : "")}. {advice}".TrimEnd());
    }

    private string CountersText() => string.Join(", ", CounterNames.Index().Where(counter => counter.Item != LoopSyntax.NoCounter)
        .Select(counter => $"{counter.Item} = {NumberText.Of(Counters[counter.Index])}"));

    private InputException Undefined(Symbol symbol, int offset, Place place) => symbol.Data is { } data
        ? Error(
            place,
            $"{symbol.NameOf(offset)} is used, but it is missing in {data.Source}, and the model gives it no law",
            "Fill it in, or give it a law with '~' so that it is estimated.")
        : Error(place, $"{symbol.NameOf(offset)} is used, but no statement defines it", RangeAdvice);
}
