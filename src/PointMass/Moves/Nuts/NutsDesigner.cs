using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Designs a NUTS move from warm-up draws: which counts to relax, how far to non-centre each array, and the metric. A draw holds
/// every unknown, in the triangular order. Not thread-safe.
/// </summary>
internal sealed class NutsDesigner(CompiledGraph model, CoordinateForms forms, CountRelaxation relaxation)
{
    private const int DrawsToJudgeCounts = 24, DrawsToJudgeCentring = 48, DrawsToJudgeConstraints = 12, MostAttempts = 6;
    private const double LeastPredictedRate = 0.55;

    // Another form must cut the misfit by this factor, since a small gain is as likely to be noise.
    private const double ClearGain = 0.97;

    // Warm-up sees little of the tails, which are where a logit bends most. So reflecting may look worse by this factor.
    private const double AllowanceForReflecting = 1.2;

    // A transform is far from linear if its slope varies by this factor over the draws.
    private const double LeastBend = 4;

    private readonly Unknown[] unknowns = forms.Unknowns;
    private readonly double[] values = model.Graph.NewValues();
    private readonly OperationProgram everything = new(model.Graph.Stored, model.Graph.Stored.All, model.Routines);
    private readonly RandomStream random = new(0);
    private readonly Dictionary<Variable, Centring> centringOf = [];
    private readonly HashSet<int> held = [];

    public Unknown[] Unknowns => unknowns;

    /// <summary>From 1 up. It rises when too many moves fail the correction for rounding.</summary>
    public double Strictness { get; set; } = 1;

    /// <summary>
    /// Before any draws: all the real unknowns, centred, at unit scales, which are worth only one leapfrog step.
    /// </summary>
    public NutsMove First()
    {
        int[] reals = [.. Enumerable.Range(0, unknowns.Length).Where(position => !unknowns[position].IsInteger)];
        var coordinates = new Coordinates(reals, new Centring[reals.Length], new double[reals.Length]);
        var move = Build(coordinates, Metric.Diagonal([.. reals.Select(_ => 1.0)]));
        move.DeepestTree = 1;
        return move;
    }

    public NutsMove Build(Coordinates coordinates, Metric metric) => MoveOn(TargetOf(coordinates, like: null), metric);

    /// <summary>Scales the first move by the gradient at one point, since a steep coordinate has little room.</summary>
    public NutsMove ScaleByGradient(NutsMove move, double[] draw)
    {
        double[] sds = InCoordinates(move.Target, Evaluate(move.Target, [draw])) is [{ Gradient: var gradient }]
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
        var seen = InCoordinates(target, Evaluate(target, isLarge ? Thinned(draws, MetricEstimator.LargestSubspace / 2) : draws));
        return seen.Length < 2 ? move : MoveOn(target, MetricEstimator.Fit(seen, target.Walls, findDirections));
    }

