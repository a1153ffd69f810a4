using PointMass.Data;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;

namespace PointMass.Tests.Runs;

/// <summary>Chains whose columns are independent AR(1) series about a level: cheap, and with known mixing.</summary>
internal sealed class AutoregressivePosterior(IReadOnlyList<Variable> monitored, double correlation = 0.5,
    double level = 0) : IPosterior
{
    public NodeGraph Graph { get; init; } = new([], [], []);

    public IReadOnlyList<MonitoredVariable> Monitored { get; } =
        [.. monitored.Select(variable => new MonitoredVariable(variable))];

    /// <summary>Changing it stands for a new version of the sampler.</summary>
    public string Stamp { get; set; } = "first";

    public IReadOnlyList<UnknownSummary> Unknowns => [];

    public int DefaultWarmup => 10;

    /// <summary>Called before each iteration of each chain, to interrupt it.</summary>
    public Action? BeforeAdvance { get; set; }

    public IChain CreateChain(ChainSettings settings) => new Chain(this, settings, correlation, level);

    private sealed class Chain(AutoregressivePosterior posterior, ChainSettings settings, double correlation,
        double level) : IChain
    {
        private readonly RandomStream random = new(settings.Seed, settings.Stream);
        private readonly double[] values = new double[posterior.Monitored.Sum(variable => variable.Length)];

        public IReadOnlyList<MoveSummary> Moves => [new("autoregressive", "all", "", 1, 0.25)];

        public string Stamp => posterior.Stamp;

        public void WarmUp(Action<double> progress, CancellationToken cancellation)
        {
            for (int i = 0; i < settings.Warmup; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                Advance();
                progress((i + 1.0) / settings.Warmup);
            }
        }

        public void Advance()
        {
            posterior.BeforeAdvance?.Invoke();
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = (correlation * values[i]) + random.Normal();
            }
        }

        public double Read(Span<double> row)
        {
            for (int i = 0; i < values.Length; i++)
            {
                row[i] = level + values[i];
            }

            return -values[0] * values[0];
        }

        public IReadOnlyList<DataArray> ReadPosition() => [];

        public void Save(BinaryWriter writer)
        {
            random.Save(writer);
            Array.ForEach(values, writer.Write);
        }

        public void Restore(BinaryReader reader)
        {
            random.Restore(reader);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = reader.ReadDouble();
            }
        }

        public void Dispose()
        {
        }
    }
}
