using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>One instance of a multivariate statement, whose components are to be given scalar laws or definitions.</summary>
internal sealed class Expansion(MultivariateRelation relation, ArrayCall call, int[] nodes)
{
    private readonly List<int> drawn = [];

    public MultivariateRelation Relation => relation;

    public ArrayCall Call => call;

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

    /// <summary>Adds unknowns that the model does not name, each with one law and its own arguments.</summary>
    public Expr[] DrawHidden(string role, Law law, Expr[][] arguments)
    {
        if (arguments.Length == 0)
        {
            return [];
        }

        // Vectors with fixed laws stay apart: they are parameters, as the rows of a transition matrix are.
        bool isFixed = Array.TrueForAll(arguments[0], argument => argument.IsConstant);
        string? series = isFixed ? null : $"{role} behind {relation.Symbol.Name}[";
        int first = Table.AddHidden($"{role} behind {NameOf(0)}", arguments.Length, relation.Place, series);
        var hidden = new Expr[arguments.Length];
        for (int i = 0; i < hidden.Length; i++)
        {
            Table.Own(first + i, Table.OwnerOf(nodes[0]));
            hidden[i] = DrawNode(first + i, law, arguments[i]);
        }

        return hidden;
    }

    /// <summary>States the <see cref="VectorCondition"/> on one of the call's arguments, once all laws are given.</summary>
    public void Require(int argument, Expr[] margins, int position)
    {
        if (!Array.TrueForAll(margins, margin => margin is { IsConstant: true, Value: >= 0 }))
        {
            Table.Conditions.Add(new VectorCondition(call.Arguments[argument], [.. drawn], margins, position));
        }
    }

    private Expr DrawNode(int node, Law law, Expr[] arguments)
    {
        drawn.Add(node);
        Table.SetLaw(node, law, arguments, relation.Origin);
        return Table.Reference(node);
    }
}
