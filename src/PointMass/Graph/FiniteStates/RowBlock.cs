using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>One site of a model of counts.</summary>
/// <param name="Nodes">Its states and the nodes that read them.</param>
internal abstract record BlockRow(ArraySegment<int> Nodes)
{
    public abstract IEnumerable<int> States { get; }
}

/// <summary>The marginal log-likelihood of some rows of counts, as one operation.</summary>
internal interface IRowBlock : IBulkOperation
{
    /// <summary>Its rows, those that are equal together.</summary>
    IReadOnlyList<BlockRow[]> Distinct { get; }

    /// <summary>The same block, reading other slots.</summary>
    IRowBlock At(int[] newSlots);
}

/// <summary>Arrays of counts that are summed out together.</summary>
internal sealed record CountGroup(IReadOnlyList<Variable> Arrays, IReadOnlyList<IRowBlock> Blocks)
{
    public IEnumerable<BlockRow> Rows => Blocks.SelectMany(block => block.Distinct).SelectMany(equal => equal);
}
