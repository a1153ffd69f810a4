using PointMass.Compilation;
using PointMass.Filtering;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;

namespace PointMass.Assessment;

/// <summary>
/// Draws of all that the default sampler holds, from a chain of their own. A run's files have the model's variables, which are
/// not the unknowns that are left once states are summed out and others rewritten.
/// </summary>
internal sealed class PosteriorPoints
{
    private const int UsualDraws = 1000, MostDraws = 8000, MostValues = 20_000_000;

    // The bridge's normal law has a covariance to learn.
    private const int DrawsPerParameter = 30;

    // Rough processor cycles. Up to this, further draws cost the user nothing.
    private const double CheapWork = 4e8;

    private readonly List<double[]> draws = [];
    private readonly int[] slots;
    private readonly OperationProgram stored;

    /// <exception cref="InputException">No values make the data possible.</exception>
    public PosteriorPoints(Fitted fit, Job job, Action<double> progress)
    {
        using var workers = new WorkerPool(1);
        var (plan, state, sampler) = WarmUp(fit, job, workers, done => progress(done / 2));
        (Structure, slots) = (plan.Structure, [.. plan.Graph.Unknowns.Select(unknown => unknown.Slot)]);
        stored = new OperationProgram(plan.Graph.Stored, plan.Graph.Stored.All, plan.Model.Routines);
        double start = state.Work;
        int parameters = Structure.Arrays.Where(array => array.Role != Role.Series).Sum(array => array.Unknowns.Length);
        int least = Math.Max(UsualDraws, parameters <= Integrand.MostParameters ? DrawsPerParameter * parameters : 0);
        while (slots.Length > 0 && (draws.Count < least
            || (state.Work - start < CheapWork && draws.Count < Math.Min(MostDraws, MostValues / slots.Length))))
        {
            progress(Math.Min(1, 0.5 + (0.5 * draws.Count / least)));
            sampler.Advance();
            draws.Add(Array.ConvertAll(slots, slot => state.Values[slot]));
        }

        (Work, Values) = (state.Work, state.Values);
    }

    public ModelStructure Structure { get; }

    public int Count => draws.Count;

    /// <summary>Rough processor cycles that the chain took.</summary>
    public double Work { get; }

    /// <summary>By slot, for anyone to overwrite.</summary>
    public double[] Values { get; }

    /// <summary>Writes a draw into the <see cref="Values"/>, and returns them.</summary>
    public double[] At(int draw)
    {
        stored.Run(Unsettled(draw));
        return Values;
    }

    /// <summary>The same without the stored operations that follow from it.</summary>
    public double[] Unsettled(int draw)
    {
        Spans.Scatter(draws[draw], slots, Values);
        return Values;
    }

    /// <summary>The draws of each of some unknowns.</summary>
    public IEnumerable<double[]> ColumnsOf(int[] some)
    {
        var places = slots.Index().ToDictionary(own => own.Item, own => own.Index);
        return some.Select(slot => places[slot]).Select(place => draws.Select(draw => draw[place]).ToArray());
    }

    /// <summary>
    /// Sums that are cut off, or that stand in for a model whose rows are tied, are not the model's own likelihood, so their
    /// states are held.
    /// </summary>
    private static (SamplerPlan, ChainState, ChainSampler) WarmUp(
        Fitted fit, Job job, WorkerPool workers, Action<double> progress)
    {
        var whole = SamplerPlan.Compile(fit.Graph, new AutoSampler(), fit.Data);
        string[] held = whole.Graph.Nodes.Ties is null ? [] : [.. whole.RevocableSums.Select(variable => variable.Name)];
        double[]? start = fit.StartFor(fit.Graph);
        while (true)
        {
            var plan = whole.Reexpressed(held).ForOneChain();
            var state = new ChainState(plan.Graph.NewValues(), new RandomStream(job.Seed, -3), workers);
            var sampler = new ChainSampler(plan, state);
            try
            {
                var troubled = sampler.WarmUp(
                    new(job.Seed, 1, plan.DefaultWarmup, 1, start),
                    variable => variable.First < fit.Graph.Nodes.Length && !held.Contains(variable.Name), [], progress,
                    job.Cancellation);
                if (troubled is [])
                {
                    return (plan, state, sampler);
                }

                held = [.. held.Union(troubled.Select(variable => variable.Name)).Order()];
            }
            catch (InputException) when (start is not null)
            {
                start = null;
            }
        }
    }
}
