namespace PointMass.Graph;

/// <summary>The marginal log-likelihood of some <see cref="CountTree"/>s, which share their tables.</summary>
/// <param name="Trees">The distinct rows, each with those that equal it.</param>
/// <param name="Shapes">For each, its vertices with the block's own numbers of tables.</param>
/// <param name="Tables">The tables that they read.</param>
internal sealed record TreeBlock(CountTree[][] Trees, CountVertex[][] Shapes, CountTable[] Tables) : IRowBlock
{
    /// <summary>No sum goes on to this value of a count. A chain whose counts come near it must hold them instead.</summary>
    public const int CutOff = 400;

    public IReadOnlyList<BlockRow[]> Distinct => Trees;

    public int[] Inputs { get; } =
    [
        .. Tables.SelectMany(table => table.Slots).Concat(Shapes.SelectMany(shape => shape, (_, vertex) => vertex.Survival))
            .Distinct(),
    ];

    public double Work { get; } = WorkOf(Trees, Shapes, Tables);

    /// <summary>Merges equal rows.</summary>
    public static List<IRowBlock> Of(List<CountTree> rows, TableCatalog catalog, int rowsPerBlock)
    {
        var numbering = new Numbering();
        return [.. rows.GroupBy(row => numbering.Of(row.Signature()), (_, equal) => equal.ToArray()).Chunk(rowsPerBlock)
            .Select(trees => Of(trees, catalog))];
    }

    public IRowBlock At(int[] newSlots) => new TreeBlock(
        Trees,
        Array.ConvertAll(
            Shapes, shape => Array.ConvertAll(shape, vertex => vertex with { Survival = newSlots[vertex.Survival] })),
        Array.ConvertAll(Tables, table => table with { Slots = Array.ConvertAll(table.Slots, slot => newSlots[slot]) }));

    private static TreeBlock Of(CountTree[][] trees, TableCatalog catalog)
    {
        var numbers = new Dictionary<int, int>();
        int Own(int table) => table < 0 ? table : numbers.TryAdd(table, numbers.Count) ? numbers.Count - 1 : numbers[table];
        var shapes = Array.ConvertAll(trees, equal => Array.ConvertAll(equal[0].Vertices, vertex =>
            vertex with { Arrivals = Own(vertex.Arrivals), Observations = Array.ConvertAll(vertex.Observations, Own) }));
        return new TreeBlock(trees, shapes, [.. numbers.OrderBy(table => table.Value).Select(table => catalog[table.Key])]);
    }

    private static double WorkOf(CountTree[][] trees, CountVertex[][] shapes, CountTable[] tables)
    {
        // The counts that are likely enough to matter.
        static double RangeOf(CountTree[] equal) => 16 + (2.5 * equal[0].LargestObservation);
        double widest = trees.Max(RangeOf);
        return tables.Sum(table => 250 + (20 * widest * (table.Shape.ReadsParent ? widest : 1)))
            + trees.Zip(shapes, (equal, shape) => shape.Sum(vertex =>
                400 + (RangeOf(equal) * (vertex.Observations.Length + (vertex.Parent < 0 ? 4 : RangeOf(equal)))))).Sum();
    }
}
