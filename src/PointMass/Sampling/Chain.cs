using PointMass.Adaptation;
using PointMass.Compilation;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <inheritdoc cref="IChain"/>
internal sealed class Chain : IChain
{
    private readonly Posterior posterior;
    private readonly ChainSettings settings;
    private readonly MonitoredVariable[] monitored;
    private readonly ChainState state;
    private readonly ChainSampler sampler;
    private readonly LogFullConditional logDensity;
    private readonly GeneratedQuantities generated;
    private readonly Func<double[], double>? deviance;

    // Completing a draw has a generator of its own, so that what is monitored does not change the chain.
    private readonly RandomStream generatedRandom;
    private PositionReader? position;

    public Chain(Posterior posterior, ChainSettings settings)
    {
        (this.posterior, this.settings, monitored) = (posterior, settings, [.. posterior.Monitored]);
        SamplerPlan plan = posterior.Plan;
        var random = new RandomStream(settings.Seed, settings.Stream);
        state = new ChainState(plan.Graph.NewValues(), random, new WorkerPool(Math.Clamp(settings.Threads, 1, 8)));
        generatedRandom = new RandomStream(settings.Seed, settings.Stream + 1);
        sampler = new ChainSampler(plan, state);
        IEnumerable<Variable> kept = monitored.Where(monitor => !monitor.IsDeviance).Select(monitor => monitor.Variable);
        generated = new GeneratedQuantities(plan.Model, [.. kept, .. posterior.Deviance?.Parents ?? []]);
        deviance = posterior.Deviance?.Compile();
        logDensity = new LogFullConditional(plan.Model, [.. plan.Graph.Unknowns.Select(unknown => unknown.Slot)]);
    }

    public IReadOnlyList<MoveSummary> Moves => sampler.Moves;

    public string Stamp => posterior.Stamp;

    public void WarmUp(Action<double> progress, CancellationToken cancellation) =>
        sampler.WarmUp(settings.Initial, new WarmupClock(settings.Warmup, progress, cancellation));

    public void Advance() => sampler.Advance();

    public double Read(Span<double> row)
    {
        generated.Complete(state.Values, generatedRandom);
        foreach (MonitoredVariable monitor in monitored)
        {
            if (monitor.IsDeviance)
            {
                row[0] = deviance!(state.Values);
            }
            else
            {
                monitor.Copy(state.Values, row);
            }

            row = row[monitor.Length..];
        }

        return logDensity.Total(state.Values);
    }

    public IReadOnlyList<DataArray> ReadPosition() =>
        (position ??= new PositionReader(posterior.Plan.Model, settings)).Read(state.Values);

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
