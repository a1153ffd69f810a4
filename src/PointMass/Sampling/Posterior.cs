using System.Numerics;
using PointMass.Adaptation;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <inheritdoc cref="IPosterior"/>
internal sealed class Posterior : IPosterior
{
    private readonly Lazy<IReadOnlyList<UnknownSummary>> unknowns;
    private readonly Lazy<Deviance> deviance;
    private readonly Dictionary<long, PilotTuning> tunings = [];

    public Posterior(SamplerPlan plan, IReadOnlyList<MonitoredVariable> monitored)
    {
        (Plan, Monitored) = (plan, monitored);
        unknowns = new(() => StructureReport.Describe(plan));
        deviance = new(() => new Deviance(plan.Model));
    }

    public SamplerPlan Plan { get; }

    public NodeGraph Graph => Plan.Written;

    public IReadOnlyList<MonitoredVariable> Monitored { get; }

    public IReadOnlyList<UnknownSummary> Unknowns => unknowns.Value;

    public IReadOnlyList<FamilyChoice> Families => Plan.Strategy.Outlook();

    public int DefaultWarmup => Plan.DefaultWarmup;

    /// <summary>Null unless it is monitored.</summary>
    public Deviance? Deviance => Monitored.Any(monitor => monitor.IsDeviance) ? deviance.Value : null;

    /// <inheritdoc cref="IChain.Stamp"/>
    public string Stamp
    {
        get
        {
            uint hash = BitOperations.Crc32C(0, ((ulong)Plan.Graph.SlotCount << 32) + (ulong)Plan.Graph.FactorCount);
            foreach (Unknown unknown in Plan.Graph.Unknowns)
            {
                hash = BitOperations.Crc32C(hash, ((ulong)unknown.Slot << 32) + (uint)unknown.Node);
            }

            return $"{SourceStamp.Hash}-{hash:x8}";
        }
    }

    /// <param name="graph">The model and its data.</param>
    /// <param name="sampler">How to move the states.</param>
    /// <param name="monitor">The variables to keep, or null for the default ones.</param>
    /// <param name="data">For an option that names a column which the model does not use.</param>
    /// <param name="width">The width of the kernels, if not the processor's own.</param>
    /// <param name="warn">If given, is told of each unknown monitor, which is then no error.</param>
    /// <exception cref="InputException">The options do not suit the model, or an observation is impossible.</exception>
    public static Posterior Compile(
        NodeGraph graph, SamplerOptions sampler, IReadOnlyList<string>? monitor, IDataSource? data = null,
        VectorWidth? width = null, Action<string>? warn = null)
    {
        var plan = SamplerPlan.Compile(graph, sampler, data, width);
        return new Posterior(plan, MonitorList.Read(plan.Graph, monitor, warn));
    }

    public IChain CreateChain(ChainSettings settings) => new Chain(this, settings);

    /// <summary>The first chain of a seed to ask warms the pilot up, and any that ask meanwhile wait.</summary>
    /// <inheritdoc cref="IChain.WarmUp" path="/exception"/>
    public PilotTuning TuningOf(Pilot pilot, Action<double> progress, CancellationToken cancellation)
    {
        lock (tunings)
        {
            if (!tunings.TryGetValue(pilot.Settings.Seed, out PilotTuning? tuning))
            {
                using var chain = new Chain(this, pilot.Settings);
                chain.WarmUp(progress, cancellation);
                tunings[pilot.Settings.Seed] = tuning = chain.HandOn();
            }

            return tuning;
        }
    }
}
