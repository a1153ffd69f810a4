using PointMass.Adaptation;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <inheritdoc cref="IChain"/>
internal sealed class Chain : IChain
{
    private readonly ChainSettings settings;
    private readonly Variable[] monitored;
    private readonly ChainState state;
    private readonly ChainSampler sampler;
    private readonly LogFullConditional posterior;
    private readonly GeneratedQuantities generated;

    // Completing a draw has a generator of its own, so that what is monitored does not change the chain.
    private readonly RandomStream generatedRandom;

    public Chain(SamplerPlan plan, IReadOnlyList<Variable> monitored, ChainSettings settings)
    {
        (this.settings, this.monitored) = (settings, [.. monitored]);
        var random = new RandomStream(settings.Seed, 2L * settings.Number);
        state = new ChainState(plan.Graph.NewValues(), random, new WorkerPool(Math.Clamp(settings.Threads, 1, 8)));
        generatedRandom = new RandomStream(settings.Seed, (2L * settings.Number) + 1);
        (sampler, generated) = (new ChainSampler(plan, state), new GeneratedQuantities(plan.Model, monitored));
        posterior = new LogFullConditional(plan.Model, [.. plan.Graph.Unknowns.Select(unknown => unknown.Slot)]);
    }

    public IReadOnlyList<MoveSummary> Moves => sampler.Moves;

    public void WarmUp(Action<double> progress, CancellationToken cancellation) =>
        sampler.WarmUp(settings.Initial, new WarmupClock(settings.Warmup, progress, cancellation));

    public void Advance() => sampler.Advance();

    public double Read(Span<double> row)
    {
        generated.Complete(state.Values, generatedRandom);
        foreach (var variable in monitored)
        {
            state.Values.AsSpan(variable.First, variable.Length).CopyTo(row);
            row = row[variable.Length..];
        }

        return posterior.Total(state.Values);
    }

    public void Save(BinaryWriter writer)
    {
        state.Random.Save(writer);
        generatedRandom.Save(writer);
        sampler.Save(writer);
    }

    public void Restore(BinaryReader reader)
    {
        state.Random.Restore(reader);
        generatedRandom.Restore(reader);
        sampler.Restore(reader);
    }

    public void Dispose() => state.Workers.Dispose();
}
