using PointMass.Adaptation;
using PointMass.Compilation;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;

namespace PointMass.Tests.Calibration;

/// <summary>
/// Geweke's (2004) test. A chain that alternates a sampler's iteration with a fresh draw of the data has the model's joint
/// law for its own, if and only if the sampler keeps every posterior. That law is also simulated directly, to compare.
/// </summary>
internal sealed class JointTest
{
    /// <summary>A score is about t on 99 degrees of freedom, so a right sampler's ten pass this 9,998 times in 10,000.</summary>
    public const double Limit = 4.5;

    private readonly DataCatalog data = new();
    private readonly NodeGraph graph;
    private readonly CompiledGraph model;
    private readonly Variable observations, statistics;
    private readonly Estimate[] direct;

    /// <param name="subject">The model.</param>
    /// <param name="directDraws">How often to simulate it directly.</param>
    public JointTest(CalibrationCase subject, int directDraws)
    {
        // The compiler folds data into its kernels. So that y can change, it is compiled as an unknown with an observed
        // child, and then struck from the list of unknowns: no move touches it, and all read it from the chain's values.
        data.Add(new DataArray("child", [], [0], "the test"));
        data.Add(new DataArray("guide", [subject.Guide.Length], subject.Guide, "the test"));
        graph = Unroller.Unroll(
            Parser.Parse($"model {{\n{subject.Statements}\nchild ~ dnorm(sum(y[]), 1)\n}}", subject.Name), data);
        (observations, statistics) = (graph.Find("y")!, graph.Find("g")!);
        var all = RewriteList.KeepingStates.Factorise(graph);
        Unknown[] moved = [.. all.Unknowns.Where(unknown => graph.VariableOf(unknown.Slot) != observations)];
        model = new CompiledGraph(
            new FactorGraph(graph, moved, all.Families, all.Stored, all.Rewriting), new RoutineCache(Hardware.Width));

        var (values, random, everything) = (graph.KnownValues(), new RandomStream(0), Forward(_ => true));
        direct = Average(directDraws, values, () => everything.Run(values, random));
    }

    /// <summary>The largest discrepancy of a statistic, in standard errors, for a sampler as its own warm-up tunes it.</summary>
    public double Score(SamplerOptions sampler, int iterations) => Score(sampler, iterations, (factory, strategy, state) =>
    {
        var schedule = strategy.WarmUp(factory, state, new WarmupClock(300, new(), _ => { }, default)).Mix;
        return () => schedule.Run(state);
    });

    /// <summary>Likewise, for the usual moves of the parameters and a block move that may have a fault.</summary>
    public double Score(Fault fault, int iterations) => Score(new PmpmhSampler(), iterations, (factory, _, state) =>
    {
        var parameters = Schedule.OnceEach(factory.ParameterMoves);
        var paths =
            Array.ConvertAll(factory.Structure.Layers, layer => new PlainPathMove(model, layer.Layer, cells: 6, span: 3, fault));
        return () =>
        {
            parameters.Run(state);
            Array.ForEach(paths, path => path.Step(state.Values, state.Random));
        };
    });

    private double Score(SamplerOptions sampler, int iterations, Func<MoveFactory, IStrategy, ChainState, Action> prepare)
    {
        using var workers = new WorkerPool(1);
        var state = new ChainState(model.Graph.NewValues(), new RandomStream(1), workers);
        Forward(_ => true).Run(state.Values, state.Random);
        var plan = new SamplerPlan(model, sampler, data);
        var iterate = prepare(new MoveFactory(plan.Registry, threads: 1), plan.Strategy, state);

        // Statistics are taken before the data are redrawn, which would hide a misfit between states and data.
        var derived = Forward(node => graph.Nodes[node].Kind == NodeKind.Deterministic);
        var redraw = Forward(node => graph.VariableOf(node) == observations);
        derived.Run(state.Values, state.Random);
        var chained = Average(iterations, state.Values, () =>
        {
            redraw.Run(state.Values, state.Random);
            iterate();
            derived.Run(state.Values, state.Random);
        });
        return chained.Zip(direct, (one, other) => Math.Abs(one.ScoreAgainst(other))).Aggregate(Math.Max);
    }

    private ForwardSampler Forward(Func<int, bool> isSet) =>
        new(graph, graph.Order.Where(node => graph.Nodes[node].Kind != NodeKind.Observed && isSet(node)));

    private Estimate[] Average(int count, double[] values, Action advance)
    {
        double[][] batchMeans = [.. statistics.Nodes.Select(_ => new double[Estimate.Batches])];
        int length = count / Estimate.Batches;
        for (int i = 0; i < length * Estimate.Batches; i++)
        {
            advance();
            for (int k = 0; k < batchMeans.Length; k++)
            {
                batchMeans[k][i / length] += values[statistics.First + k] / length;
            }
        }

        return Array.ConvertAll(batchMeans, Estimate.Of);
    }
}
