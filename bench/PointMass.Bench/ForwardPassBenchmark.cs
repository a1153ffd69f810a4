using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using PointMass.Adaptation;
using PointMass.Compilation;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Inference;
using PointMass.Initialisation;
using PointMass.Language;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Tests;

namespace PointMass.Bench;

/// <summary>One pass over an example's first series, in segments if it can be cut: its tables, the filter and a path.</summary>
public class ForwardPassBenchmark
{
    private const int Cells = 16;

    private Func<double> pass = () => 0;

    [Params("volatility", "mixture1", "blowfly")]
    public string Example { get; set; } = "";

    [Params(512, 256, 128)]
    public int Bits { get; set; }

    /// <summary>Runs the benchmarks, and writes their times for each pair of cells.</summary>
    internal static int Run(string[] arguments)
    {
        var job = Job.ShortRun.WithIterationTime(Perfolizer.Horology.TimeInterval.FromMilliseconds(200))
            .WithToolchain(InProcessEmitToolchain.Instance);
        var config = ManualConfig.CreateEmpty().AddJob(job).AddLogger(NullLogger.Instance);
        var summary = BenchmarkRunner.Run<ForwardPassBenchmark>(config, arguments);
        MarkdownTable.Start(
            $"A forward pass with {Cells} cells, in ns for each pair of cells", "Example", "512 bits", "256 bits", "128 bits");
        foreach (var reports in summary.Reports.GroupBy(report => (string)report.BenchmarkCase.Parameters[nameof(Example)]))
        {
            double pairs = Cells * Cells * Compile(reports.Key, 128).Structure.Layers[0].Layer.Length;
            var widestFirst = reports.OrderByDescending(report => (int)report.BenchmarkCase.Parameters[nameof(Bits)]);
            var times = widestFirst.Select(report => MarkdownTable.Rounded(report.ResultStatistics!.Median / pairs));
            MarkdownTable.Row([reports.Key, .. times]);
        }

        return 0;
    }

    [GlobalSetup]
    public void FindThePosterior()
    {
        var plan = Compile(Example, Bits);
        var state = new ChainState(plan.Graph.NewValues(), new RandomStream(1), new WorkerPool(1));
        var factory = new MoveFactory(plan.Registry, threads: 1);
        ColdStart.TryRun(factory, state, null, CancellationToken.None);
        plan.Strategy.WarmUp(factory, state, new WarmupClock(100, new(), _ => { }, CancellationToken.None));
        var first = plan.Structure.Layers[0];
        var (cells, fit) = LatticePlacements.Learned(first, dragged: false);
        fit(factory.Context.Approximation!);
        var grid = new Grid(first.Layer, cells, Cells, Precision.Single, plan.Structure.CanCut(first) ? Hardware.MostLanes : 1);
        var (filter, logChances) = (new GridFilter(plan.Model, grid), new double[first.Layer.SequenceOfSite()[^1] + 1]);
        cells.Place(filter.Lattice, state.Values, null, 1, state.Random);
        pass = () =>
        {
            double logSum = filter.Sum(state.Values, state.Random, state.Memories[0]);
            filter.Draw(state.Memories[0], logChances);
            return logSum;
        };
    }

    [Benchmark]
    public double ForwardPass() => pass();

    private static SamplerPlan Compile(string example, int bits)
    {
        var syntax = Parser.Parse(File.ReadAllText(Repository.PathOf("examples", example, "model.bug")), "model.bug");
        var graph = Unroller.Unroll(syntax, DataCatalog.Read([Repository.PathOf("examples", example, "data.csv")]));
        return SamplerPlan.Compile(graph, new AutoSampler(), width: (VectorWidth)bits);
    }
}
