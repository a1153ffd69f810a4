using PointMass.Distributions;
using PointMass.Language;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary><c>target ~ law(...)</c>, where the law is a <c>nimbleFunction</c> that gives a density.</summary>
/// <remarks>
/// A law of one number is written out once, with variables for the value and the arguments, and is then a law like any other.
/// Where that cannot be done, as for a vector or when the data bound a loop, it is written out for each observation.
/// </remarks>
internal sealed class WrittenRelation : Relation
{
    // A longer density is better split among nodes, which only an observation's can be.
    private const int LongestForData = 400, LongestForUnknowns = 20_000;

    private readonly CallSyntax call;
    private readonly FunctionLibrary library;
    private readonly InlinedFunction function;
    private readonly Term?[] terms;
    private readonly bool isLeaf;
    private readonly EqualArguments rows = new();
    private readonly Dictionary<string, Expr> densities = [];

    /// <param name="left">The target.</param>
    /// <param name="call">The law as the statement has it.</param>
    /// <param name="syntax">Its <c>d</c> function.</param>
    /// <param name="binder">Binds the arguments.</param>
    /// <param name="isLeaf">Whether no other variable depends on the target.</param>
    public WrittenRelation(LeftSide left, CallSyntax call, FunctionSyntax syntax, TermBinder binder, bool isLeaf)
        : base(left)
    {
        if (syntax.Parameters is not [{ Name: "x" }, .. var own, { Name: "log" }])
        {
            throw call.Place.Error($"{call.Name} is not a law: its first parameter must be x, and its last log.");
        }

        (this.call, this.isLeaf, library) = (call, isLeaf, binder.Library);
        function = library.Bind(syntax, call.Place);
        terms = binder.BindArguments(call, own);
    }

    private FunctionSyntax Syntax => function.Syntax;

    public override void Claim(int offset, Evaluation evaluation)
    {
        if (WrittenLaw.IsWhole(Syntax))
        {
            RequireWhole(offset, call.Name, evaluation);
        }
    }

    public override bool TryDefine(Evaluation evaluation)
    {
        if (CallTerm.TryEvaluate(terms, evaluation) is not { } arguments)
        {
            return false;
        }

        if (Syntax.Parameters[0].Rank is null or 0)
        {
            DefineScalar(SingleNode(evaluation), arguments, evaluation);
            return true;
        }

        if (Symbol.First < 0)
        {
            throw evaluation.Error(Place, $"nothing says how large '{Symbol.Name}' is", "Give it a range, such as 1:K.");
        }

        Aim(evaluation);
        int[] dimensions = Target.Dimensions(), nodes = NodesShaped(dimensions, evaluation);
        double[] data = Array.ConvertAll(nodes, node => Symbol.DataAt(node - Symbol.First));
        if (!Array.TrueForAll(data, double.IsNaN))
        {
            Observe(nodes, new Tensor(dimensions, Array.ConvertAll(data, Expr.Constant)), arguments, evaluation);
        }
        else if (isLeaf && Partner(arguments, nodes.Length) is { } partner)
        {
            DrawVector(nodes, partner, Flatten(arguments), evaluation);
        }
        else
        {
            HoldVector(nodes, dimensions, arguments, evaluation);
        }

        return true;
    }

    private static Expr[] Flatten(Value?[] arguments) => [.. arguments.SelectMany(value => value?.ToTensor().Elements ?? [])];

    private static string ShapesOf(Value?[] arguments) =>
        string.Join(';', arguments.Select(value => value is { } given ? string.Join(',', given.Dimensions) : "-"));

    /// <summary>Whether an NA has reached it. One that a condition may choose is an impossible value instead.</summary>
    private static bool HasNaN(Expr density, NodeTable nodes)
    {
        var (open, seen) = (new Stack<Expr>([density]), new HashSet<Expr>());
        while (open.TryPop(out var part))
        {
            if (part is { IsConstant: true, Value: double.NaN })
            {
                return true;
            }

            Array.ForEach(
                !seen.Add(part) || part.Op == Op.Select ? []
                : part.Op == Op.Variable && nodes.KindOf(part.Index) == NodeKind.Deterministic ? nodes[part.Index].Arguments
                : part.Arguments,
                open.Push);
        }

        return false;
    }

