namespace PointMass.Moves;

/// <summary>What the moves of one chain have in common.</summary>
/// <param name="structure">The model.</param>
/// <param name="threads">The size of the chain's worker pool.</param>
internal sealed class ChainContext(ModelStructure structure, int threads)
{
    public int Threads => threads;

    /// <summary>Null unless the model was untied.</summary>
    public TieCorrection? Ties { get; } = structure.Graph.Nodes.Ties is null ? null : new(structure.Model);

    /// <summary>Null until warm-up has learned one.</summary>
    public PosteriorApproximation? Approximation { get; set; }

    /// <summary>Null for a chain that was restored.</summary>
    public SearchResult? Search { get; set; }

    /// <summary>The chain itself, for a family that must look about it. Null for a chain that was restored.</summary>
    public ChainState? Position { get; set; }
}
