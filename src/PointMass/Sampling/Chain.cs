using PointMass.Graph;
using PointMass.Compilation;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <inheritdoc cref="IChain"/>
internal sealed class Chain : IChain
{
    private readonly ModelPlan plan;
    private readonly IStrategy strategy;
    private readonly ChainSettings settings;
    private readonly Variable[] monitored;
    private readonly ChainState state;
    private readonly MoveFactory factory;
    private readonly LogFullConditional posterior;
    private readonly GeneratedQuantities generated;

    // Completing a draw has a generator of its own, so that what is monitored does not change the chain.
    private readonly RandomStream generatedRandom;
    private Schedule schedule = new([]);

    public Chain(ModelPlan plan, IStrategy strategy, IReadOnlyList<Variable> monitored, ChainSettings settings)
    {
        (this.plan, this.strategy, this.settings, this.monitored) = (plan, strategy, settings, [.. monitored]);
        var random = new RandomStream(settings.Seed, 2L * settings.Number);
        state = new ChainState(plan.Graph.NewValues(), random, new WorkerPool(Math.Clamp(settings.Threads, 1, 8)));
        generatedRandom = new RandomStream(settings.Seed, (2L * settings.Number) + 1);
        (factory, generated) = (new MoveFactory(plan, strategy, state.Workers.Size), new GeneratedQuantities(plan, monitored));
        posterior = new LogFullConditional(plan.Model, [.. plan.Graph.Unknowns.Select(unknown => unknown.Slot)]);
    }

    public IReadOnlyList<MoveSummary> Moves => [.. schedule.Turns.Select(turn =>
        (strategy.Describe(turn.Move.Choice) ?? MoveNames.Describe(plan, turn.Move))
            with { UsesPerIteration = turn.Rate, Acceptance = turn.Move.AcceptanceCounts.Rate })];

    public void WarmUp(Action<double> progress, CancellationToken cancellation)
    {
        if (plan.Graph.Unknowns.Count == 0)
        {
            return;
        }

        var clock = new WarmupClock(settings.Warmup, progress, cancellation);
        ColdStart.Run(factory, state, settings.Initial, clock);
        schedule = new Schedule(strategy.WarmUp(factory, state, clock).Turns);
        factory.KeepOnly([.. schedule.Turns.Select(turn => turn.Move)]);
        foreach (var turn in schedule.Turns)
        {
            turn.Move.AcceptanceCounts = default;
        }
    }

    public void Advance() => schedule.Run(state);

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
        writer.WriteNumbers([.. plan.Graph.Unknowns.Select(unknown => state.Values[unknown.Slot])]);
        state.Random.Save(writer);
        generatedRandom.Save(writer);
        writer.WriteNumbers(factory.Proposals.Spans);
        writer.Write(factory.Proposals.PosteriorApproximation is not null);
        factory.Proposals.PosteriorApproximation?.Write(writer);
        Clusters.Write(writer, factory.Proposals.Clusters);
        schedule.Write(writer);
    }

    public void Restore(BinaryReader reader)
    {
        double[] unknowns = reader.ReadNumbers();
        if (unknowns.Length != plan.Graph.Unknowns.Count)
        {
            throw new InvalidDataException("It holds another number of unknowns than the model has.");
        }

        for (int i = 0; i < unknowns.Length; i++)
        {
            state.Values[plan.Graph.Unknowns[i].Slot] = unknowns[i];
        }

        posterior.Settle(state.Values);
        state.Random.Restore(reader);
        generatedRandom.Restore(reader);
        reader.ReadNumbers().CopyTo(factory.Proposals.Spans, 0);
        if (reader.ReadBoolean())
        {
            factory.Proposals.Learn(PosteriorApproximation.Read(reader));
        }

        factory.Proposals.Clusters = Clusters.Read(reader, plan.Graph);
        schedule = Schedule.Read(reader, factory);
    }

    public void Dispose() => state.Workers.Dispose();
}