    /// <summary>
    /// A density function such as dnorm turns NaN into minus infinity. A law needs no such guard, which would hide its terms
    /// from hoisting.
    /// </summary>
    private static Expr AsFlatSum(Expr density) => density switch
    {
        { Op: Op.Possible, Arguments: [var guarded] } => guarded,
        { Op: Op.Add, Arguments: [var left, var right] } => AsFlatSum(left) + AsFlatSum(right),
        _ => density,
    };

    private void DefineScalar(int node, Value?[] arguments, Evaluation evaluation)
    {
        double x = Symbol.DataAt(node - Symbol.First);
        var (flat, shapes) = (Flatten(arguments), ShapesOf(arguments));
        var law = WrittenLaw.Once(Syntax, $"any {shapes} {double.IsNaN(x)}", () =>
        {
            try
            {
                return Template([], arguments, keepsConstants: false, double.IsNaN(x) ? LongestForUnknowns : LongestForData);
            }
            catch (InputException)
            {
                // It needs the values of some arguments. A real fault shows again below.
                return null;
            }
        });
        if (law is null && double.IsNaN(x))
        {
            law = WithConstants([], arguments);
        }
        else if (law is null)
        {
            var density = Expr.Variable(flat.Length + 1);
            law = WrittenLaw.Once(Syntax, $"observed {shapes}", () => new WrittenLaw(Syntax, density, Partner(arguments, 1)));
            flat = [.. flat, LogDensity(x, arguments, evaluation)];
        }

        evaluation.Nodes.SetLaw(node, law, flat, Origin);
    }

    private WrittenLaw WithConstants(int[] dimensions, Value?[] arguments)
    {
        var constants = Flatten(arguments).Select(part => part.IsConstant ? part.Value : double.NaN);
        return WrittenLaw.Once(
            Syntax, $"fixed {string.Join(',', dimensions)} {ShapesOf(arguments)} {string.Join(' ', constants)}",
            () => Template(dimensions, arguments, keepsConstants: true, LongestForUnknowns));
    }

    /// <summary>The law of a value's last component. Any others follow the arguments.</summary>
    private WrittenLaw Template(int[] dimensions, Value?[] arguments, bool keepsConstants, int longest)
    {
        var table = new NodeTable();
        int length = (int)Shape.Count(dimensions), count = Flatten(arguments).Length + length;
        int last = table.AddHidden("arguments", count, Place);
        for (int node = 0; node < count; node++)
        {
            table.SetLaw(node, node == 0 && WrittenLaw.IsWhole(Syntax) ? PoissonLaw.Instance : FlatLaw.Whole, [], Origin);
        }

        Expr StandIn(Expr part)
        {
            last++;
            return keepsConstants && part.IsConstant ? part : Expr.Variable(last);
        }

        var standIns = Array.ConvertAll(
            arguments,
            value => value?.ToTensor() is { } given ? given.With(Array.ConvertAll(given.Elements, StandIn)) : (Value?)null);
        var x = new Tensor(dimensions, [.. Enumerable.Range(last + 1, length - 1).Append(0).Select(Expr.Variable)]);
        var evaluation = new Evaluation(null, table, []) { LongestTemplate = longest };
        var inlined = new FunctionLibrary(library.Vocabulary, table).Bind(Syntax, call.Place);
        var density = OneNumber(inlined.Call([x, .. standIns, 1.0], call, evaluation), evaluation);
        return new WrittenLaw(Syntax, evaluation.Share(density, call.Place), length == 1 ? Partner(arguments, 1) : null);
    }

