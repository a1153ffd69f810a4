using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>
/// The loop of every particle filter: resample, propose and weigh, and at the end trace one path back. A subclass says how
/// particles are proposed and what they are resampled by. There is one pass for each row of a panel. Not thread-safe.
/// </summary>
internal abstract class ParticleFilter : IStateFilter
{
    private readonly ParticleRows rows;
    private readonly int[] ancestors;
    private readonly bool[] wasResampled;

    protected ParticleFilter(CompiledGraph model, ParticleRows rows, int particles)
    {
        int longest = rows.Slots.Max(times => times.Length);
        (this.rows, Cloud, Weights) = (rows, new(rows, particles), new(particles, model.Routines));
        (Noise, ancestors, wasResampled) = (new(particles, model.Routines), new int[longest * particles], new bool[longest]);
    }

    public Accuracy Accuracy => Accuracy.Unbiased;

    public int[] States => rows.States;

    public int Particles => Cloud.Count;

    /// <summary>Rough processor cycles for every pass once.</summary>
    public double Work { get; protected init; }

    /// <summary>The times at which the path last drawn is not that of particle 0.</summary>
    public int TimesChanged { get; private set; }

    protected ParticleCloud Cloud { get; }

    protected ParticleWeights Weights { get; }

    protected NoiseSource Noise { get; }

    /// <summary>Call before any pass, and whenever a parameter has changed.</summary>
    public abstract void Prepare(double[] values, RandomStream random);

    /// <summary>
    /// Makes one pass, writes a path that it drew into the values, and returns the log of its estimate of the likelihood. With
    /// no finite estimate, the values are left alone.
    /// </summary>
    /// <param name="pass">Which row.</param>
    /// <param name="values">Those last prepared for.</param>
    /// <param name="isConditional">
    /// Whether particle 0 keeps the path that the values hold. The result is NaN if the filter could not have proposed that path.
    /// </param>
    /// <param name="random">The chain's generator.</param>
    /// <param name="soFar">If given, gets the estimate after each time.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Run(int pass, double[] values, bool isConditional, RandomStream random, double[]? soFar = null)
    {
        var (times, logLikelihood) = (rows.Slots[pass].Length, 0.0);
        TimesChanged = 0;
        Cloud.Clear();
        Weights.Logs.Clear();
        for (int time = 0; time < times; time++)
        {
            var guiding = time > 0 ? WeightsToResampleBy(pass, time) : null;
            wasResampled[time] = guiding is not null;
            if (guiding is not null)
            {
                var chosen = ancestors.AsSpan(time * Particles, Particles);
                logLikelihood += guiding.LogMean;
                chosen[0] = isConditional ? AncestorOfReference(pass, time, values, random) : guiding.Draw(random);
                Resample(pass, time, chosen, random);
            }

            if (!TryAdvance(pass, time, values, isConditional, random))
            {
                return isConditional ? double.NaN : double.NegativeInfinity;
            }

            soFar?[time] = Weights.Normalise() ? logLikelihood + Weights.LogMean : double.NegativeInfinity;
        }

        if (!Weights.Normalise())
        {
            return double.NegativeInfinity;
        }

        TraceBack(rows.Slots[pass], Weights.Draw(random), values);
        return logLikelihood + Weights.LogMean;
    }

    public double LogLikelihood(double[] values, RandomStream random) => RunAll(values, isConditional: false, random);

    /// <summary>The weight of a filter's path is its estimate of the likelihood.</summary>
    public double DrawStates(double[] values, RandomStream random) => LogLikelihood(values, random);

    /// <summary>The estimate of a filter that keeps the path as one of its particles.</summary>
    public double WeighStates(double[] values, RandomStream random) => RunAll(values, isConditional: true, random);

    public IReadOnlyList<Increment> Increments(double[] values, RandomStream random)
    {
        Prepare(values, random);
        var increments = new List<Increment>();
        foreach (var (pass, order) in rows.Orders.Index())
        {
            double[] soFar = [.. Enumerable.Repeat(double.NegativeInfinity, order.Times.Length)];
            Run(pass, values, isConditional: false, random, soFar);
            increments.AddRange(order.LinksByTime().Select((links, time) =>
                new Increment(Array.ConvertAll(links, link => link.Factor), soFar[time] - (time > 0 ? soFar[time - 1] : 0))));
        }

        return increments;
    }

    /// <summary>Normalised; null if the particles go on as they are.</summary>
    protected abstract ParticleWeights? WeightsToResampleBy(int pass, int time);

    /// <summary>The particle whose past the reference path goes on from.</summary>
    protected virtual int AncestorOfReference(int pass, int time, double[] values, RandomStream random) => 0;

    /// <summary>
    /// Given the first ancestor, draws the others, and gives each particle its ancestor's past and a new weight.
    /// </summary>
    protected abstract void Resample(int pass, int time, Span<int> chosen, RandomStream random);

    /// <summary>
    /// Proposes the states of one time, and weighs the factors that they complete. False if the pass cannot go on.
    /// </summary>
    protected abstract bool TryAdvance(int pass, int time, double[] values, bool isConditional, RandomStream random);

    private double RunAll(double[] values, bool isConditional, RandomStream random)
    {
        Prepare(values, random);
        double total = 0;
        for (int pass = 0; pass < rows.Slots.Length && double.IsFinite(total); pass++)
        {
            total += Run(pass, values, isConditional, random);
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TraceBack(int[][] slots, int particle, double[] values)
    {
        for (int time = slots.Length - 1; time >= 0; time--)
        {
            foreach (int slot in slots[time])
            {
                values[slot] = Cloud.AsDrawn(slot)[particle];
            }

            TimesChanged += particle == 0 ? 0 : 1;
            particle = wasResampled[time] ? ancestors[(time * Particles) + particle] : particle;
        }
    }
}
