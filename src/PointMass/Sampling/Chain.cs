using System.Runtime.ExceptionServices;
using PointMass.Adaptation;
using PointMass.Compilation;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Switches;

namespace PointMass.Sampling;

/// <inheritdoc cref="IChain"/>
internal sealed class Chain : IChain
{
    private readonly Posterior posterior;
    private readonly ChainSettings settings;
    private readonly MonitoredVariable[] monitored;
    private readonly WorkerPool workers;
    private readonly RandomStream random;

    // Completing a draw has a generator of its own, so that what is monitored does not change the chain.
    private readonly RandomStream generatedRandom;

    // For each monitored variable, whether the model defines some element of it that has been NaN.
    private readonly bool[] hasBeenNaN;

    // What each family that was dropped had thrown.
    private readonly Dictionary<string, string> faults = [];
    private Parts? parts;
    private PilotTuning? taken;
    private double workGivenUp;

    public Chain(Posterior posterior, ChainSettings settings)
    {
        (this.posterior, this.settings, monitored) = (posterior, settings, [.. posterior.Monitored]);
        (random, generatedRandom) = (new(settings.Seed, settings.Stream), new(settings.Seed, settings.Stream + 1));
        (workers, hasBeenNaN) = (new WorkerPool(Math.Clamp(settings.Threads, 1, 8)), new bool[monitored.Length]);
    }

    public IReadOnlyList<MoveSummary> Moves => Current.Sampler.Moves;

    public IReadOnlyList<NamedValue> Start => Current.Sampler.Start;

    public IReadOnlyList<FamilyChoice> Families =>
        taken?.Families ?? [.. Current.Sampler.Families.Select(family =>
            family with { Fault = faults.GetValueOrDefault(family.Name) })];

    public SearchSummary? Search => taken?.Search ?? Current.Sampler.Search;

    public IReadOnlyList<string> Reexpressed => Current.Reexpressed;

    public IReadOnlyList<Concern> Concerns =>
    [
        .. Current.Sampler.Concerns,
        .. monitored.Where((_, i) => hasBeenNaN[i]).Select(monitor => monitor.Variable.Name).Select(name => new Concern(
            Concern.NotANumber, name, $"Some values of {name} are not a number, so they have no summary.")),
    ];

    public double Work => workGivenUp + Current.Sampler.Work;

    public string Stamp => posterior.Stamp;

    private Parts Current => parts ??= new Parts(this, []);

    /// <summary>
    /// A chain of the default sampler starts again if it meets a wall, with those variables on another scale. It does too if a
    /// move throws, without that family.
    /// </summary>
    public void WarmUp(Action<double> progress, CancellationToken cancellation)
    {
        if (settings.Pilot is { } pilot)
        {
            taken = posterior.TuningOf(pilot, progress, cancellation);
            parts = new Parts(this, taken.Reexpressed);
            parts.Sampler.TakeTuning(taken.Sampler, settings.Initial, pilot, cancellation);
            progress(1);
            return;
        }

        parts ??= new Parts(this, HeldFromTheStart.In(posterior.Plan, settings, cancellation));
        while (TryWarmUp(progress, cancellation) is { } atWalls)
        {
            workGivenUp += Current.Sampler.Work;
            parts = new Parts(this, [.. Reexpressed.Concat(atWalls.Select(variable => variable.Name)).Distinct().Order()]);
        }
    }

    /// <summary>Its tuning, for other chains to take. Only after warm-up.</summary>
    public PilotTuning HandOn()
    {
        using var saved = new MemoryStream();
        using var writer = new BinaryWriter(saved);
        Current.Sampler.Save(writer);
        return new PilotTuning(Current.Reexpressed, saved.ToArray(), Families, Search);
    }

    public void Advance() => Current.Sampler.Advance();

    public double Read(Span<double> row)
    {
        double[] values = Current.Values;
        Current.Generated.Complete(values, generatedRandom);
        for (int i = 0; i < monitored.Length; row = row[monitored[i++].Length..])
        {
            if (monitored[i].IsDeviance)
            {
                row[0] = Current.Deviance!(values);
                continue;
            }

            monitored[i].Copy(values, row);
            hasBeenNaN[i] |= double.IsNaN(Spans.Sum(row[..monitored[i].Length])) && HasDefinedNaN(monitored[i].Variable, values);
        }

        return Current.LogDensity.TotalIfSettled(values) + Current.Sampler.LogWeight;
    }

