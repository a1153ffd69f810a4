using PointMass.Adaptation;

namespace PointMass.Sampling;

/// <summary>
/// A chain that warms up for all the others of a run, which start near the posterior already. They take its tuning, and keep
/// their own positions and generators. The tuning is fixed before they sample, so their draws are as valid as with their own.
/// </summary>
/// <param name="Settings">The pilot's own, with a number that no chain of the run has.</param>
/// <param name="BurnIn">The iterations that each of the others throws away.</param>
internal sealed record Pilot(ChainSettings Settings, int BurnIn);

/// <summary>What a <see cref="Pilot"/> hands on.</summary>
/// <param name="Reexpressed">The variables that it holds on another scale.</param>
/// <param name="Sampler">What its sampler saved.</param>
/// <param name="Families">Why it uses each family of moves or not.</param>
/// <param name="Search">What came of the search for modes.</param>
internal sealed record PilotTuning(
    string[] Reexpressed, byte[] Sampler, IReadOnlyList<FamilyChoice> Families, SearchSummary? Search);
