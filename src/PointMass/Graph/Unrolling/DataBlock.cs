using PointMass.Data;

namespace PointMass.Graph;

/// <summary>The data, with what a model's <c>data</c> block computed from them laid on top.</summary>
/// <param name="computed">The block, unrolled. All its nodes are fixed or undefined.</param>
/// <param name="defined">The variables that it defines.</param>
/// <param name="data">The data that it started from.</param>
internal sealed class DataBlock(NodeGraph computed, ICollection<string> defined, IDataSource data) : IDataSource
{
    public IReadOnlyCollection<string> Names { get; } = [.. data.Names.Union(defined)];

    public DataArray? Find(string name) => defined.Contains(name) && computed.Find(name) is { } variable
        ? new DataArray(
            name, variable.Dimensions, [.. variable.Nodes.Select(node => computed.Nodes[node].Value)], "the data block")
        : data.Find(name);
}
