using PointMass.Adaptation;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>
/// One Markov chain. Its draws depend on the model, the settings, the seed and its number, and on nothing else.
/// </summary>
internal interface IChain : IDisposable
{
    /// <summary>The moves that warm-up chose, and how they have fared since.</summary>
    IReadOnlyList<MoveSummary> Moves { get; }

    /// <summary>Where it started. Known only to the chain that warmed up.</summary>
    IReadOnlyList<NamedValue> Start => [];

    /// <summary>Why each family of moves is used or left out. Known only to the chain that warmed up.</summary>
    IReadOnlyList<FamilyChoice> Families => [];

    /// <summary>What came of the search for modes. Known only to the chain that warmed up.</summary>
    SearchSummary? Search => null;

    /// <summary>The variables that it holds on another scale, having met a wall of floating point in them.</summary>
    IReadOnlyList<string> Reexpressed => [];

    /// <summary>What it has seen since warm-up that makes its draws doubtful.</summary>
    IReadOnlyList<Concern> Concerns => [];

    /// <summary>The work that it has counted since it was made, in rough processor cycles.</summary>
    double Work => 0;

    /// <summary>Names the sampler's code and its plan. Only a chain with the same stamp can restore what another saved.</summary>
    string Stamp { get; }

    /// <summary>Finds starting values, tunes the moves and freezes them.</summary>
    /// <param name="progress">Told the fraction done, now and then.</param>
    /// <param name="cancellation">Abandons the warm-up. A new chain with the same seed repeats it exactly.</param>
    /// <exception cref="InputException">No values make the data possible.</exception>
    void WarmUp(Action<double> progress, CancellationToken cancellation);

    /// <summary>One iteration. Allocates nothing.</summary>
    void Advance();

    /// <summary>Writes every monitored node, in order, and returns the log posterior density.</summary>
    double Read(Span<double> row);

    /// <summary>The unobserved stochastic variables of the model as written. Asking does not change the draws.</summary>
    IReadOnlyList<DataArray> ReadPosition();

    /// <summary>Of the region that it is in now; null if that is not known. Asking does not change the draws.</summary>
    ChainMass? ReadMass() => null;

    /// <summary>Writes all that is needed to go on exactly: values, generator and tuning. Only after warm-up.</summary>
    void Save(BinaryWriter writer);

    /// <summary>Takes the place of <see cref="WarmUp"/> on a new chain.</summary>
    void Restore(BinaryReader reader);
}

internal sealed record NamedValue(string Name, double Value);

/// <param name="Modes">The separate modes that the search found; 0 if none was made.</param>
/// <param name="MayLackModes">Whether it was still finding new ones when it ended.</param>
/// <param name="Obstacle">Why none was made, as a clause.</param>
internal sealed record SearchSummary(int Modes, bool MayLackModes, string? Obstacle);
