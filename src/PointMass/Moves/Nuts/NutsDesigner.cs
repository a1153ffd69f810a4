using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Designs a NUTS move from warm-up draws: which counts to relax, how far to non-centre each array, and the metric. A draw holds
/// every unknown, in the triangular order. Not thread-safe.
/// </summary>
internal sealed class NutsDesigner(CompiledGraph model, CoordinateForms forms, CountRelaxation relaxation, Switchboard switches)
{
    private const int DrawsToJudgeCounts = 24, DrawsToJudgeCentring = 48, DrawsToJudgeConstraints = 12, MostAttempts = 10;

    // The least share of single points that must pass the correction for rounding. Below the second, several are weighed.
    private const double LeastPredictedRate = 0.17, RateForOneTry = 0.75;
    private const int MostTries = 16;

    private readonly Unknown[] unknowns = forms.Unknowns;
    private readonly double[] values = model.Graph.NewValues();
    private readonly OperationProgram everything = new(model.Graph.Stored, model.Graph.Stored.All, model.Routines);
    private readonly RandomStream random = new(0);
    private readonly CentringChooser centrings = new(forms, switches);
    private readonly Lazy<RidgeFinder> ridges = new(() => new RidgeFinder(forms));
    private readonly HashSet<int> held = [];
    private int tries = 1;

    public Unknown[] Unknowns => unknowns;

    public Rate[] Rates => forms.Rates;

    /// <summary>The slots of the real unknowns that no design may move.</summary>
    public HashSet<int> LeftOut { get; init; } = [];

    /// <summary>From 1 up. It rises when too many moves fail the correction for rounding.</summary>
    public double Strictness { get; set; } = 1;

    /// <summary>
    /// Whether held counts may follow the relaxed ones. Draws of the posterior can promise a good correction for rounding
    /// where the ends of trajectories then fail it, so only the moves themselves can tell.
    /// </summary>
    public bool MayFollow { get; set; } = true;

    /// <summary>With Gaussian states summed out, many data inform each parameter that is left.</summary>
    private bool IsNearlyNormal => model.Graph.Rewriting.Gaussian is not null;

    /// <summary>
    /// Before any draws: all the real unknowns, centred, at unit scales, which are worth only one leapfrog step.
    /// </summary>
    public NutsMove First()
    {
        int[] reals = [.. Enumerable.Range(0, unknowns.Length).Where(IsFreeReal)];
        var coordinates = new Coordinates(reals, new Centring[reals.Length], new double[reals.Length]);
        var move = Build(coordinates, Metric.Diagonal([.. reals.Select(_ => 1.0)]));
        move.DeepestTree = 1;
        return move;
    }

    public NutsMove Build(Coordinates coordinates, Metric metric) => MoveOn(TargetOf(coordinates, like: null), metric);

    /// <summary>Scales the first move by the gradient at one point, since a steep coordinate has little room.</summary>
    public NutsMove ScaleByGradient(NutsMove move, double[] draw)
    {
        double[] sds = move.Target.InCoordinates(Evaluate(move.Target, [draw])) is [{ Gradient: var gradient }]
            ? Array.ConvertAll(gradient, derivative =>
                derivative == 0 ? 1 : Math.Clamp(1 / Math.Sqrt(Math.Abs(derivative)), 1e-8, 1e8))
            : move.Metric.Sds;
        return MoveOn(move.Target, Metric.Diagonal(sds));
    }

    /// <param name="move">The move so far.</param>
    /// <param name="draws">Recent draws.</param>
    /// <param name="chooseForms">Whether to choose the counts and the centring again, or only the metric.</param>
    /// <param name="findDirections">False for a diagonal metric.</param>
    public NutsMove Refit(NutsMove move, double[][] draws, bool chooseForms, bool findDirections)
    {
        var target =
            chooseForms ? ChooseCentring(ChooseCounts(move.Target, draws), Thinned(draws, DrawsToJudgeCentring)) : move.Target;
        bool isLarge = target.Dimension > MetricEstimator.LargestSubspace;
        var seen = target.InCoordinates(Evaluate(target, isLarge ? Thinned(draws, MetricEstimator.LargestSubspace / 2) : draws));
        if (seen.Length < 2)
        {
            return move;
        }

        if (IsNearlyNormal)
        {
            target.Enter(Settled(draws[^1]), new double[target.Dimension]);
        }

        var metric = MetricEstimator.Fit(seen, target.Walls, findDirections, IsNearlyNormal ? target : null, target.Work);
        return MoveOn(target, metric);
    }