    public IReadOnlyList<DataArray> ReadPosition() => Current.Position.Value.Read(Current.Values);

    public ChainMass? ReadMass() => Current.Sampler.ReadMass();

    public void Save(BinaryWriter writer)
    {
        random.Save(writer);
        generatedRandom.Save(writer);
        Array.ForEach(hasBeenNaN, writer.Write);
        writer.Write(string.Join('\n', Reexpressed));
        Current.Sampler.Save(writer);
    }

    public void Restore(BinaryReader reader)
    {
        random.Restore(reader);
        generatedRandom.Restore(reader);
        Array.ConvertAll(hasBeenNaN, _ => reader.ReadBoolean()).CopyTo(hasBeenNaN, 0);
        parts = new Parts(this, reader.ReadString().Split('\n', StringSplitOptions.RemoveEmptyEntries));
        parts.Sampler.Restore(reader);
    }

    public void Dispose() => workers.Dispose();

    /// <summary>Null if the chain is ready, and otherwise any variables to hold on another scale in the next try.</summary>
    private Variable[]? TryWarmUp(Action<double> progress, CancellationToken cancellation)
    {
        var plan = posterior.Plan;
        bool CanReexpress(Variable variable) => plan.Strategy is AutoStrategy && variable.First < posterior.Graph.Nodes.Length
            && !Reexpressed.Contains(variable.Name) && plan.Setup.Switches.Uses(Mechanism.Reexpression);
        try
        {
            var atWalls = Current.Sampler.WarmUp(settings, CanReexpress, [.. faults.Keys], progress, cancellation);
            return atWalls is [] ? null : atWalls;
        }
        catch (MoveFaultException fault)
        {
            var cause = fault.InnerException!;
            if (!plan.Setup.DropsFaultyMoves || plan.Strategy is not AutoStrategy
                || !Policy.CanDoWithout(plan.Registry.Named(fault.Family).Mechanism)
                || !faults.TryAdd(fault.Family, $"{cause.GetType().Name}: {cause.Message}"))
            {
                ExceptionDispatchInfo.Throw(cause);
            }

            return [];
        }
    }

    private bool HasDefinedNaN(Variable variable, double[] values)
    {
        for (int node = variable.First; node < variable.First + variable.Length; node++)
        {
            if (double.IsNaN(values[node]) && posterior.Graph.Nodes[node].Kind is NodeKind.Deterministic or NodeKind.Unknown)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>All that depends on which variables are held on another scale.</summary>
    private sealed class Parts
    {
        public Parts(Chain chain, string[] reexpressed)
        {
            var (posterior, plan) = (chain.posterior, chain.posterior.Plan.Reexpressed(reexpressed).ForOneChain());
            (Reexpressed, Values) = (reexpressed, plan.Graph.NewValues());
            Sampler = new ChainSampler(plan, new ChainState(Values, chain.random, chain.workers));
            var deviance = plan == posterior.Plan || posterior.Deviance is null ? posterior.Deviance : new Deviance(plan.Model);
            var kept = chain.monitored.Where(monitor => !monitor.IsDeviance).Select(monitor => monitor.Variable);
            (Generated, Deviance) =
                (new GeneratedQuantities(plan.Model, [.. kept, .. deviance?.Parents ?? []]), deviance?.Compile());
            LogDensity = new LogFullConditional(plan.Model, [.. plan.Graph.Unknowns.Select(unknown => unknown.Slot)]);
            Position = new(() => new PositionReader(posterior.Graph, plan.Model, chain.settings));
        }

        public string[] Reexpressed { get; }

        public double[] Values { get; }

        public ChainSampler Sampler { get; }

        public GeneratedQuantities Generated { get; }

        public Func<double[], double>? Deviance { get; }

        public LogFullConditional LogDensity { get; }

        public Lazy<PositionReader> Position { get; }
    }
}
