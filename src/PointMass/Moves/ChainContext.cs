namespace PointMass.Moves;

/// <summary>What the moves of one chain have in common.</summary>
/// <param name="structure">The model.</param>
/// <param name="threads">The size of the chain's worker pool.</param>
internal sealed class ChainContext(ModelStructure structure, int threads)
{
    private readonly Dictionary<string, object> shared = [];
    private readonly List<Action<PosteriorApproximation>> updates = [];

    public ModelStructure Structure => structure;

    public int Threads => threads;

    public WarmupFindings Findings { get; } = new();

    /// <summary>Null unless the model was untied.</summary>
    public TieCorrection? Ties { get; } = structure.Graph.Nodes.Ties is null ? null : new(structure.Model);

    /// <summary>Null until warm-up has learned one.</summary>
    public PosteriorApproximation? Approximation { get; private set; }

    /// <summary>Whether there is an approximation to build moves on, and they are wanted.</summary>
    public bool WantsLearnedMoves => Approximation is not null && Findings.WantsLearnedMoves(structure);

    public void Learn(PosteriorApproximation approximation)
    {
        Approximation = approximation;
        updates.ForEach(update => update(approximation));
    }

    /// <summary>The chain's one object of that key, kept in line with the latest approximation.</summary>
    public T Shared<T>(string key, Func<T> make, Action<T, PosteriorApproximation>? update = null)
        where T : class
    {
        if (shared.TryGetValue(key, out object? known))
        {
            return (T)known;
        }

        var made = make();
        shared[key] = made;
        if (update is not null)
        {
            updates.Add(approximation => update(made, approximation));
            if (Approximation is not null)
            {
                update(made, Approximation);
            }
        }

        return made;
    }
}
