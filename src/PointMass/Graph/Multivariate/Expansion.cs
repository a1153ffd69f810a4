using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>One instance of a multivariate statement, whose components are to be given scalar laws or definitions.</summary>
internal sealed class Expansion(MultivariateRelation relation, ArrayCall call, int[] nodes)
{
    private const int LongestUnshared = 40;

    private readonly List<int> drawn = [];

    public MultivariateRelation Relation => relation;

    public ArrayCall Call => call;

    public int[] Nodes => nodes;

    public int Length => nodes.Length;

    private NodeTable Table => call.Evaluation.Nodes;

    public string NameOf(int component) => relation.Symbol.NameOf(nodes[component] - relation.Symbol.First);

    /// <summary>A component's value in the data, or NaN.</summary>
    public double DataOf(int component) => relation.Symbol.DataAt(nodes[component] - relation.Symbol.First);

    public bool IsObserved(int component) => !double.IsNaN(DataOf(component));

    /// <summary>Gives a component its law, and returns how later ones refer to it.</summary>
    public Expr Draw(int component, Law law, params Expr[] arguments) => DrawNode(nodes[component], law, arguments);

    /// <summary>Makes a component a function of others.</summary>
    public void Derive(int component, Expr definition) => Table.SetDefinition(nodes[component], definition, relation.Origin);

    /// <summary>A hidden node for a value that the components of a long vector would otherwise each spell out.</summary>
    public Expr ShareIfLong(Expr value) =>
        call.IsLarge(Length) && value.Size > LongestUnshared ? call.Evaluation.Share(value, call.Place, always: true) : value;

    public Decomposition Decompose(ArrayCall of, int argument, bool isPrecision) =>
        Table.Decompositions.Of(of, argument, isPrecision);

    /// <summary>Adds nodes that the model does not name, which are still to be given laws.</summary>
    public int[] AddHidden(string role, int count, bool mayBeSeries = true)
    {
        string? series = mayBeSeries ? $"{role} behind {relation.Symbol.Name}[" : null;
        int[] hidden = [.. Enumerable.Range(Table.AddHidden($"{role} behind {NameOf(0)}", count, relation.Place, series), count)];
        Array.ForEach(hidden, node => Table.Own(node, Table.OwnerOf(nodes[0])));
        return hidden;
    }

    /// <summary>Adds unknowns that the model does not name, each with one law and its own arguments.</summary>
    public Expr[] DrawHidden(string role, Law law, Expr[][] arguments)
    {
        // Vectors with fixed laws stay apart: they are parameters, as the rows of a transition matrix are.
        int[] hidden = arguments.Length == 0 ? []
            : AddHidden(role, arguments.Length, mayBeSeries: !Array.TrueForAll(arguments[0], argument => argument.IsConstant));
        return [.. hidden.Zip(arguments, (node, own) => DrawNode(node, law, own))];
    }

    /// <summary>Gives nodes the rows of a precision matrix, about a mean of 0, and returns how others refer to them.</summary>
    public Expr[] DrawRows(int[] own, SymmetricMatrix shape, Expr scale, Expr logConstant)
    {
        Expr[] values = Array.ConvertAll(own, Table.Reference), means = Array.ConvertAll(own, _ => Expr.Constant(0));
        var rows = PrecisionRowLaw.Rows(own, values, means, shape, scale, logConstant);
        return [.. own.Zip(rows, (node, row) => DrawNode(node, row.Law, row.Arguments))];
    }

    /// <summary>States the <see cref="VectorCondition"/> on one of the call's arguments, once all laws are given.</summary>
    public void Require(int argument, Expr[] margins, int position) => Require(call.Arguments[argument], margins, position);

    /// <summary>The same, for what was made of an argument.</summary>
    public void Require(object argument, Expr[] margins, int position)
    {
        if (!Array.TrueForAll(margins, margin => margin is { IsConstant: true, Value: >= 0 }))
        {
            Table.Conditions.Add(new VectorCondition(argument, [.. drawn], margins, position));
        }
    }

    private Expr DrawNode(int node, Law law, Expr[] arguments)
    {
        drawn.Add(node);
        Table.SetLaw(node, law, arguments, relation.Origin);
        return Table.Reference(node);
    }
}