    /// <summary>The density belongs to the last observed component. Missing ones are NA to the function, and stay so.</summary>
    private void Observe(int[] nodes, Tensor x, Value?[] arguments, Evaluation evaluation)
    {
        int[] observed = [.. nodes.Where((_, i) => !double.IsNaN(x.NumberAt(i)))];
        string key = rows.KeyOf([x, .. arguments], evaluation.Nodes);
        if (!densities.TryGetValue(key, out var density))
        {
            density = evaluation.Share(LogDensity(x, arguments, evaluation), Place, always: true);
            if (observed.Length < nodes.Length && HasNaN(density, evaluation.Nodes))
            {
                throw evaluation.Error(
                    Place,
                    $"{Symbol.NameOf(nodes.Except(observed).First() - Symbol.First)} is missing, "
                        + $"which {call.Name} does not allow for",
                    "Test for it with is.na(), or leave it out of the range.");
            }

            densities[key] = density;
        }

        bool hasPartner = Partner(arguments, nodes.Length) is not null;
        var (part, whole) = (VectorLaw("part", 0, hasPartner), VectorLaw("whole", Expr.Variable(1), hasPartner));
        foreach (int node in nodes.Except(observed))
        {
            evaluation.Nodes.SetDefinition(node, double.NaN, Origin);
        }

        Array.ForEach(observed, node => evaluation.Nodes.SetLaw(node, part, [], Origin));
        evaluation.Nodes.SetLaw(observed[^1], whole, [density], Origin);
        evaluation.Nodes.Vectors.Add(observed);
    }

    private WrittenLaw VectorLaw(string key, Expr density, bool hasPartner) =>
        WrittenLaw.Once(Syntax, $"{key} {hasPartner}", () => new WrittenLaw(Syntax, density, null) { HasPartner = hasPartner });

    private void DrawVector(int[] nodes, LawPartner partner, Expr[] arguments, Evaluation evaluation)
    {
        var table = evaluation.Nodes;
        int seed = table.AddHidden($"{WrittenLaw.SeedPrefix}{Symbol.NameOf(nodes[0] - Symbol.First)}", 1, Place);
        table.Own(seed, table.OwnerOf(nodes[0]));
        table.SetLaw(seed, UniformLaw.Instance, [0, 1], Origin);
        for (int i = 0; i < nodes.Length; i++)
        {
            table.SetDefinition(nodes[i], partner.Component(i, table.Reference(seed), arguments), Origin);
        }

        table.Vectors.Add(nodes);
    }

    /// <summary>An unknown vector. Its components are flat, but for the last, which has the density of them all.</summary>
    private void HoldVector(int[] nodes, int[] dimensions, Value?[] arguments, Evaluation evaluation)
    {
        var others = nodes[..^1];
        var (law, flat) = (WithConstants(dimensions, arguments), VectorLaw("flat", 0 * Expr.Variable(0), hasPartner: false));
        Array.ForEach(others, node => evaluation.Nodes.SetLaw(node, flat, [], Origin));
        evaluation.Nodes.SetLaw(nodes[^1], law, [.. Flatten(arguments), .. others.Select(evaluation.Nodes.Reference)], Origin);
        evaluation.Nodes.Vectors.Add(nodes);
    }

    private Expr LogDensity(Value x, Value?[] arguments, Evaluation evaluation) =>
        OneNumber(function.Call([x, .. arguments, 1.0], call, evaluation), evaluation);

    private Expr OneNumber(Value density, Evaluation evaluation) => density.Array is null
        ? AsFlatSum(density[0])
        : throw evaluation.Error(call.Place, $"{call.Name} must return one number, not {Shape.Describe(density.Dimensions)}");

    /// <summary>Null if there is no <c>r</c> function that can be read. A fit seldom needs one.</summary>
    private LawPartner? Partner(Value?[] arguments, int length) =>
        WrittenLaw.Once(Syntax, $"partner {ShapesOf(arguments)} {length}", () =>
        {
            try
            {
                string name = $"r{Syntax.Name[1..]}";
                var given = arguments.Zip(Syntax.Parameters[1..]).Where(pair => pair.First is not null)
                    .Select(pair => (pair.Second.Name, pair.First!.Value.Dimensions));
                return (Syntax.IsBuiltIn ? BuiltInFunctions.Find(name) : library.Vocabulary.WrittenFunction(name)) is { } partner
                    ? new LawPartner(partner, library.Vocabulary, [.. given], length)
                    : null;
            }
            catch (InputException)
            {
                return null;
            }
        });
}
