using PointMass.Adaptation;
using PointMass.Graph;
using PointMass.Initialisation;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>The moves of one chain: it finds a start, tunes them, runs them, and saves their tuning.</summary>
internal sealed class ChainSampler(SamplerPlan plan, ChainState state)
{
    private const int MostStartingValues = 40;

    private readonly ChainMonitor monitor = new(plan.Graph, plan.Walls);
    private readonly MoveFactory factory = new(plan.Registry, state.Workers.Size);
    private Schedule schedule = new([]);
    private double workOfIteration;

    /// <inheritdoc cref="IChain.Work"/>
    public double Work => state.Work;

    /// <summary>What the chain's target has beyond the log density of its graph.</summary>
    public double LogWeight => Ties?.LogWeight ?? 0;

    public IReadOnlyList<MoveSummary> Moves => [.. schedule.Turns.Select(turn =>
        turn.Move.Describe() with { UsesPerIteration = turn.Rate, Acceptance = turn.Move.Counts.Rate })];

    /// <summary>The first few parameters, as they were when the search for a start had ended.</summary>
    public IReadOnlyList<NamedValue> Start { get; private set; } = [];

    /// <inheritdoc cref="IChain.Families"/>
    public IReadOnlyList<FamilyChoice> Families { get; private set; } = [];

    public SearchSummary? Search =>
        factory.Context.Search is { } made ? new(made.Map?.Modes ?? 0, made.Map?.MayLackModes == true, made.Obstacle) : null;

    public IEnumerable<Concern> Concerns => monitor.Concerns().Concat(schedule.Turns.SelectMany(turn => turn.Move.Concerns()));

    private TieCorrection? Ties => factory.Context.Ties;

    /// <summary>
    /// Returns no variables once the chain is ready to sample. It gives up as soon as it has met a wall in any that
    /// <paramref name="canReexpress"/> accepts, or finds that their sums will not do, and returns those.
    /// </summary>
    /// <param name="settings">The starting values and the number of iterations.</param>
    /// <param name="canReexpress">Whether the caller would try again with a variable on another scale.</param>
    /// <param name="dropped">The families to do without.</param>
    /// <param name="progress">Told the fraction done.</param>
    /// <param name="cancellation">Abandons the warm-up.</param>
    /// <exception cref="InputException">No values make the data possible.</exception>
    /// <exception cref="MoveFaultException">A move threw.</exception>
    public Variable[] WarmUp(
        ChainSettings settings, Func<Variable, bool> canReexpress, IReadOnlyList<string> dropped, Action<double> progress,
        CancellationToken cancellation)
    {
        if (plan.Graph.Unknowns.Count == 0)
        {
            return [];
        }

        var search = factory.Context.Search = plan.SearchFor(settings, cancellation);
        state.Work += settings.Number == 1 ? search.Work : 0;
        if (!(settings.IsNearPosterior
            ? WarmStart.TryRun(factory, state, settings.Initial, cancellation)
            : ColdStart.TryRun(factory, state, settings.Initial, cancellation, settings.Number)))
        {
            return plan.RevocableSums.Any() ? [.. plan.RevocableSums] : throw InfeasibleStart.Explain(plan.Model, state);
        }

        NoteStart();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            var clock = new WarmupClock(settings.Warmup, plan.Setup.Warmup, Watch, stop.Token);
            var (mix, families) = plan.Strategy.WarmUp(factory, state, clock, dropped);
            (schedule, Families) = (new Schedule(mix.Turns), families);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return [.. Troubled()];
        }

        if (Ties is { HasFailed: true })
        {
            return [.. plan.RevocableSums];
        }

        Ties?.Start(state.Values);
        factory.KeepOnly(schedule);
        StartSampling();
        return [];

        IEnumerable<Variable> Troubled() =>
            Ties is { HasFailed: true } ? plan.RevocableSums : monitor.NearWalls.Where(canReexpress);

