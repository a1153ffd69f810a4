using PointMass.Compilation;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Extends the density from whole numbers to real ones, so that gradients can move counts: factorials become gamma functions,
/// and whatever compares a count or looks it up reads the nearest whole number. At whole numbers nothing changes. Thread-safe.
/// </summary>
internal sealed class CountRelaxation
{
    // With fewer values than this, a count is always beside a bound.
    private const int FewestValues = 8;

    // Half a step beyond its bound a log factorial goes on as a parabola, with its own slope and curvature there.
    private const double SlopeAtBound = -1.9635100260214235, CurvatureAtBound = 4.934802200544679;

    // Each count adds variance to the log ratio that corrects for the rounding. This is what one adds for each unit of squared
    // curvature, allowing for its cross terms with neighbours, and what it adds when it lies beside a bound.
    private const double VariancePerCurvature = 0.02, VarianceAtBound = 0.3, VarianceOfRoot = 0.01;

    // The most that one count may add, and that all may add together. At 3 about a fifth of single points pass the correction.
    private const double MostVarianceEach = 0.06, MostVariance = 3;

    private readonly FactorGraph graph;
    private readonly Lazy<SweepPlan> colouring;

    public CountRelaxation(CompiledGraph model)
    {
        graph = model.Graph;
        HasCounts = graph.Unknowns.Any(IsCount);
        Model = HasCounts ? model with { Graph = graph.With(Relax) } : model;
        colouring = new(() => new SweepPlan(graph, graph.Unknowns.Where(IsCount).Select(count => new SweepSite(count))));
    }

    public bool HasCounts { get; }

    public CompiledGraph Model { get; }

    public static bool IsCount(Unknown unknown) => unknown.IsInteger && unknown.Upper - unknown.Lower >= FewestValues;

    /// <summary>
    /// Judges each count at some draws. The result gives the slots of those that are smooth enough to relax, for a strictness
    /// from 1 up that divides the variance which they may add.
    /// </summary>
    /// <param name="draws">Each has a chain's values, by slot. Its stored operations need not be up to date.</param>
    public Func<double, HashSet<int>> Judge(IEnumerable<double[]> draws)
    {
        var plan = colouring.Value;
        var (conditionals, variances, count) = (ColourConditionals.Of(Model, plan), new double[plan.Sites.Length], 0);
        var everything = new OperationProgram(graph.Stored, graph.Stored.All, Model.Routines);
        foreach (double[] values in draws)
        {
            everything.Run(values);
            for (int colour = 0, first = 0; colour < conditionals.Length; first += plan.Colours[colour++].Length)
            {
                AddVariances(conditionals[colour], plan.Colours[colour], values, variances.AsSpan(first));
            }

            count++;
        }

        // A count at the root of some levels looks as rough as the first of them, but that one can follow it instead.
        var roots = graph.Unknowns.Select(unknown => graph.Rewriting.Inliner.LevelOf(unknown.Node)).OfType<Level>()
            .SelectMany(level => graph.Rewriting.Inliner.Inline(level.Inverse.Solution).Variables()).ToHashSet();
        foreach (var (site, (unknown, _)) in plan.Sites.Index())
        {
            bool isRoot = roots.Contains(unknown.Slot) && graph.Nodes.VariableOf(unknown.Slot).Length == 1;
            variances[site] = IsLabel(graph.Nodes.Nodes[unknown.Node]) ? double.PositiveInfinity
                : isRoot ? Math.Min(variances[site], count * VarianceOfRoot)
                : variances[site];
        }

        return strictness =>
        {
            double total = 0;
            bool Fits(double variance) => variance < MostVarianceEach && (total += variance) < MostVariance;
            return [.. Enumerable.Range(0, variances.Length).OrderBy(site => variances[site])
                .TakeWhile(site => Fits(strictness * variances[site] / count)).Select(site => plan.Sites[site].Unknown.Slot)];
        };
    }

    /// <summary>
    /// A category whose chances are unknown stands for a site or a class, and its neighbours are nothing like it.
    /// </summary>
    private static bool IsLabel(Node node) => node is { Law: CategoricalLaw, HasFixedLaw: false };

    private static void AddVariances(LogFullConditional conditional, SweepSite[] sites, double[] values, Span<double> variances)
    {
        double[] At(double offset)
        {
            var logDensities = new double[sites.Length];
            Array.ForEach(sites, site => values[site.Unknown.Slot] += offset);
            conditional.ByOwner(values, logDensities);
            Array.ForEach(sites, site => values[site.Unknown.Slot] -= offset);
            return logDensities;
        }

        var (below, above, between, here) = (At(-1), At(1), At(0.375), At(0));
        for (int i = 0; i < sites.Length; i++)
        {
            // A density that is a step function of the count strays from the parabola through its neighbours.
            double curvature = above[i] + below[i] - (2 * here[i]);
            double stray = between[i] - here[i] - (0.375 * (above[i] - below[i]) / 2) - (0.375 * 0.375 * curvature / 2);
            double variance = (VariancePerCurvature * curvature * curvature) + (stray * stray);
            variances[i] += variance < VarianceAtBound ? variance : VarianceAtBound;
        }
    }

    private static Expr Beyond(Expr slack) => Expr.Min(slack + 0.5, 0);

    /// <summary>
    /// A trajectory that met a hard bound would end there. This one turns back, and is refused if it ends beyond.
    /// </summary>
    private static Expr Softly(Expr slack) => -0.5 * Expr.Square(Beyond(slack));

    private static Expr Continued(Expr count) =>
        Expr.LogFactorial(Expr.Max(count, -0.5)) + (Beyond(count) * (SlopeAtBound + (0.5 * CurvatureAtBound * Beyond(count))));

    private Family Relax(Family family)
    {
        const int Counts = 1, Reals = 2;
        int KindOf(int slot) => graph.UnknownAt(slot) is { IsInteger: true } unknown ? (IsCount(unknown) ? Counts : 0) : Reals;
        int[] ofLeaves =
            Array.ConvertAll(family.Leaves, leaf => leaf.Slots?.Aggregate(0, (kind, slot) => kind | KindOf(slot)) ?? 0);
        var kinds = new Dependence(leaf => ofLeaves[leaf]);
        var relaxed = new Dictionary<Expr, Expr>();
        return family.With(Walk(Tape.Share(family.Template)));

        Expr Rounded(Expr part) =>
            part.Substitute(leaf => ofLeaves[leaf] == Counts ? Expr.Floor(Expr.Variable(leaf) + 0.5) : null);

        Expr Walk(Expr part) => relaxed.GetValueOrDefault(part) ?? (relaxed[part] = part switch
        {
            _ when (kinds.MaskOf(part) & Counts) == 0 || part.Arguments.Length == 0 => part,
            { Op: Op.Less or Op.LessOrEqual or Op.Equal or Op.Floor } or { Function.IsStepFunction: true } => Rounded(part),
            { Op: Op.Require } when kinds.MaskOf(part) == Counts => Softly(Walk(part.Arguments[0])),
            { Op: Op.LogFactorial } => Continued(Walk(part.Arguments[0])),
            _ => part.With(Array.ConvertAll(part.Arguments, Walk)),
        });
    }
}