    /// <summary>
    /// Leaves out of later designs the arrays of real states that lie against constraints, as censored values do: those that
    /// are mostly impossible when stepped from one draw through another and as far again.
    /// </summary>
    public void HoldConstrained(IEnumerable<Unknown> states, double[][] draws)
    {
        double[][] few = Thinned(draws, DrawsToJudgeConstraints);
        centrings.AvoidsConfinedLevels = true;
        foreach (var array in states.Where(state => !state.IsInteger).Select(state => forms.Order.PositionOf(state.Slot))
            .GroupBy(forms.VariableAt).Where(array => held.Count + array.Count() < unknowns.Length))
        {
            var density = new LogFullConditional(model, [.. array.Select(position => unknowns[position].Slot)]);
            bool IsImpossibleBeyond(double[] from, double[] through)
            {
                Settled(through);
                foreach (int position in array)
                {
                    var transform = UnconstrainingTransform.Of(unknowns[position]);
                    values[unknowns[position].Slot] =
                        transform.FromFree((2 * transform.ToFree(through[position])) - transform.ToFree(from[position]));
                }

                return double.IsNegativeInfinity(density.Total(values));
            }

            held.UnionWith(2 * few.Zip(few.Skip(1), IsImpossibleBeyond).Count(fails => fails) > few.Length ? array : []);
        }
    }

    private static double[][] Thinned(double[][] draws, int most) =>
        draws.Length <= most ? draws : [.. Enumerable.Range(1, most).Select(i => draws[(i * draws.Length / most) - 1])];

    /// <summary>
    /// Relaxes fewer and fewer counts, until the ratio that corrects for their rounding is steady over the draws.
    /// </summary>
    private SmoothTarget ChooseCounts(SmoothTarget current, double[][] draws)
    {
        double[][] few = Thinned(draws, DrawsToJudgeCounts);
        var smooth = relaxation.HasCounts ? relaxation.Judge(few.Select(Load)) : _ => [];
        for (int attempt = 0; ; attempt++)
        {
            // Followers often help, but they can run into bounds of their own, so each set is tried with them and without.
            var counts = attempt < MostAttempts ? smooth(Strictness * Math.Pow(2, attempt / 2)) : [];
            var target = TargetWith(counts, withFollowers: MayFollow && attempt % 2 == 0, current, draws);
            double rate = RoundingOf(target) is { } rounding ? PredictedRate(rounding, few) : 1;
            if (rate > LeastPredictedRate)
            {
                tries = rate > RateForOneTry ? 1 : MostTries;
                return target;
            }
        }
    }

    private bool IsFreeReal(int position) =>
        !unknowns[position].IsInteger && !held.Contains(position) && !LeftOut.Contains(unknowns[position].Slot);

    private double PredictedRate(Dequantisation rounding, double[][] draws)
    {
        double[] ratios = Array.ConvertAll(draws, draw => rounding.AddFractions(Settled(draw), random));

        // The chance of accepting each ratio from each other one.
        double passed = ratios.Sum(from => ratios.Sum(to => double.IsFinite(to - from) ? Math.Exp(Math.Min(0, to - from)) : 0));
        return passed / (ratios.Length * ratios.Length);
    }

