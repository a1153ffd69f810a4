using PointMass.Data;

namespace PointMass.Moves;

/// <summary>
/// Every family of moves, set up for one model and one sampler. Warm-up, <c>check</c>, <c>run.json</c>, checkpoints and the
/// invariance tests know of moves through this list alone. Thread-safe.
/// </summary>
/// <param name="structure">The model.</param>
/// <param name="sampler">The user's options, which some families read.</param>
/// <param name="data">For an option that names a column which the model does not use.</param>
internal sealed class MoveRegistry(ModelStructure structure, SamplerOptions sampler, IDataSource? data)
{
    public IReadOnlyList<IMoveFamily> Families { get; } =
    [
        new GibbsFamily(structure),
        new SliceFamily(structure),
        new CollapsedFamily(structure),
        new PathFamily(structure),
        new BlockFamily(structure, sampler as PmpmhSampler, data),
        new DragFamily(structure),
        new ClusterFamily(structure),
        new LaplaceFamily(structure),
        new ScanFamily(structure),
        new NutsFamily(structure),
        new InterweavingFamily(structure),
        new IndependenceFamily(structure),
        new MarginalFamily(structure),
        new ParticleFamily(structure, sampler as ParticleGibbsSampler),
        new SweepFamily(structure),
        new RedrawFamily(structure),
    ];

    /// <summary>Those that the model can use.</summary>
    public IEnumerable<IMoveFamily> Usable => Families.Where(family => family.IsReversible || structure.Graph.Nodes.Ties is null);

    public ModelStructure Structure => structure;

    /// <summary>The families that move one unknown at a time.</summary>
    public IEnumerable<IMoveFamily> LocalFamilies => [Get<GibbsFamily>(), Get<SliceFamily>(), Get<SweepFamily>()];

    public T Get<T>()
        where T : IMoveFamily => Families.OfType<T>().Single();

    /// <exception cref="InvalidDataException">There is no such family.</exception>
    public IMoveFamily Named(string name) =>
        Families.FirstOrDefault(family => family.Name == name) ?? throw new InvalidDataException($"No move is called {name}.");
}
