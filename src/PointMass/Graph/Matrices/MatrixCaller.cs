using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Puts calls of matrix functions into a graph of nodes: one node for the call, and then one for each result.</summary>
/// <param name="addNode">Adds a hidden node just after the last, and returns what reads it.</param>
internal sealed class MatrixCaller(Func<Expr, Expr> addNode)
{
    /// <summary>The results, which are numbers if the inputs are.</summary>
    public Expr[] Call(MatrixFunction function, Expr[] inputs)
    {
        if (Array.TrueForAll(inputs, input => input.IsConstant))
        {
            return Array.ConvertAll(function.Evaluate(Array.ConvertAll(inputs, input => input.Value)), Expr.Constant);
        }

        var head = addNode(Expr.Call(function.Head, inputs));
        return [.. Enumerable.Range(0, function.ResultCount).Select(number => addNode(Expr.Apply(Op.Result, head, number)))];
    }
}
