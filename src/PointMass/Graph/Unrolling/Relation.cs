using PointMass.Language;

namespace PointMass.Graph;

/// <summary>A statement with its names resolved.</summary>
/// <param name="place">Where it starts.</param>
/// <param name="counterNames">The counters of the loops around it, outermost first.</param>
internal abstract class Statement(Place place, string[] counterNames)
{
    public Place Place => place;

    public string[] CounterNames => counterNames;
}

/// <summary>The left side of a relation, in its loops.</summary>
internal sealed record LeftSide(Place Place, string[] CounterNames, Symbol Symbol, Selection Selection);

/// <summary>A statement that defines nodes, once at each pass of its loops. Each such pass is an instance of it.</summary>
internal abstract class Relation(LeftSide left) : Statement(left.Place, left.CounterNames)
{
    public Symbol Symbol => left.Symbol;

    public Selection Target => left.Selection;

    public Origin Origin { get; } = new(left.Place.ToString()) { Offset = left.Place.Offset };

    public int InstanceCount { get; set; }

    /// <summary>Marks a node as this instance's, before any right side is evaluated.</summary>
    public virtual void Claim(int offset, Evaluation evaluation)
    {
    }

    /// <summary>Defines the nodes of the current instance; false if its right side is pending.</summary>
    public abstract bool TryDefine(Evaluation evaluation);

    /// <summary>Evaluates the left side's subscripts, for <see cref="Target"/> to use.</summary>
    public void Aim(Evaluation evaluation)
    {
        bool wasLayingOut = evaluation.IsLayingOut;
        evaluation.IsLayingOut = true;
        Target.TryEvaluate(evaluation);
        evaluation.IsLayingOut = wasLayingOut;
        if (Symbol.First >= 0)
        {
            Target.Within(Symbol.Dimensions!, Symbol.Data?.Source, evaluation);
        }
    }

    /// <summary>The node of a left side that must be one number.</summary>
    protected int SingleNode(Evaluation evaluation)
    {
        Aim(evaluation);
        return Symbol.First >= 0 && Target.SingleOffset(evaluation) is >= 0 and int offset
            ? Symbol.First + offset
            : NodesShaped([], evaluation)[0];
    }

    /// <summary>
    /// The nodes of the left side, which must have the shape of the right side, or takes it if it has none yet.
    /// </summary>
    protected int[] NodesShaped(int[] dimensions, Evaluation evaluation)
    {
        if (Symbol.First < 0)
        {
            Symbol.Dimensions = Target.Rank == 0 || Target.Rank == dimensions.Length ? dimensions
                : dimensions.Length == 0 ? [.. Enumerable.Repeat(1, Target.Rank)]
                : throw evaluation.Error(
                    Place, $"the left side has {Target.RankText}, but the right side is {Shape.Describe(dimensions)}");
            evaluation.Nodes.Add(Symbol, Place);
            for (int offset = 0; offset < Shape.Count(dimensions); offset++)
            {
                evaluation.Nodes.Own(Symbol.First + offset, Symbol.ShapedBy);
            }
        }

        Aim(evaluation);
        return Shape.Conform(Target.Dimensions(), dimensions)
            ? Array.ConvertAll(Target.Offsets(evaluation), Shifted)
            : throw evaluation.Error(
                Place,
                $"the left side is {Shape.Describe(Target.Dimensions())}"
                    + $"{(Target.IsWhole && Symbol.Data is { } data ? $" in {data.Source}" : "")}, "
                    + $"but the right side is {Shape.Describe(dimensions)}",
                "Check the subscripts, or use a loop.");
    }

    /// <summary>Refuses data that a discrete law cannot have given.</summary>
    protected void RequireWhole(int offset, string law, Evaluation evaluation)
    {
        double value = Symbol.DataAt(offset);
        if (!double.IsNaN(value) && !double.IsInteger(value))
        {
            throw evaluation.Error(
                Place,
                $"{Symbol.NameOf(offset)} is {NumberText.Of(value)} in {Symbol.Data!.Source}, but {law} gives only whole numbers",
                "Round the data, or use a continuous law.");
        }
    }

    private int Shifted(int offset) => Symbol.First + offset;
}

/// <summary><c>target &lt;- value</c>.</summary>
/// <param name="left">The target.</param>
/// <param name="value">The right side.</param>
/// <param name="mayMeetData">Whether the data may give the same elements, as they may in NIMBLE.</param>
internal sealed class DeterministicRelation(LeftSide left, Term value, bool mayMeetData) : Relation(left)
{
    private bool? isScaffold;

    public Term Value => value;

    public override void Claim(int offset, Evaluation evaluation)
    {
        if (!double.IsNaN(Symbol.DataAt(offset)))
        {
            Symbol.Overwrite(mayMeetData ? offset : throw AlsoGiven(offset, "given", evaluation));
            evaluation.Nodes.Vacate(Symbol.First + offset);
        }
    }

    public override bool TryDefine(Evaluation evaluation)
    {
        var result = value.Evaluate(evaluation);
        if (result.IsPending)
        {
            return false;
        }

        ReadOnlySpan<int> nodes = result.Array is null
            ? [SingleNode(evaluation)]
            : NodesShaped(result.Dimensions, evaluation).AsSpan();
        for (int i = 0; i < nodes.Length; i++)
        {
            evaluation.Nodes.SetDefinition(nodes[i], result[i], Origin);
            if (Symbol.Data?.Values[nodes[i] - Symbol.First] is { } given and not double.NaN
                && !(result[i].IsConstant && Math.Abs(result[i].Value - given) <= 1e-9 * (1 + Math.Abs(given)))
                && !(isScaffold ??= IsScaffold(evaluation.Nodes)))
            {
                throw AlsoGiven(nodes[i] - Symbol.First, $"given as {NumberText.Of(given)}", evaluation);
            }
        }

        return true;
    }

    /// <summary>
    /// Whether the data are only a background for the model to write on: the variable has no law, and they are all 0 or give
    /// elements that the model leaves alone. Other data that disagree with the model were probably meant as observations.
    /// </summary>
    private bool IsScaffold(NodeTable nodes) => Symbol.Relations.TrueForAll(relation => relation is DeterministicRelation)
        && (Array.TrueForAll(Symbol.Data!.Values, given => given is 0 or double.NaN)
            || Symbol.Data.Values
                .Where((given, offset) => !double.IsNaN(given) && nodes.OwnerOf(Symbol.First + offset) < 0).Any());

    private InputException AlsoGiven(int offset, string how, Evaluation evaluation) => evaluation.Error(
        Place,
        $"{Symbol.NameOf(offset)} is computed with '<-', so it cannot also be {how} in {Symbol.Data!.Source}",
        "Rename one of the two, or put NA in the data there.");
}
