using PointMass.Data;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>The data, with what a model's <c>data</c> block computed or drew from them laid on top.</summary>
/// <param name="block">The block, unrolled.</param>
/// <param name="defined">The variables that it defines.</param>
/// <param name="data">The data that it started from.</param>
internal sealed class DataBlock(NodeGraph block, ICollection<string> defined, IDataSource data) : IDataSource
{
    private readonly double[] values = Run(block);

    public IReadOnlyCollection<string> Names { get; } = [.. data.Names.Union(defined)];

    public DataArray? Find(string name) => defined.Contains(name) && block.Find(name) is { } variable
        ? new DataArray(name, variable.Dimensions, values[variable.First..(variable.First + variable.Length)], "the data block")
        : data.Find(name);

    /// <summary>
    /// Each node is drawn from a stream that only its name seeds. So every chain, and every later reading of a run folder, sees
    /// the same data, and a longer series starts as the shorter one did. A change to these draws would break old run folders.
    /// </summary>
    private static double[] Run(NodeGraph block)
    {
        double[] values = block.KnownValues();
        int[] open = Array.FindAll(block.Order, node => block.Nodes[node].Kind != NodeKind.Observed);
        ForwardSampler.RequireDrawable(block, open);
        foreach (int node in open)
        {
            double[] arguments = Array.ConvertAll(block.Nodes[node].Arguments, argument => argument.Evaluate(values));
            var law = block.Nodes[node].Law;
            values[node] = law?.Draw(new RandomStream(SeedOf(block.NameOf(node))), arguments) ?? arguments[0];
            if (law is not null && double.IsNaN(values[node]))
            {
                throw new InputException(ImpossibleNode.Describe(block, node, values));
            }
        }

        return values;
    }

    /// <summary>The FNV-1a hash, which unlike the runtime's is the same in every process.</summary>
    private static long SeedOf(string name) => (long)name.Aggregate(0xCBF29CE484222325, (hash, c) => (hash ^ c) * 0x100000001B3);
}
