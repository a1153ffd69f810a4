using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Hamiltonian Monte Carlo on many real unknowns at once, for series that are too tightly coupled to move one at a time.
/// Leapfrog steps are reversible and keep volume whatever slopes steer them, and the end is accepted on the exact density.
/// </summary>
internal sealed class HamiltonianMove : IMove
{
    private const int MostSteps = 256;

    private readonly int[] slots, bounded;
    private readonly UnconstrainingTransform[] scales;
    private readonly LogFullConditional conditional;
    private readonly Derivatives gradient;
    private readonly double[] old, free, momenta, slopes;

    public HamiltonianMove(CompiledGraph model, Unknown[] unknowns)
    {
        (slots, scales) =
            (Array.ConvertAll(unknowns, unknown => unknown.Slot), Array.ConvertAll(unknowns, UnconstrainingTransform.Of));
        bounded = [.. Enumerable.Range(0, slots.Length).Where(i => !scales[i].IsIdentity)];
        (conditional, gradient) = (new LogFullConditional(model, slots), new Derivatives(model, slots));
        int count = slots.Length;
        (old, free, momenta, Sds) = (new double[count], new double[count], new double[count], new double[count]);
        slopes = new double[gradient.Length];
    }

    /// <summary>The unit in which each unknown moves, on its free scale.</summary>
    public double[] Sds { get; }

    public double StepSize { get; set; } = 0.1;

    /// <summary>The mean length of a trajectory.</summary>
    public double Length { get; set; } = 2;

    public double Work => (2 * conditional.Work) + (Steps(1) * (gradient.Work + (5 * slots.Length) + (70 * bounded.Length)));

    public AcceptanceCounts Step(ChainState state)
    {
        var (values, random) = (state.Values, state.Random);
        for (int i = 0; i < slots.Length; i++)
        {
            (old[i], free[i], momenta[i]) = (values[slots[i]], scales[i].ToFree(values[slots[i]]), random.Normal());
        }

        // A step size that is sometimes much smaller gets into the neck of a funnel.
        double shrink = random.Uniform() < 0.15 ? 0.3 : 1, stepSize = StepSize * shrink * (0.8 + (0.4 * random.Uniform()));
        int steps = Steps(0.5 + random.Uniform());
        double before = LogDensity(values);
        Kick(values, stepSize / 2);
        for (int step = 1; step <= steps; step++)
        {
            Drift(values, stepSize);
            Kick(values, step < steps ? stepSize : stepSize / 2);
        }

        bool accepted = random.Accepts(LogDensity(values) - before);
        for (int i = 0; i < slots.Length && !accepted; i++)
        {
            values[slots[i]] = old[i];
        }

        return AcceptanceCounts.Of(accepted);
    }

    private int Steps(double share) => (int)Math.Ceiling(share * Math.Min(Length / StepSize, MostSteps));

    private double LogDensity(double[] values)
    {
        double sum = conditional.Total(values);
        foreach (int i in bounded)
        {
            sum += scales[i].LogJacobian(values[slots[i]]);
        }

        foreach (double momentum in momenta)
        {
            sum -= momentum * momentum / 2;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Kick(double[] values, double time)
    {
        gradient.Evaluate(values, slopes);
        foreach (int i in bounded)
        {
            slopes[i] = (slopes[i] * scales[i].Jacobian(values[slots[i]])) + scales[i].LogJacobianDerivative(values[slots[i]]);
        }

        for (int i = 0; i < momenta.Length; i++)
        {
            momenta[i] += time * Sds[i] * slopes[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Drift(double[] values, double time)
    {
        for (int i = 0; i < momenta.Length; i++)
        {
            values[slots[i]] = free[i] += time * Sds[i] * momenta[i];
        }

        foreach (int i in bounded)
        {
            values[slots[i]] = scales[i].FromFree(free[i]);
        }
    }
}
