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

    public Origin Origin { get; } = new(left.Place.ToString());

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
internal sealed class DeterministicRelation(LeftSide left, Term value) : Relation(left)
{
    public Term Value => value;

    public override void Claim(int offset, Evaluation evaluation)
    {
        if (!double.IsNaN(Symbol.DataAt(offset)))
        {
            throw evaluation.Error(
                Place,
                $"{Symbol.NameOf(offset)} is computed with '<-', so it cannot also be given in {Symbol.Data!.Source}",
                "Rename one of the two, or put NA in the data there.");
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
        }

        return true;
    }
}