        void Watch(double done)
        {
            progress(done);
            if (done > plan.Setup.Warmup.LocalWindowEnd)
            {
                monitor.Note(state.Values);
                if (Troubled().Any())
                {
                    stop.Cancel();
                }
            }
        }
    }

    /// <summary>Takes the place of <see cref="WarmUp"/> for a chain that starts near the posterior.</summary>
    /// <param name="saved">What the sampler of a <see cref="Pilot"/> saved.</param>
    /// <param name="earlier">The chain's own draw of the earlier posterior, by node.</param>
    /// <param name="pilot">How to mix its moves, and for how long to run them before sampling.</param>
    /// <param name="cancellation">Abandons it.</param>
    /// <exception cref="InputException">That draw does not suit the data.</exception>
    public void TakeTuning(byte[] saved, double[]? earlier, Pilot pilot, CancellationToken cancellation)
    {
        if (plan.Graph.Unknowns.Count == 0)
        {
            return;
        }

        if (!WarmStart.TryRun(new MoveFactory(plan.Registry, state.Workers.Size), state, earlier, cancellation))
        {
            throw InfeasibleStart.Explain(plan.Model, state);
        }

        NoteStart();
        double[] own = [.. state.Values];
        using var reader = new BinaryReader(new MemoryStream(saved));
        Restore(reader);
        own.CopyTo(state.Values, 0);
        schedule = pilot.AtEarlierRates(schedule);
        Ties?.Start(state.Values);
        for (int iteration = 0; iteration < pilot.BurnIn; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            schedule.Run(state);
        }

        StartSampling();
    }

    public void Advance()
    {
        schedule.Run(state);
        state.Work += workOfIteration;
        monitor.Note(state.Values);
    }

    public ChainMass? ReadMass() => ChainMass.At(factory, state.Values, LogWeight);

    /// <summary>Writes the chain's unknowns and its tuning, in a form that only this version on this model can read.</summary>
    public void Save(BinaryWriter writer)
    {
        writer.WriteRecord<double[]>([.. plan.Graph.Unknowns.Select(unknown => state.Values[unknown.Slot])]);

        // Their last digits depend on which move computed them, so they cannot simply be computed again.
        writer.WriteRecord(state.Values[plan.Graph.Stored.FirstSlot..]);
        writer.WriteRecord(factory.Context.Approximation);
        schedule.Write(writer);
        monitor.Save(writer);
        Ties?.Save(writer);
    }

    /// <summary>Takes the place of <see cref="WarmUp"/>.</summary>
    public void Restore(BinaryReader reader)
    {
        double[] unknowns = reader.ReadRecord<double[]>();
        if (unknowns.Length != plan.Graph.Unknowns.Count)
        {
            throw new InvalidDataException("It holds another number of unknowns than the model has.");
        }

        for (int i = 0; i < unknowns.Length; i++)
        {
            state.Values[plan.Graph.Unknowns[i].Slot] = unknowns[i];
        }

        reader.ReadRecord<double[]>().CopyTo(state.Values, plan.Graph.Stored.FirstSlot);
        factory.Context.Approximation = reader.ReadRecord<PosteriorApproximation?>();
        schedule = Schedule.Read(reader, factory);
        monitor.Restore(reader);
        Ties?.Restore(reader, state.Values);
    }

    private void NoteStart() => Start =
    [
        .. plan.Structure.Arrays.Where(array => array.Role == Role.Parameter).SelectMany(array => array.Unknowns)
            .Take(MostStartingValues)
                .Select(unknown => new NamedValue(plan.Structure.NameOf(unknown), state.Values[unknown.Slot])),
    ];

    private void StartSampling()
    {
        Array.ForEach(schedule.Turns, turn => turn.Move.StartSampling());
        monitor.Clear();
        workOfIteration = schedule.Work + plan.Setup.Warmup.OverheadOf(plan.Graph);
    }
}
