using System.Runtime.CompilerServices;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>A move, and the knobs on it that warm-up turns. The move itself knows nothing of this.</summary>
internal sealed class TunedMove(MoveChoice choice, IMove move)
{
    private AcceptanceCounts fresh;

    public MoveChoice Choice => choice;

    public IMove Move => move;

    /// <summary>Since it was last cleared.</summary>
    public AcceptanceCounts AcceptanceCounts { get; set; }

    /// <summary>How often the approximation was close enough to the exact density, since the last review.</summary>
    public AcceptanceCounts Corrections { get; private set; }

    /// <summary>The settings that a checkpoint must hold.</summary>
    public double[] Knobs
    {
        get => move switch
        {
            SweepMove sweep => sweep.StepSizes,
            SliceMove slice => [slice.Width],
            LaplaceMove { Walk: var walk } whole => [walk.StepSize, walk.IndependenceShare, walk.Proposals, whole.Noise],
            IParameterTarget { Walk: var walk } => [walk.StepSize, walk.IndependenceShare, walk.Proposals],
            HamiltonianMove hamiltonian => [hamiltonian.StepSize],
            _ => [],
        };
        set
        {
            switch (move)
            {
                case SweepMove sweep:
                    value.CopyTo(sweep.StepSizes, 0);
                    break;
                case SliceMove slice:
                    slice.Width = value[0];
                    break;
                case IParameterTarget { Walk: var walk }:
                    (walk.StepSize, walk.IndependenceShare, walk.Proposals) = (value[0], value[1], (int)value[2]);
                    (move as LaplaceMove)?.Noise = value[^1];
                    break;
                case HamiltonianMove hamiltonian:
                    hamiltonian.StepSize = value[0];
                    break;
            }
        }
    }

    /// <summary>Takes a step, then nudges the step sizes towards their target acceptance by a gain of up to about 1.</summary>
    public void Step(ChainState state, double gain)
    {
        var counts = move.Step(state);
        AcceptanceCounts += counts;
        if (gain == 0)
        {
            return;
        }

        Corrections += move switch
        {
            CollapsedMove collapsed => AcceptanceCounts.Of(collapsed.PassedCorrection),
            LaplaceMove approximate => AcceptanceCounts.Of(approximate.Refreshed),
            _ => counts,
        };
        if (move is LaplaceMove field)
        {
            field.Noise = Math.Min(1, field.Noise * Math.Exp(Math.Max(gain, 0.15) * ((field.Refreshed ? 1 : 0) - 0.4)));
        }

        switch (move)
        {
            case SweepMove sweep:
                Adapt(sweep, gain);
                break;
            case SliceMove slice:
                // The mean jump is about a third of a good width.
                slice.Width *= Math.Exp(gain * Math.Clamp((3 * slice.LastJump / slice.Width) - 1, -1, 2));
                break;
            case IParameterTarget { Walk: { WasIndependent: true } walk }:
                fresh += walk.Last;
                break;
            case IParameterTarget { Walk: { Last.Proposed: > 0 } walk }:
                walk.StepSize *= Math.Exp(Math.Max(gain, 0.2) * (walk.Last.Rate - 0.3));
                break;
            case HamiltonianMove hamiltonian:
                hamiltonian.StepSize = Math.Min(1, hamiltonian.StepSize * Math.Exp(2 * gain * (counts.Rate - 0.8)));
                break;
        }
    }

    /// <summary>At the end of a stretch of warm-up: favours fresh draws of the parameters as far as they were accepted.</summary>
    public void Review()
    {
        Corrections = default;
        if (move is IParameterTarget { Walk: var walk } && fresh.Proposed >= 10)
        {
            (walk.IndependenceShare, walk.Proposals) = fresh.Rate switch
            {
                > 0.5 => (0.95, 1),
                > 0.25 => (0.88, 3),
                > 0.1 => (0.5, 4),
                _ => (0.2, 4),
            };
            fresh = default;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Adapt(SweepMove sweep, double gain)
    {
        ReadOnlySpan<double> factors = [Math.Exp(-0.3 * gain), Math.Exp(0.7 * gain)];
        for (int i = 0; i < sweep.StepSizes.Length; i++)
        {
            double step = sweep.StepSizes[i] * factors[sweep.Accepted[i] ? 1 : 0];
            sweep.StepSizes[i] = double.MinNative(double.MaxNative(step, sweep.LeastStep(i)), sweep.GreatestStep(i));
        }
    }
}
