using PointMass.Compilation;
using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>
/// Draws the means and coefficients that the chain holds beside summed Gaussian states, all at once. They are normal together
/// with those states, so their part of one exact draw of both is a draw from their full conditional. It crosses the ridge along
/// which they trade against the level of the states.
/// </summary>
internal sealed class BorderMove(CompiledGraph model, GaussianBorder border) : IMove
{
    private readonly OperationProgram arithmetic = new(border.Inputs.Arithmetic, border.Inputs.Arithmetic.All, model.Routines);
    private readonly OperationProgram following =
        new(model.Graph.Stored, model.Graph.Stored.Downstream(border.Slots), model.Routines);
    private readonly double[] values = border.Inputs.NewValues(model.Graph);

    public double Work => border.Integral.Work + arithmetic.Work + following.Work + values.Length;

    public AcceptanceCounts Step(ChainState state)
    {
        state.Values.AsSpan(0, model.Graph.SlotCount).CopyTo(values);
        arithmetic.Run(values);

        // Whether there is a draw depends only on what the move leaves as it is.
        if (border.Integral.TryDraw(values, border.Inputs.Slots, state.Random) is not { } drawn)
        {
            return AcceptanceCounts.Of(false);
        }

        for (int i = 0; i < border.Slots.Length; i++)
        {
            state.Values[border.Slots[i]] = drawn[border.Places[i]];
        }

        following.Run(state.Values);
        return AcceptanceCounts.Of(true);
    }
}
