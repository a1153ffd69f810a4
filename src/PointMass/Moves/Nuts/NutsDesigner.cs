using PointMass.Compilation;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Designs a NUTS move from warm-up draws: which counts to relax, how far to non-centre each array, and the metric. A draw holds
/// every unknown, in the graph's order. Not thread-safe.
/// </summary>
internal sealed class NutsDesigner(CompiledGraph model, CoordinateForms forms, CountRelaxation relaxation)
{
    private const int DrawsToJudgeCounts = 24, DrawsToJudgeCentring = 48;

    // Another form must cut the misfit by this factor, since a small gain is as likely to be noise.
    private const double ClearGain = 0.98;

    private static readonly double[] Weights = [0, 0.5, 1];

    private readonly IReadOnlyList<Unknown> unknowns = model.Graph.Unknowns;
    private readonly double[] values = model.Graph.NewValues();
    private readonly Dictionary<Variable, double> weightOf = [];

    /// <summary>From 1 up. It rises when too many moves fail the correction for rounding.</summary>
    public double Strictness { get; set; } = 1;

    /// <summary>
    /// Before any draws: all the real unknowns, centred, at unit scales, which are worth only one leapfrog step.
    /// </summary>
    public NutsMove First()
    {
        int[] reals = [.. Enumerable.Range(0, unknowns.Count).Where(position => !unknowns[position].IsInteger)];
        var coordinates = new Coordinates(reals, new double[reals.Length], new double[reals.Length]);
        var move = Build(coordinates, Metric.Diagonal([.. reals.Select(_ => 1.0)]));
        move.DeepestTree = 1;
        return move;
    }

    public NutsMove Build(Coordinates coordinates, Metric metric) => new(model, TargetOf(coordinates, like: null), metric);

    /// <summary>Scales the first move by the gradient at one point, since a steep coordinate has little room.</summary>
    public NutsMove ScaleByGradient(NutsMove move, double[] draw)
    {
        var (_, gradients) = InCoordinates(move.Target, [draw]);
        double[] sds = gradients is [var gradient]
            ? Array.ConvertAll(gradient, derivative =>
                derivative == 0 ? 1 : Math.Clamp(1 / Math.Sqrt(Math.Abs(derivative)), 1e-8, 1e8))
            : move.Metric.Sds;
        return new NutsMove(model, move.Target, Metric.Diagonal(sds));
    }

    /// <param name="move">The move so far.</param>
    /// <param name="draws">Recent draws.</param>
    /// <param name="chooseForms">Whether to choose the counts and the weights again, or only the metric.</param>
    /// <param name="findDirections">False for a diagonal metric.</param>
    public NutsMove Refit(NutsMove move, double[][] draws, bool chooseForms, bool findDirections)
    {
        var target =
            chooseForms ? ChooseCentring(ChooseCounts(move.Target, draws), Thinned(draws, DrawsToJudgeCentring)) : move.Target;
        bool isLarge = target.Slots.Length > MetricEstimator.LargestSubspace;
        var (points, gradients) = InCoordinates(target, isLarge ? Thinned(draws, MetricEstimator.LargestSubspace / 2) : draws);
        return points.Length < 2 ? move : new NutsMove(model, target, MetricEstimator.Fit(points, gradients, findDirections));
    }

    private static double[][] Thinned(double[][] draws, int most) =>
        draws.Length <= most ? draws : [.. Enumerable.Range(1, most).Select(i => draws[(i * draws.Length / most) - 1])];

    private SmoothTarget ChooseCounts(SmoothTarget current, double[][] draws)
    {
        var counts = relaxation.HasCounts ? relaxation.Smooth(Thinned(draws, DrawsToJudgeCounts).Select(Load), Strictness) : [];
        int[] positions = [.. Enumerable.Range(0, unknowns.Count)
            .Where(position => !unknowns[position].IsInteger || counts.Contains(unknowns[position].Slot))];
        var means = new double[unknowns.Count];
        Array.ForEach(draws, draw => Spans.AddScaled(means, 1.0 / draws.Length, draw));
        return TargetOf(
            new Coordinates(positions, WeightsOf(positions), Array.ConvertAll(positions, position => means[position])), current);
    }

    /// <summary>
    /// Tries each weight on each array in turn, and keeps those under which the draws look most like independent normals.
    /// </summary>
    private SmoothTarget ChooseCentring(SmoothTarget best, double[][] draws)
    {
        int[] positions = best.Coordinates.Positions;
        double[][] gradients = GradientsAt(best, draws);
        double least = Misfit(best);
        var arrays = positions.GroupBy(VariableAt).Where(array => forms.CanBeNonCentred(array.Last()));
        foreach (var variable in arrays.Select(array => array.Key))
        {
            double before = weightOf.GetValueOrDefault(variable), chosen = before;
            foreach (double weight in Weights.Where(weight => weight != before))
            {
                weightOf[variable] = weight;
                var tried = TargetOf(best.Coordinates with { Weights = WeightsOf(positions) }, like: best);
                if (Misfit(tried) is var misfit && misfit < ClearGain * least)
                {
                    (best, least, chosen) = (tried, misfit, weight);
                }
            }

            weightOf[variable] = chosen;
        }

        return best;

        // A form that fails at some of the draws is no form to choose.
        double Misfit(SmoothTarget target) =>
            InCoordinates(target, draws, gradients) is var (points, pulled) && points.Length == draws.Length
            ? MetricEstimator.DiagonalMisfit(points, pulled)
            : double.PositiveInfinity;
    }

    private Variable VariableAt(int position) => model.Graph.Nodes.VariableOf(unknowns[position].Slot);

    private double[] WeightsOf(int[] positions) =>
        Array.ConvertAll(positions, position => weightOf.GetValueOrDefault(VariableAt(position)));

    /// <summary>A target on the same unknowns as another shares its density.</summary>
    private SmoothTarget TargetOf(Coordinates coordinates, SmoothTarget? like)
    {
        bool hasCounts = Array.Exists(coordinates.Positions, position => unknowns[position].IsInteger);
        bool isAlike = like?.Coordinates.Positions.SequenceEqual(coordinates.Positions) == true;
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

    /// <summary>By the unknowns themselves.</summary>
    private double[][] GradientsAt(SmoothTarget target, double[][] draws)
    {
        var everything = new OperationProgram(model.Graph.Stored, model.Graph.Stored.All, model.Routines);
        return Array.ConvertAll(draws, draw =>
        {
            var gradient = new double[target.Slots.Length];
            everything.Run(Load(draw));
            target.Density.Evaluate(values, gradient);
            return gradient;
        });
    }

    /// <summary>The draws at which the coordinates and their gradient are finite.</summary>
    private (double[][] Points, double[][] Gradients) InCoordinates(SmoothTarget target, double[][] draws, double[][]? gradients =
        null)
    {
        gradients ??= GradientsAt(target, draws);
        var (points, pulled, moved) = (new List<double[]>(), new List<double[]>(), new double[target.Slots.Length]);
        for (int i = 0; i < draws.Length; i++)
        {
            double[] point = new double[moved.Length], gradient = [.. gradients[i]];
            target.Map.ToCoordinates(draws[i], point);
            target.Map.FromCoordinates(point, moved);
            target.Map.PullBack(gradient);
            if (double.IsFinite(Spans.Dot(point, point) + Spans.Dot(gradient, gradient)))
            {
                points.Add(point);
                pulled.Add(gradient);
            }
        }

        return ([.. points], [.. pulled]);
    }
}
