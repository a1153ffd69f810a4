using PointMass.Data;

namespace PointMass.Graph;

/// <summary>Data in which some arrays are replaced or hidden. It remembers which ones a model asked for.</summary>
internal sealed class EditedData(IDataSource data) : IDataSource
{
    private readonly Dictionary<string, DataArray?> replaced = [];
    private readonly OrderedDictionary<string, DataArray> used = [];

    public IReadOnlyCollection<string> Names => [.. data.Names.Union(replaced.Keys)];

    public IEnumerable<DataArray> Used => used.Values;

    public DataArray? Find(string name)
    {
        var array = replaced.TryGetValue(name, out var replacement) ? replacement : data.Find(name);
        return array is null ? null : used[name] = array;
    }

    public void Replace(DataArray array) => replaced[array.Name] = array;

    public void Hide(string name) => replaced[name] = null;

    /// <summary>Offers an array with every value missing, which gives a model only its shape.</summary>
    public void OfferEmpty(string name, int length) =>
        replaced[name] = new DataArray(name, [length], [.. Enumerable.Repeat(double.NaN, length)], "the steps to simulate");

    /// <summary>Turns a variable's observed elements into missing ones. Those with no law keep their values.</summary>
    public void Forget(NodeGraph graph, Variable variable)
    {
        if (Find(variable.Name) is { } array)
        {
            // The last share of an observed Dirichlet vector is fixed by its statement, so Observed would not cover it.
            double[] kept =
                [.. variable.Nodes.Select(node => graph.Nodes[node] is { Origin: null } plain ? plain.Value : double.NaN)];
            replaced[variable.Name] = array with { Values = kept };
        }
    }
}
