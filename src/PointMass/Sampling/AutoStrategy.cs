using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>The default sampler: every move that the model allows, in the mix that warm-up finds best.</summary>
internal sealed class AutoStrategy(ModelPlan plan) : IStrategy
{
    public string? MovesOf(UnknownArray array)
    {
        var moves = new List<string>();
        if (SamplerAssignment.HasGridMoves(array))
        {
            moves.Add(plan.Layers.First(layer => layer.Array == array).Categories > 0 ? "forward-backward" : "path");
            moves.AddRange(plan.Blocks.Any(block => block.Touches.Contains(array)) ? ["collapsed"] : []);
        }

        int slot = array.Unknowns[0].Slot;
        bool isSmooth = !array.IsInteger && !plan.Graph.Stored.DependOn(slot);
        moves.AddRange(plan.Field?.Slots.Contains(slot) == true ? ["normal approximation"] : []);
        moves.AddRange(isSmooth && SamplerAssignment.TriesHamiltonian(plan) ? ["Hamiltonian"] : []);
        moves.Add("single-site");
        return string.Join(", ", moves);
    }

    public Schedule WarmUp(MoveFactory factory, ChainState state, WarmupClock clock) => new AutoWarmup(factory, state, clock).Run();
}