    /// <summary>
    /// Leaves out of later designs the arrays of real states that lie against constraints, as censored values do: those that
    /// are mostly impossible when stepped from one draw through another and as far again.
    /// </summary>
    public void HoldConstrained(IEnumerable<Unknown> states, double[][] draws)
    {
        double[][] few = Thinned(draws, DrawsToJudgeConstraints);
        foreach (var array in states.Where(state => !state.IsInteger).Select(state => forms.Order.PositionOf(state.Slot))
            .GroupBy(VariableAt).Where(array => held.Count + array.Count() < unknowns.Length))
        {
            var density = new LogFullConditional(model, [.. array.Select(position => unknowns[position].Slot)]);
            bool IsImpossibleBeyond(double[] from, double[] through)
            {
                everything.Run(Load(through));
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
            var counts = attempt < MostAttempts ? smooth(Strictness * Math.Pow(4, attempt / 2)) : [];
            var target = TargetWith(counts, withFollowers: attempt % 2 == 0, current, draws);
            if (RoundingOf(target) is not { } rounding || IsSteady(rounding, few))
            {
                return target;
            }
        }
    }

    private bool IsSteady(Dequantisation rounding, double[][] draws)
    {
        double[] ratios = [.. draws.Select(draw =>
        {
            everything.Run(Load(draw));
            return rounding.AddFractions(values, random);
        }).Order()];

        // The chance of accepting each ratio from each other one.
        double passed = ratios.Sum(from => ratios.Sum(to => double.IsFinite(to - from) ? Math.Exp(Math.Min(0, to - from)) : 0));
        return passed > LeastPredictedRate * ratios.Length * ratios.Length;
    }

    private SmoothTarget TargetWith(HashSet<int> counts, bool withFollowers, SmoothTarget current, double[][] draws)
    {
        bool IsMoved(int position) =>
            unknowns[position].IsInteger ? counts.Contains(unknowns[position].Slot) : !held.Contains(position);
        int[] positions = [.. Enumerable.Range(0, unknowns.Length).Where(IsMoved)];
        var means = new double[unknowns.Length];
        Array.ForEach(draws, draw => Spans.AddScaled(means, 1.0 / draws.Length, draw));
        everything.Run(Load(means));
        double[] centres = Array.ConvertAll(positions, position => forms.SubjectOf(position).Evaluate(values));
        int[] followers = counts.Count == 0 || !withFollowers
            ? [] : [.. Enumerable.Range(0, unknowns.Length).Except(positions).Where(ShouldFollow)];
        return TargetOf(new Coordinates(positions, CentringsOf(positions), centres) { Followers = followers }, like: current);
    }

    /// <summary>
    /// A count that is held would pin those before it. It follows them instead if it is a level, or if its failures are fewer
    /// than its successes at the values last loaded.
    /// </summary>
    private bool ShouldFollow(int position) =>
        CountRelaxation.IsCount(unknowns[position]) && forms.Following(position, 0) is { } form
        && (unknowns[position].Node != unknowns[position].Slot
            || form.Inverse.Evaluate(values) < values[unknowns[position].Slot]);

    private NutsMove MoveOn(SmoothTarget target, Metric metric) => new(target, RoundingOf(target), metric);

    private Dequantisation? RoundingOf(SmoothTarget target)
    {
        int[] counts = Array.FindAll(target.Coordinates.Positions, position => unknowns[position].IsInteger);
        var plain = new Coordinates(counts, new Centring[counts.Length], new double[counts.Length])
        {
            Followers = target.Coordinates.Followers,
        };
        return counts.Length == 0 ? null : new Dequantisation(model, TargetOf(plain, like: null));
    }

    /// <summary>
    /// Tries each form on each array in turn, and keeps those under which the draws look most normal for their work.
    /// </summary>
    private SmoothTarget ChooseCentring(SmoothTarget best, double[][] draws)
    {
        int[] positions = best.Coordinates.Positions;
        var evaluated = Evaluate(best, draws);
        double least = Misfit(best);
        foreach (var array in positions.GroupBy(VariableAt))
        {
            foreach (var centring in forms.ChoicesFor(array.ElementAt(array.Count() / 2)).Union(forms.ChoicesFor(array.Last()))
                .Except([centringOf.GetValueOrDefault(array.Key)]))
            {
                Try(centring, array.Key);
            }
        }

        // A ridge is straight only if all its unknowns are reflected, so they are tried together before each is tried alone.
        Variable[] flat = [.. positions.Where(position => IsBentByLogit(position, draws)).Select(VariableAt).Distinct()];
        if (Array.Exists(flat, variable => !IsReflected(variable)))
        {
            Try(Centring.Reflected, flat);
        }

        foreach (var variable in flat.Length > 1 ? flat : [])
        {
            Try(IsReflected(variable) ? Centring.Centred : Centring.Reflected, variable);
        }

        return best;

        bool IsReflected(Variable variable) => centringOf.GetValueOrDefault(variable) == Centring.Reflected;

        void Try(Centring centring, params Variable[] variables)
        {
            var before = Array.ConvertAll(variables, centringOf.GetValueOrDefault);
            Array.ForEach(variables, variable => centringOf[variable] = centring);
            var tried = TargetOf(best.Coordinates with { Centrings = CentringsOf(positions) }, like: best);
            double allowance = centring == Centring.Reflected ? AllowanceForReflecting
                : before[0] == Centring.Reflected ? 1 / AllowanceForReflecting
                : ClearGain;
            if (Misfit(tried) is var misfit && misfit < allowance * least)
            {
                (best, least) = (tried, misfit);
                return;
            }

            for (int i = 0; i < variables.Length; i++)
            {
                centringOf[variables[i]] = before[i];
            }
        }

        // A form that fails at some of the draws is no form to choose.
        double Misfit(SmoothTarget target) => InCoordinates(target, evaluated) is var seen && seen.Length == draws.Length
            ? NormalMisfit.Of(seen) * Math.Sqrt(target.Work)
            : double.PositiveInfinity;
    }

    private Variable VariableAt(int position) => model.Graph.Nodes.VariableOf(unknowns[position].Slot);

    /// <summary>Whether a real unknown under a flat law ranges so widely that its logit is far from linear.</summary>
    private bool IsBentByLogit(int position, double[][] draws)
    {
        if (unknowns[position].IsInteger || forms.WallsOf(position) is null)
        {
            return false;
        }

        var transform = UnconstrainingTransform.Of(unknowns[position]);
        double[] slopes = Array.ConvertAll(draws, draw => transform.Jacobian(draw[position]));
        return slopes.Max() > LeastBend * slopes.Min();
    }

    private Centring[] CentringsOf(int[] positions) => Array.ConvertAll(positions, position =>
        (forms.WallsOf(position), centringOf.GetValueOrDefault(VariableAt(position))) switch
        {
            (not null, _) when unknowns[position].IsInteger => Centring.Reflected,
            (null, Centring.Reflected) => Centring.Centred,
            (_, var centring) => centring,
        });

    /// <summary>A target on the same unknowns as another shares its density.</summary>
    private SmoothTarget TargetOf(Coordinates coordinates, SmoothTarget? like)
    {
        bool hasCounts = Array.Exists(coordinates.Positions, position => unknowns[position].IsInteger);
        bool isAlike = like?.Coordinates.Changed.SequenceEqual(coordinates.Changed) == true;
        return new SmoothTarget(forms, coordinates, hasCounts ? relaxation.Model : model, isAlike ? like!.Density : null);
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
        everything.Run(Load(draw));
        return new EvaluatedPoint(draw, target.Density.Evaluate(values, gradient), gradient);
    });

    /// <summary>The same in the target's coordinates, without the draws at which anything is not finite.</summary>
    private static EvaluatedPoint[] InCoordinates(SmoothTarget target, EvaluatedPoint[] draws)
    {
        var (seen, moved) = (new List<EvaluatedPoint>(), new double[target.Slots.Length]);
        foreach (var draw in draws)
        {
            double[] point = new double[target.Dimension], gradient = new double[target.Dimension];
            target.Map.ToCoordinates(draw.Point, point);
            double logDensity = draw.LogDensity + target.Map.FromCoordinates(point, moved);
            target.Map.PullBack(draw.Gradient, gradient);
            if (double.IsFinite(logDensity + Spans.Dot(point, point) + Spans.Dot(gradient, gradient)))
            {
                seen.Add(new EvaluatedPoint(point, logDensity, gradient));
            }
        }

        return [.. seen];
    }
}
