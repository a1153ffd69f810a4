using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>The default sampler: every move that the model allows, in the mix that warm-up finds best.</summary>
internal sealed class AutoStrategy(ModelPlan plan) : IStrategy
{
    public string? MovesOf(UnknownArray array) => array.Layers.Count == 0 ? null : string.Join(", ", new[]
    {
        plan.Layers.First(layer => layer.Array == array).Categories > 0 ? "forward-backward" : "path",
        plan.Blocks.Any(block => block.Touches.Contains(array)) ? "collapsed" : null,
        !array.IsInteger && AutoWarmup.TriesHamiltonian(plan) ? "Hamiltonian" : null,
        "single-site",
    }.OfType<string>());

    public Schedule WarmUp(MoveKit kit, ChainState state, WarmupClock clock) => new AutoWarmup(kit, state, clock).Run();
}
