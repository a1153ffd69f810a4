using PointMass.Adaptation;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>
/// A chain that warms up for all the others of a run, which start near the posterior already. They take its tuning, and keep
/// their own positions and generators. The tuning is fixed before they sample, so their draws are as valid as with their own.
/// </summary>
/// <param name="Settings">The pilot's own, with a number that no chain of the run has.</param>
/// <param name="BurnIn">The iterations that each of the others throws away.</param>
/// <param name="EarlierMix">The moves that the chain which takes the tuning had in the earlier run, if that was good.</param>
internal sealed record Pilot(ChainSettings Settings, int BurnIn, IReadOnlyList<MoveSummary> EarlierMix)
{
    /// <summary>Uses an iteration, for a move that the earlier chain did well without.</summary>
    private const double SpareRate = 1 / 32.0;

    /// <summary>
    /// The pilot's moves at the rates of the earlier chain, if they include all of its own. A whole run has shown those rates to
    /// serve, whereas the pilot's rest on one short trial, and would make all chains as slow as an unlucky one.
    /// </summary>
    public Schedule AtEarlierRates(Schedule tuned)
    {
        List<MoveSummary> unmatched = [.. EarlierMix];
        var mix = new Schedule(tuned.Turns.Select(turn =>
        {
            MoveSummary own = turn.Move.Describe();
            if (unmatched.Find(move => (move.Name, move.Target) == (own.Name, own.Target)) is { } earlier)
            {
                unmatched.Remove(earlier);
                return turn with { Rate = earlier.UsesPerIteration };
            }

            // A move of something new may be the only one that it has.
            return EarlierMix.Any(move => move.Target == own.Target) ? turn with { Rate = Math.Min(turn.Rate, SpareRate) } : turn;
        }));
        return unmatched is [] && mix.Turns.Length == tuned.Turns.Length ? mix : tuned;
    }
}

/// <summary>What a <see cref="Pilot"/> hands on.</summary>
/// <param name="Reexpressed">The variables that it holds on another scale.</param>
/// <param name="Sampler">What its sampler saved.</param>
/// <param name="Families">Why it uses each family of moves or not.</param>
/// <param name="Search">What came of the search for modes.</param>
internal sealed record PilotTuning(
    string[] Reexpressed, byte[] Sampler, IReadOnlyList<FamilyChoice> Families, SearchSummary? Search);
