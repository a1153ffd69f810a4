using PointMass.Data;

namespace PointMass.Moves;

/// <summary>
/// Every family of moves, set up for one model and one sampler. Warm-up, <c>check</c>, <c>run.json</c>, checkpoints and the
/// invariance tests know of moves through this list alone.
/// </summary>
internal sealed record MoveRegistry(ModelStructure Structure, IReadOnlyList<IMoveFamily> Families)
{
    /// <summary>Those that the model can use.</summary>
    public IEnumerable<IMoveFamily> Usable => Families.Where(family => family.IsReversible || Structure.Graph.Nodes.Ties is null);

    /// <summary>The families that move one unknown at a time.</summary>
    public IEnumerable<IMoveFamily> LocalFamilies => [Get<GibbsFamily>(), Get<SliceFamily>(), Get<SweepFamily>()];

    /// <param name="structure">The model.</param>
    /// <param name="sampler">The user's options, which some families read.</param>
    /// <param name="data">For an option that names a column which the model does not use.</param>
    public static MoveRegistry Of(ModelStructure structure, SamplerOptions sampler, IDataSource? data) => new(
        structure,
        [
            new GibbsFamily(structure),
            new SliceFamily(structure),
            new CollapsedFamily(structure),
            new PathFamily(structure),
            new BlockFamily(structure, sampler as PmpmhSampler, data),
            new DragFamily(structure),
            new LaplaceFamily(structure),
            new FieldFamily(structure),
            new ScanFamily(structure),
            new NutsFamily(structure),
            new InterweavingFamily(structure),
            new IndependenceFamily(structure),
            new MarginalFamily(structure),
            new JumpFamily(structure),
            new UnguidedFamily(structure),
            new SymmetryFamily(structure),
            new ParticleFamily(structure, sampler as ParticleGibbsSampler),
            new SweepFamily(structure),
            new RedrawFamily(structure),
        ]);

    public MoveRegistry ForOneChain() => this with { Families = [.. Families.Select(family => family.ForOneChain())] };

    public T Get<T>()
        where T : IMoveFamily => Families.OfType<T>().Single();

    /// <exception cref="InvalidDataException">There is no such family.</exception>
    public IMoveFamily Named(string name) =>
        Families.FirstOrDefault(family => family.Name == name) ?? throw new InvalidDataException($"No move is called {name}.");
}
