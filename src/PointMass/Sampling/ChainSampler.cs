using PointMass.Adaptation;
using PointMass.Compilation;
using PointMass.Initialisation;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>The moves of one chain: it finds a start, tunes them, runs them, and saves their tuning.</summary>
internal sealed class ChainSampler(SamplerPlan plan, ChainState state)
{
    private readonly MoveFactory factory = new(plan.Registry, state.Workers.Size);
    private Schedule schedule = new([]);

    public IReadOnlyList<MoveSummary> Moves => [.. schedule.Turns.Select(turn =>
        turn.Move.Describe() with { UsesPerIteration = turn.Rate, Acceptance = turn.Move.Counts.Rate })];

    /// <param name="initial">Starting values by node, NaN where the chain should find its own; or null.</param>
    /// <param name="clock">The iterations to take.</param>
    /// <exception cref="InputException">No values make the data possible.</exception>
    public void WarmUp(double[]? initial, WarmupClock clock)
    {
        if (plan.Graph.Unknowns.Count == 0)
        {
            return;
        }

        if (!ColdStart.TryRun(factory, state, initial, clock.Cancellation))
        {
            throw InfeasibleStart.Explain(plan.Model, state);
        }

        schedule = new Schedule(plan.Strategy.WarmUp(factory, state, clock).Turns);
        factory.KeepOnly(schedule);
        foreach (var turn in schedule.Turns)
        {
            turn.Move.Counts = default;
        }
    }

    public void Advance() => schedule.Run(state);

    /// <summary>Writes the chain's unknowns and its tuning, in a form that only this version on this model can read.</summary>
    public void Save(BinaryWriter writer)
    {
        writer.WriteNumbers([.. plan.Graph.Unknowns.Select(unknown => state.Values[unknown.Slot])]);

        // Their last digits depend on which move computed them, so they cannot simply be computed again.
        writer.WriteNumbers(state.Values[plan.Graph.Stored.FirstSlot..]);
        writer.Write(factory.Context.Approximation is not null);
        factory.Context.Approximation?.Write(writer);
        schedule.Write(writer);
    }

    /// <summary>Takes the place of <see cref="WarmUp"/>.</summary>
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

        reader.ReadNumbers().CopyTo(state.Values, plan.Graph.Stored.FirstSlot);
        if (reader.ReadBoolean())
        {
            factory.Context.Learn(PosteriorApproximation.Read(reader));
        }

        schedule = Schedule.Read(reader, factory);
    }
}
