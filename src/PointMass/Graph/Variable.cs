namespace PointMass.Graph;

/// <summary>A named scalar or array of the model. Its elements are consecutive nodes, in column-major order.</summary>
/// <param name="Name">The name in the model.</param>
/// <param name="Dimensions">Its extents; empty for a scalar.</param>
/// <param name="First">The number of its first node.</param>
internal sealed record Variable(string Name, int[] Dimensions, int First)
{
    public int Length { get; } = Dimensions.Aggregate(1, (product, extent) => product * extent);

    /// <summary>Whether some element stands left of a <c>~</c>, even if a multivariate law made it deterministic.</summary>
    public bool IsRandom { get; init; }

    /// <summary>Whether the compiler made it up, to write a multivariate law with scalar ones. Users never see it.</summary>
    public bool IsHidden { get; init; }

    /// <summary>
    /// Whether a chain must hold its states, because a sum over them would be cut off or could not be corrected.
    /// </summary>
    public bool IsHeld { get; init; }

    public IEnumerable<int> Nodes => Enumerable.Range(First, Length);

    /// <summary>The subscripts of one of its nodes, counted from 1.</summary>
    public int[] SubscriptsOf(int node)
    {
        var subscripts = new int[Dimensions.Length];
        for (int axis = 0, rest = node - First; axis < subscripts.Length; rest /= Dimensions[axis++])
        {
            subscripts[axis] = (rest % Dimensions[axis]) + 1;
        }

        return subscripts;
    }

    /// <summary>A name such as <c>x[3,2]</c>.</summary>
    public string NameOf(int node) => Dimensions.Length == 0 ? Name : $"{Name}[{string.Join(',', SubscriptsOf(node))}]";

    /// <summary>A name for a block of its nodes, such as <c>ages[4,1:3]</c>.</summary>
    public string NameOf(int[] nodes)
    {
        int[][] subscripts = Array.ConvertAll(nodes, SubscriptsOf);
        var ranges = Dimensions.Select((_, axis) => (From: subscripts.Min(at => at[axis]), To: subscripts.Max(at => at[axis])))
            .Select(range => range.From == range.To ? $"{range.From}" : $"{range.From}:{range.To}");
        return Dimensions.Length == 0 ? Name : $"{Name}[{string.Join(',', ranges)}]";
    }
}
