using PointMass.Adaptation;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Initialisation;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;

namespace PointMass.Tests.Moves;

/// <summary>
/// Tests a move by itself, whether or not it could explore the posterior alone: started from exact draws, it must leave the
/// mean of every function of them unchanged. The draws are independent, so the standard errors are exact.
/// </summary>
internal sealed class InvarianceRig
{
    /// <summary>
    /// Standard errors. All the tests together look at some 10,000 means, so chance passes this once in 150 suites.
    /// </summary>
    public const double Limit = 5;

    private const int Steps = 2, FeaturesEach = 5;

    private readonly ExactPosterior exact;
    private readonly ChainState state;
    private readonly GeneratedQuantities generated;
    private readonly OperationProgram stored;

    public InvarianceRig(string model, SamplerOptions? sampler = null, VectorWidth? width = null)
    {
        exact = ExactPosterior.All.GetValueOrDefault(model) ?? ExactPosterior.Others[model];
        var factors =
            (ExactPosterior.Others.ContainsKey(model) ? RewriteList.All : RewriteList.KeepingStates).Factorise(exact.Graph);
        var compiled = new CompiledGraph(factors, new RoutineCache(width ?? Hardware.Width));
        Plan = new SamplerPlan(compiled, sampler ?? new AutoSampler(), null);
        Factory = new MoveFactory(Plan.Registry, threads: 1);
        state = new ChainState(Plan.Graph.NewValues(), new RandomStream(1), new WorkerPool(1));
        (generated, stored) = (new GeneratedQuantities(Plan.Model, exact.Graph.Variables),
            new(Plan.Graph.Stored, Plan.Graph.Stored.All, Plan.Model.Routines));
        Assert.True(ColdStart.TryRun(Factory, state, null, CancellationToken.None));
        Plan.Strategy.WarmUp(Factory, state, new WarmupClock(100, new(), _ => { }, CancellationToken.None));
    }

    public SamplerPlan Plan { get; }

    public ModelStructure Structure => Plan.Structure;

    public MoveFactory Factory { get; }

    /// <summary>
    /// Makes what warm-up learned badly wrong: cells that are narrow and off centre, so that many states lie outside them, and
    /// drags, lattice scales and skews that the posterior does not have.
    /// </summary>
    public InvarianceRig Mislead()
    {
        var approximation = Factory.Context.Approximation!;
        Factory.Learn(approximation with
        {
            Lows = approximation.Means,
            Highs = [.. approximation.Means.Zip(approximation.Sds, (mean, spread) => mean + (2 * spread))],
            Parameters = Wrong(approximation.Parameters),
            NearBounds = Wrong(approximation.NearBounds),
            ScaleSlopes = [.. Structure.Layers.SelectMany(layer =>
                approximation.Parameters.Means.Select(_ => layer.Array.IsInteger ? 0 : 0.4))],
            StretchSlopes = Array.ConvertAll(approximation.StretchSlopes, _ => 0.15),
            Slopes = Array.ConvertAll(approximation.Slopes, _ =>
                approximation.Means.Select((_, slot) => Structure.Followers.Any(follower => follower.Slot == slot) ? 0.5 : 0)
                    .ToArray()),
        });
        return this;

        static ParameterFit Wrong(ParameterFit fit) => fit with
        {
            Means = [.. fit.Means.Select((mean, p) => mean + (0.4 * Math.Sqrt(fit.CovarianceOf(p, p))))],
            Skewness = Array.ConvertAll(fit.Skewness, _ => 0.8),
        };
    }

    public T Family<T>()
        where T : IMoveFamily => Factory.Registry.Get<T>();

    /// <summary>All that a family would offer on trial.</summary>
    public IEnumerable<IMove> Offered(string family) =>
        Factory.Offers(Factory.Registry.Named(family), new(Scope.Everything) { IsTrial = true })
            .Select(offer => Factory.Get(offer.Spec).Move);

    public void AssertInvariant(IMove move)
    {
        var (score, moved) = Score(move.Step);
        Assert.InRange(score, 0, Limit);
        Assert.InRange(moved, 0.2, 1);
    }

    /// <summary>The largest change of a mean in standard errors, and the share of the draws that moved.</summary>
    public (double Score, double Moved) Score(Func<ChainState, AcceptanceCounts> step)
    {
        int moved = 0;
        double[] start = [.. state.Values], end = new double[exact.Nodes.Length];
        double[] sums = new double[FeaturesEach * end.Length], squares = new double[sums.Length];
        foreach (double[] draw in exact.Draws)
        {
            for (int i = 0; i < draw.Length; i++)
            {
                state.Values[exact.Nodes[i]] = draw[i];
            }

            stored.Run(state.Values);
            state.Values.CopyTo(start, 0);
            for (int i = 0; i < Steps; i++)
            {
                step(state);
            }

            bool HasMoved(int slot) => Math.Abs(state.Values[slot] - start[slot]) > 1e-9;
            moved += Structure.Graph.Unknowns.Any(unknown => HasMoved(unknown.Slot)) ? 1 : 0;
            generated.Complete(state.Values, state.Random);
            for (int i = 0; i < end.Length; i++)
            {
                end[i] = state.Values[exact.Nodes[i]];
            }

            for (int feature = 0; feature < sums.Length; feature++)
            {
                double change = Feature(end, feature) - Feature(draw, feature);
                (sums[feature], squares[feature]) = (sums[feature] + change, squares[feature] + (change * change));
            }
        }

        return (
            sums.Zip(squares, (sum, square) => Math.Abs(sum) / Math.Sqrt(1e-9 + square)).Max(),
            moved / (double)exact.Draws.Length);
    }

    /// <summary>Each value, its products with itself and the next two, and its product with the first (a parameter).</summary>
    private static double Feature(double[] draw, int number)
    {
        var (i, kind) = Math.DivRem(number, FeaturesEach);
        return draw[i] * kind switch { 3 => 1, 4 => draw[0], _ => draw[(i + kind) % draw.Length] };
    }
}