    private SmoothTarget TargetWith(HashSet<int> counts, bool withFollowers, SmoothTarget current, double[][] draws)
    {
        bool IsMoved(int position) =>
            unknowns[position].IsInteger ? counts.Contains(unknowns[position].Slot) : IsFreeReal(position);
        int[] positions = [.. Enumerable.Range(0, unknowns.Length).Where(IsMoved)];
        var means = new double[unknowns.Length];
        Array.ForEach(draws, draw => Spans.AddScaled(means, 1.0 / draws.Length, draw));
        Settled(means);
        double[] centres = Array.ConvertAll(positions, position => forms.SubjectOf(position).Evaluate(values));
        int[] followers = counts.Count == 0 || !withFollowers
            ? [] : [.. Enumerable.Range(0, unknowns.Length).Except(positions).Where(ShouldFollow)
                .Where(_ => switches.Uses(Mechanism.FollowingCounts))];
        var coordinates = new Coordinates(positions, centrings.CentringsOf(positions), centres) { Followers = followers };
        return TargetOf(coordinates, like: current);
    }

    /// <summary>
    /// A count that is held would pin those before it. It follows them instead if it is a level, or if its failures are fewer
    /// than its successes at the values last loaded.
    /// </summary>
    private bool ShouldFollow(int position) =>
        CountRelaxation.IsCount(unknowns[position]) && forms.Following(position, 0) is { } form
        && (unknowns[position].Node != unknowns[position].Slot
            || form.Inverse.Evaluate(values) < values[unknowns[position].Slot]);

    private NutsMove MoveOn(SmoothTarget target, Metric metric)
    {
        target.Map.Fuse();
        return new(target, RoundingOf(target), metric, IsNearlyNormal) { Tries = tries };
    }

    private Dequantisation? RoundingOf(SmoothTarget target)
    {
        int[] counts = Array.FindAll(target.Coordinates.Positions, position => unknowns[position].IsInteger);
        var plain = new Coordinates(counts, new Centring[counts.Length], new double[counts.Length])
        {
            Followers = target.Coordinates.Followers,
        };
        return counts.Length == 0 ? null : new Dequantisation(model, TargetOf(plain, like: null));
    }

    private SmoothTarget ChooseCentring(SmoothTarget target, double[][] draws)
    {
        var (coordinates, evaluated) = (target.Coordinates, Evaluate(target, draws));
        var nonCentred = coordinates with
        {
            Centrings = Array.ConvertAll(coordinates.Centrings, form => form == Centring.Reflected ? form : Centring.NonCentred),
        };
        var likelihoods = LikelihoodFitter.Fit(forms, Alike(nonCentred), evaluated, Settled);
        var chosen = centrings.Choose(Alike(coordinates with { Likelihoods = likelihoods }), evaluated, Alike);
        return ridges.Value.Find(target.Slots, evaluated, Settled) is [_, ..] found && switches.Uses(Mechanism.RidgeCoordinates)
            ? centrings.Straighten(chosen, found, evaluated, Alike)
            : chosen;

        SmoothTarget Alike(Coordinates others) => TargetOf(others, like: target);
    }

    /// <summary>A target on the same unknowns as another shares its density.</summary>
    private SmoothTarget TargetOf(Coordinates coordinates, SmoothTarget? like)
    {
        bool hasCounts = Array.Exists(coordinates.Positions, position => unknowns[position].IsInteger);
        bool isAlike = like?.Coordinates.Changed.SequenceEqual(coordinates.Changed) == true;
        return new SmoothTarget(forms, coordinates, hasCounts ? relaxation.Model : model, isAlike ? like!.Density : null);
    }

    /// <summary>A draw's values by slot, with the stored operations up to date.</summary>
    private double[] Settled(double[] draw)
    {
        everything.Run(Load(draw));
        return values;
    }

    private double[] Load(double[] draw)
    {
        for (int position = 0; position < draw.Length; position++)
        {
            values[unknowns[position].Slot] = draw[position];
        }

        return values;
    }

    /// <summary>The log density and its gradient by the moved unknowns themselves.</summary>
    private EvaluatedPoint[] Evaluate(SmoothTarget target, double[][] draws) => Array.ConvertAll(draws, draw =>
    {
        var gradient = new double[target.Slots.Length];
        return new EvaluatedPoint(draw, target.Density.Evaluate(Settled(draw), gradient), gradient);
    });
}
