using PointMass.Graph;
using PointMass.Kernels;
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
    private readonly MoveKit kit;
    private readonly Blanket posterior;
    private readonly Readout readout;

    // Completing a draw has a generator of its own, so that what is monitored does not change the chain.
    private readonly RandomStream readoutRandom;
    private Schedule schedule = new([]);

    public Chain(ModelPlan plan, IStrategy strategy, IReadOnlyList<Variable> monitored, ChainSettings settings)
    {
        (this.plan, this.strategy, this.settings, this.monitored) = (plan, strategy, settings, [.. monitored]);
        var random = new RandomStream(settings.Seed, 2L * settings.Number);
        state = new ChainState(plan.Graph.NewValues(), random, new Crew(Math.Clamp(settings.Threads, 1, 8)));
        readoutRandom = new RandomStream(settings.Seed, (2L * settings.Number) + 1);
        (kit, readout) = (new MoveKit(plan, strategy, state.Crew.Size), new Readout(plan, monitored));
        posterior = new Blanket(plan.Model, [.. plan.Graph.Unknowns.Select(unknown => unknown.Slot)]);
    }

    public IReadOnlyList<MoveSummary> Moves => [.. schedule.Turns.Select(turn =>
        (strategy.Describe(turn.Move.Choice) ?? MoveNames.Describe(plan, turn.Move))
            with { UsesPerIteration = turn.Rate, Acceptance = turn.Move.Tally.Rate })];

    public void WarmUp(Action<double> progress, CancellationToken cancellation)
    {
        if (plan.Graph.Unknowns.Count == 0)
        {
            return;
        }

        var clock = new WarmupClock(settings.Warmup, progress, cancellation);
        ColdStart.Run(kit, state, settings.Initial, clock);
        schedule = new Schedule(strategy.WarmUp(kit, state, clock).Turns);
        kit.KeepOnly([.. schedule.Turns.Select(turn => turn.Move)]);
        foreach (var turn in schedule.Turns)
        {
            turn.Move.Tally = default;
        }
    }

    public void Advance() => schedule.Run(state);

    public double Read(Span<double> row)
    {
        readout.Complete(state.Values, readoutRandom);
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
        readoutRandom.Save(writer);
        writer.WriteNumbers(kit.Proposals.Spans);
        writer.Write(kit.Proposals.Sketch is not null);
        kit.Proposals.Sketch?.Write(writer);
        Clusters.Write(writer, kit.Proposals.Clusters);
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
        readoutRandom.Restore(reader);
        reader.ReadNumbers().CopyTo(kit.Proposals.Spans, 0);
        if (reader.ReadBoolean())
        {
            kit.Proposals.Learn(Sketch.Read(reader));
        }

        kit.Proposals.Clusters = Clusters.Read(reader, plan.Graph);
        schedule = Schedule.Read(reader, kit);
    }

    public void Dispose() => state.Crew.Dispose();
}
