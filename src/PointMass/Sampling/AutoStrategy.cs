using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>The default sampler: every move that the model allows, in the mix that warm-up finds best.</summary>
internal sealed class AutoStrategy(ModelPlan plan) : IStrategy
{
    public string? MovesOf(UnknownArray array) => string.Join(", ", new[]
    {
        !Menu.HasGridMoves(array) ? null : plan.Layers.First(layer => layer.Array == array).Categories > 0 ? "forward-backward" : "path",
        Menu.HasGridMoves(array) && plan.Blocks.Any(block => block.Touches.Contains(array)) ? "collapsed" : null,
        plan.Field?.Slots.Contains(array.Unknowns[0].Slot) == true ? "normal approximation" : null,
        !array.IsInteger && !plan.Graph.Stored.DependOn(array.Unknowns[0].Slot) && Menu.TriesHamiltonian(plan) ? "Hamiltonian" : null,
        "single-site",
    }.OfType<string>());

    public Schedule WarmUp(MoveKit kit, ChainState state, WarmupClock clock) => new AutoWarmup(kit, state, clock).Run();
}
