using System.Runtime.CompilerServices;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>A point of a trajectory that can be moved on, with all that the next leapfrog step needs.</summary>
internal sealed class PhasePoint(int dimension)
{
    public double[] Position { get; } = new double[dimension];

    public double[] Momentum { get; } = new double[dimension];

    public double[] Velocity { get; } = new double[dimension];

    public double[] Gradient { get; } = new double[dimension];

    public double[] Acceleration { get; } = new double[dimension];

    /// <summary>Not finite outside the support, or after a step that was given up.</summary>
    public double Energy { get; set; }

    public void CopyTo(PhasePoint other)
    {
        Position.CopyTo(other.Position, 0);
        Momentum.CopyTo(other.Momentum, 0);
        Velocity.CopyTo(other.Velocity, 0);
        Gradient.CopyTo(other.Gradient, 0);
        Acceleration.CopyTo(other.Acceleration, 0);
        other.Energy = Energy;
    }
}

/// <summary>
/// Leapfrog steps that are halved where the density is narrow, as in a funnel or on a curved ridge (Bou-Rabee, Carpenter, Kleppe
/// and Liu 2025). A step is split into the fewest parts, by powers of two, that keep its change of energy small. It is given up
/// unless the step back would be split alike, which keeps it reversible. Not thread-safe.
/// </summary>
internal sealed class Integrator(ISmoothDensity density, Metric metric, Bounds[] walls)
{
    // A step that is merely rough seldom changes the energy by this much, so in most models no step is split.
    private const double LargestChange = 3;
    private const int MostParts = 32;

    private readonly Reflector reflector = new(walls, metric);
    private readonly PhasePoint spare = new(metric.Sds.Length);

    public enum Outcome
    {
        Whole,
        Split,
        GivenUp,
        LeftSupport,
    }

    /// <summary>The gradients evaluated so far.</summary>
    public int Evaluations { get; set; }

    /// <summary>The kinetic energy is divided by this. The steps stay the same, and so stay reversible and keep volume.</summary>
    public double Temperature { get; set; } = 1;

    /// <summary>Works out the rest of a point from its position and momentum.</summary>
    public void Complete(PhasePoint point)
    {
        metric.Multiply(point.Momentum, point.Velocity);
        double logDensity = Accelerate(point);
        point.Energy = KineticEnergy(point) - logDensity;
    }

    /// <summary>Moves a point on. It is given copies of its position and momentum, from which to try again.</summary>
    public Outcome Step(PhasePoint point, double time, double[] position, double[] momentum)
    {
        double before = point.Energy;
        for (int parts = 1; parts <= MostParts; parts *= 2)
        {
            if (parts == 2)
            {
                position.CopyTo(spare.Position, 0);
                momentum.CopyTo(spare.Momentum, 0);
                Complete(spare);
            }

            if (parts > 1)
            {
                spare.CopyTo(point);
            }

            Leapfrog(point, time, parts);
            if (!IsTooRough(point.Energy - before))
            {
                return !double.IsFinite(point.Energy) ? Outcome.LeftSupport
                    : parts == 1 ? Outcome.Whole
                    : NeedsAsManyBack(point, time, parts) ? Outcome.Split
                    : Outcome.GivenUp;
            }
        }

        return Outcome.GivenUp;
    }

    private static bool IsTooRough(double change) => double.IsFinite(change) && Math.Abs(change) > LargestChange;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Kick(PhasePoint point, double time)
    {
        Spans.AddScaled(point.Momentum, time, point.Gradient);
        Spans.AddScaled(point.Velocity, time, point.Acceleration);
    }

    private double KineticEnergy(PhasePoint point) => Spans.Dot(point.Momentum, point.Velocity) / (2 * Temperature);

    private bool NeedsAsManyBack(PhasePoint end, double time, int parts)
    {
        for (int fewer = parts / 2; fewer >= 1; fewer /= 2)
        {
            end.CopyTo(spare);
            Leapfrog(spare, -time, fewer);
            if (!IsTooRough(spare.Energy - end.Energy))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The velocity is carried along, so that a step needs the metric only once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Leapfrog(PhasePoint point, double time, int parts)
    {
        double step = time / parts;
        for (int part = 0; part < parts && double.IsFinite(point.Energy); part++)
        {
            Kick(point, step / 2);
            bool hasDrifted = reflector.TryDrift(point.Position, point.Momentum, point.Velocity, step);
            double logDensity = hasDrifted ? Accelerate(point) : double.NegativeInfinity;
            Kick(point, step / 2);
            point.Energy = KineticEnergy(point) - logDensity;
        }
    }

    /// <summary>Returns the log density.</summary>
    private double Accelerate(PhasePoint point)
    {
        double logDensity = density.Evaluate(point.Position, point.Gradient);
        metric.Multiply(point.Gradient, point.Acceleration);
        Evaluations++;
        return logDensity;
    }
}
