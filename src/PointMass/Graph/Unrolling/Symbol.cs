using PointMass.Data;

namespace PointMass.Graph;

/// <summary>A variable while its model is unrolled.</summary>
internal sealed class Symbol(string name, DataArray? data)
{
    private HashSet<int>? overwritten;

    public string Name => name;

    public DataArray? Data => data;

    /// <summary>Its extents, once they are known.</summary>
    public int[]? Dimensions { get; set; } = data?.Dimensions;

    /// <summary>Its first node, or -1 until it has nodes.</summary>
    public int First { get; set; } = -1;

    /// <summary>The statements that define it.</summary>
    public List<Relation> Relations { get; } = [];

    /// <summary>The largest subscripts that define it, while nothing else says how large it is.</summary>
    public int[]? Largest { get; set; }

    /// <summary>The instance whose right side decides its shape, as in <c>Sigma &lt;- inverse(Omega)</c>; else -1.</summary>
    public int ShapedBy { get; set; } = -1;

    /// <summary>Whether the model has read the last element of its data.</summary>
    public bool IsReadToItsEnd { get; set; }

    /// <summary>Its value in the data, or NaN.</summary>
    public double DataAt(int offset) => data is null || overwritten?.Contains(offset) == true ? double.NaN : data.Values[offset];

    /// <summary>Makes an element count as missing in the data.</summary>
    public void Overwrite(int offset) => (overwritten ??= []).Add(offset);

    public string NameOf(int offset) => new Variable(name, Dimensions ?? [], 0).NameOf(offset);
}
