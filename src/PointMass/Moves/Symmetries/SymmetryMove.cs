using PointMass.Compilation;
using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>
/// Proposes the image of the chain under a symmetry. That is its own inverse, so the ratio of the densities and the Jacobian
/// decide. Half of the steps propose nothing, or two images of equal mass would alternate for ever.
/// </summary>
internal sealed class SymmetryMove(CompiledGraph model, Symmetry symmetry) : IMove
{
    private readonly LogFullConditional conditional = new(model, symmetry.Slots);
    private readonly double[] image = model.Graph.NewValues();

    public double Work => conditional.Work + image.Length;

    public AcceptanceCounts Step(ChainState state)
    {
        if (state.Random.Uniform() < 0.5)
        {
            return default;
        }

        state.Values.CopyTo(image, 0);
        double logRatio = symmetry.Apply(image) + conditional.Total(image) - conditional.TotalIfSettled(state.Values);
        bool isAccepted = state.Random.Accepts(logRatio);
        if (isAccepted)
        {
            image.CopyTo(state.Values, 0);
        }

        return AcceptanceCounts.Of(isAccepted);
    }
}
