using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Grids;
using PointMass.Inference;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Assessment;

/// <summary>The posterior density of the parameters, with every constant, and with the states summed out by one filter.</summary>
/// <param name="Density">The density.</param>
/// <param name="Filter">The filter, in words that follow "by"; null if there is none.</param>
/// <param name="IsRandom">Whether its values are importance weights of a draw of the states, and not the sum itself.</param>
internal sealed record Integrand(SummedDensity Density, string? Filter, bool IsRandom)
{
    /// <summary>A bridge to a normal law will not span more dimensions.</summary>
    public const int MostParameters = 300;

    private const int MostStatesForPlainParticles = 5000;

    // A grid will do if a finer and wider one gives the same log likelihood to within this, at a few draws.
    private const double GridTolerance = 0.03;
    private const int GridTrials = 8;
    private static readonly int[] GridCells = [24, 36, 54, 80, 120];

    /// <summary>Where the Gaussian filter starts to look for the states. It is the same for every point, as it must be.</summary>
    public double[] Hint { get; private init; } = [];

    /// <summary>To be added to the log of its integral.</summary>
    public double Correction { get; private init; }

    /// <summary>Those that a model has, roughly the cheapest first. Each is made when it is reached.</summary>
    public static IEnumerable<Integrand> All(PosteriorPoints points, RandomStream random)
    {
        var (structure, model) = (points.Structure, points.Structure.Model);
        if (structure.Field is { } field && With(new GaussianFilter(model, field, isUnconstrained: true), 0) is { } laplace)
        {
            yield return new(laplace, "Laplace's approximation with its exact correction", IsRandom: true)
            {
                Hint = HintOf(laplace, points, random),
            };
        }

        if (structure.Arrays.All(array => array.Role != Role.Series) && With(null, 0) is { } plain)
        {
            yield return new(plain, null, IsRandom: false);
        }

        if (structure.Layers.Where(layer => layer.Array.Layers.Count == 1).MaxBy(layer => layer.Sites.Length) is { } longest
            && OnGrid(longest) is { } grid)
        {
            yield return new(grid.Density, "a grid", IsRandom: false) { Correction = CorrectionOf(grid.Filter, points, random) };
        }

        foreach (var filter in ParticleFilters(points))
        {
            if (With(filter, filter.Work) is { } density)
            {
                yield return new(density, $"{filter.Particles} particles", IsRandom: true);
            }
        }

        SummedDensity? With(IStateFilter? filter, double work)
        {
            Unknown[] rest = [.. model.Graph.Unknowns.ExceptBy(filter?.States ?? [], unknown => unknown.Slot)];
            return rest.Length <= MostParameters ? new SummedDensity(model, rest, filter, work) : null;
        }

        (GridFilter Filter, SummedDensity Density)? OnGrid(GridLayer layer)
        {
            (GridFilter Filter, SummedDensity Density, double[] Logs)? before = null;
            foreach (var (number, cells) in (layer.Categories > 0 ? [layer.Categories] : GridCells).Index())
            {
                var filter = Lay(model, layer, cells, reach: 2 + (0.4 * number), points);
                if (With(filter, filter.Work) is not { } density)
                {
                    return null;
                }

                double[] logs = LogsAtDraws(density, points, random);
                if (layer.Categories > 0
                    || before?.Logs.Zip(logs, (a, b) => Math.Abs(a - b)).All(gap => gap < GridTolerance) == true)
                {
                    return before is var (coarser, itsDensity, _) ? (coarser, itsDensity) : (filter, density);
                }

                before = (filter, density, logs);
            }

            return null;
        }
    }

    /// <summary>Its log at a point on the free scales, or that of an unbiased estimate.</summary>
    public double LogAt(double[] point, double[] values, RandomStream random) =>
        IsRandom ? Density.Draw(point, Hint, values, random) : Density.LogAt(point, Hint, values, random);

    /// <summary>
    /// The same at a posterior draw, with the states that came with it. +infinity if the filter could not have drawn them.
    /// </summary>
    public double LogAtDraw(double[] point, double[] values, RandomStream random) =>
        !IsRandom ? LogAt(point, values, random)
        : Density.Weigh(Hint, values, random) is var log && double.IsNaN(log) ? double.PositiveInfinity
        : log;

    private static double[] HintOf(SummedDensity density, PosteriorPoints points, RandomStream random)
    {
        var (values, point) = (points.At(0), new double[density.Size]);
        double[] hint = density.HintFrom(values);
        density.Read(values, point, random);
        return double.IsFinite(density.LogAt(point, hint, values, random)) ? density.HintFrom(values) : hint;
    }

    /// <summary>A grid's quick exponentials err a little to one side, alike at any draw, and that adds up along a series.</summary>
    private static double CorrectionOf(GridFilter filter, PosteriorPoints points, RandomStream random) =>
        filter.Increments(points.At(0), random).Sum(step => step.LogLikelihood) - filter.LogLikelihood(points.At(0), random);

    private static double[] LogsAtDraws(SummedDensity density, PosteriorPoints points, RandomStream random) =>
        [.. Enumerable.Range(0, GridTrials).Select(trial =>
        {
            var (values, point) = (points.At(trial * points.Count / GridTrials), new double[density.Size]);
            density.Read(values, point, random);
            return density.LogAt(point, [], values, random);
        })];

    /// <summary>Cells over the range of each state's draws, and so many of their standard deviations beyond.</summary>
    private static GridFilter Lay(CompiledGraph model, GridLayer layer, int cells, double reach, PosteriorPoints points)
    {
        var filter = new GridFilter(model, new(layer.Layer, new LearnedPlacement([], false), cells, Precision.Double));
        foreach (var (site, (draws, state)) in points.ColumnsOf(layer.Layer.Slots).Zip(layer.Sites).Index())
        {
            double margin = reach * (state.IsInteger ? Math.Max(1, SdOf(draws)) : SdOf(draws));
            double low = Math.Max(state.Lower, draws.Min() - margin), high = Math.Min(state.Upper, draws.Max() + margin);
            double spacing = state.IsInteger ? Math.Ceiling((high - low + 1) / cells) : (high - low) / cells;
            var (first, step) =
                layer.Categories > 0 ? (state.Lower, 1) : (state.IsInteger ? Math.Ceiling(low) : low + (spacing / 2), spacing);
            filter.Lattice.Place(site, first, cell: 0, step);
        }

        return filter;
    }

    private static IEnumerable<ParticleFilter> ParticleFilters(PosteriorPoints points)
    {
        var (structure, model) = (points.Structure, points.Structure.Model);
        if (MarginalTargets.Find(structure)?.Plan is { } plan)
        {
            double[][] draws = [.. points.ColumnsOf(plan.States)];
            double LeastSd(int slot) => model.Graph.UnknownAt(slot)!.IsInteger ? 0.5 : 1e-100;
            var guide = new LinearGuide(model, plan, new ReferencePath(
                [.. draws.Select(own => own.Average())],
                [.. draws.Zip(plan.States, (own, slot) => Math.Max(SdOf(own), LeastSd(slot)))]));
            yield return new GuidedFilter(model, plan, guide, 32);
            yield return new GuidedFilter(model, plan, guide, 256);
        }

        if (structure.Arrays.Where(array => array.Role != Role.Parameter).SelectMany(array => array.Unknowns).ToArray()
            is { Length: > 0 and <= MostStatesForPlainParticles } states && ParticlePlan.TryFor(model.Graph, states) is { } plain)
        {
            yield return new BootstrapFilter(model, plain, BootstrapFilter.Plain(1024));
        }
    }

    private static double SdOf(double[] draws) => MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation(draws);
}
