using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>
/// A sweep over the few states that are still slow at the trial, each moved with the states that it is tied to.
/// </summary>
internal sealed class ClusterFamily(ModelStructure structure) : IMoveFamily
{
    public string Name => "clusters";

    /// <summary>Nothing says before warm-up which states will be slow.</summary>
    public string? MovesOf(UnknownArray array) => null;

    public IEnumerable<MoveOffer> Candidates(ChainContext context) => SitesOf(context) is { Length: > 0 } sites
        ? [new MoveOffer(new MoveSpec(Name, structure.VariablesOf(sites.Select(site => site.Unknown))))]
        : [];

    public TunedMove Build(MoveSpec spec, ChainContext context) =>
        new ClusterTuner(spec, structure.Model, SitesOf(context), context.Approximation!);

    private SweepSite[] SitesOf(ChainContext context) =>
        structure.Layers.Length > 1 && context.WantsLearnedMoves && context.Findings.DrawsBeforeTrial is { } draws
        ? context.Shared(Name, () => ClusterFinder.Find(structure.Graph, draws))
        : [];
}
