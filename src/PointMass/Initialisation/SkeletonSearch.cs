using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Initialisation;

/// <summary>
/// Searches the whole prior for parameters under which the model's skeleton fits the data: every state at the centre of its law
/// given those before it. The skeleton is cheap, and it is enough to tell the order of magnitude of a parameter whose prior has
/// an absurd centre. Not thread-safe.
/// </summary>
internal sealed class SkeletonSearch
{
    // The operations to spend on evaluating skeletons, and the least and most points that this may come to.
    private const double Operations = 2e6, CyclesPerOperation = 15;
    private const int FewestTries = 250, MostTries = 1500;

    // In log density.
    private const double WorthTrying = 20;

    // Tries reach this far either way on a log or logit scale. A climb makes such a jump at every few steps.
    private const double DecadesReach = 14;
    private const int JumpEvery = 5;

    // The points that go on climbing in each round.
    private static readonly int[] Survivors = [10, 3, 1];

    private readonly FirstGuess guess;
    private readonly FactorGraph graph;
    private readonly Unknown[] roots;
    private readonly Batch[] batches;
    private readonly OperationProgram stored;
    private readonly double[] values;
    private readonly double size;
    private readonly int tries;

    public SkeletonSearch(ModelStructure structure, FirstGuess guess)
    {
        (this.guess, graph, values) = (guess, structure.Graph, structure.Graph.NewValues());
        roots = [.. structure.Arrays.Where(array => array.Role == Role.Parameter).SelectMany(array => array.Unknowns)
            .Where(parameter => !guess.IsGiven(parameter.Slot) && parameter.Slot == parameter.Node)
            .Where(parameter => Array.TrueForAll(graph.Nodes.Nodes[parameter.Node].Arguments, argument => argument.IsConstant))];
        size = graph.FactorCount + (graph.Rewriting.States?.Rows.Sum(row => 8.0 * row.Count) ?? 0)
            + (graph.Rewriting.Gaussian?.Integral.Work / 8 ?? 0)
            + guess.Nodes.Sum(node => 8 + graph.Nodes.Nodes[node].Arguments.Sum(argument => (double)argument.Size));
        tries = roots.Length > 0 && Operations / size >= FewestTries ? (int)Math.Min(MostTries, Operations / size) : 0;

        // A state at its centre has the highest density that a small variance can give it, so its own law must not count.
        var uncounted = graph.Unknowns.Except(roots).Select(unknown => unknown.Node).ToHashSet();
        batches = tries == 0 ? [] : [.. graph.Families.Select(Penalised.Of)
            .Select(family => (Family: family, Instances: Enumerable.Range(0, family.Count)
                .Where(i => !uncounted.Contains(family.Nodes[i])).ToArray()))
            .Where(counted => counted.Instances.Length > 0)
            .Select(counted => new Batch(counted.Family, counted.Instances, structure.Model.Routines, counted.Family.Template))];
        stored = new OperationProgram(graph.Stored, tries == 0 ? [] : graph.Stored.All, structure.Model.Routines);
    }

    /// <summary>Rough processor cycles for its tries so far.</summary>
    public double Work { get; private set; }

    /// <summary>
    /// Leaves the best parameters that it found among the guess's chosen values. True if they are far better than an ordinary
    /// first guess.
    /// </summary>
    public bool TryRun(RandomStream random, CancellationToken cancellation)
    {
        if (tries == 0)
        {
            return false;
        }

        double score = Score(random, scatter: 1);
        var ordinary = new Point(Array.ConvertAll(roots, root => values[root.Slot]), score);
        var best = Search(ordinary, random, cancellation);
        bool isWorthTrying = best.Score > ordinary.Score + WorthTrying;

        // Where the search matters, it can also end on a minor peak.
        best = isWorthTrying && Search(ordinary, random, cancellation) is var again && again.Score > best.Score ? again : best;
        Choose(best.Values);
        return isWorthTrying;
    }

    private Point Search(Point ordinary, RandomStream random, CancellationToken cancellation)
    {
        double[] centres = ordinary.Values;
        Point At(double[] point)
        {
            cancellation.ThrowIfCancellationRequested();
            Choose(point);
            return new Point(point, Score(random, scatter: 0));
        }

        Point Climb(Point from, int steps) => Enumerable.Range(0, steps).Aggregate(from, (best, step) =>
            At(step % JumpEvery == 0 ? Anywhere(best.Values, random) : Near(best.Values, random)) is var tried
                && tried.Score > best.Score ? tried : best);

        // Each round has an equal share of the tries. A point's first score says little, so several get to climb.
        int share = tries / (1 + Survivors.Length);
        List<Point> points = [ordinary, .. Enumerable.Range(0, share).Select(_ => At(Anywhere(centres, random)))];
        foreach (int count in Survivors)
        {
            // At first the best for each parameter that was changed most goes ahead, so that one wide plateau cannot take all
            // places.
            var ranked = points.OrderByDescending(point => point.Score).ToList();
            var leaders =
                count == Survivors[0] ? ranked.DistinctBy(point => MostChanged(point.Values, centres)).Take(count - 2) : [];
            points = [.. leaders.Union(ranked).Take(count).Select(point => Climb(point, share / count))];
        }

        return points[0];
    }

    /// <summary>The parameter that differs most on its unconstrained scale, and whether it rose.</summary>
    private (int Root, bool Rose) MostChanged(double[] point, double[] from)
    {
        double Free(int i, double[] own) => roots[i].IsInteger ? own[i] : UnconstrainingTransform.Of(roots[i]).ToFree(own[i]);
        int root = Enumerable.Range(0, roots.Length).MaxBy(i => Math.Abs(Free(i, point) - Free(i, from)));
        return (root, point[root] > from[root]);
    }

    private void Choose(double[] chosen)
    {
        for (int i = 0; i < roots.Length; i++)
        {
            guess.Chosen[roots[i].Slot] = chosen[i];
        }
    }

    private double Score(RandomStream random, double scatter)
    {
        guess.Fill(values, random, scatter);
        stored.Run(values);
        Work += CyclesPerOperation * size;
        double sum = roots.Sum(root => root.IsInteger ? 0 : UnconstrainingTransform.Of(root).LogJacobian(values[root.Slot]));
        foreach (var batch in batches)
        {
            batch.AddTotals(values, new Span<double>(ref sum));
        }

        return Arithmetic.Possible(sum);
    }

    /// <summary>Changes a few parameters to draws from their priors, or to any order of magnitude.</summary>
    private double[] Anywhere(double[] from, RandomStream random) => ChangeSome(from, random, (root, value) =>
    {
        var transform = UnconstrainingTransform.Of(root);
        double drawn = Draw(root, random), unit = (2 * random.Uniform()) - 1;
        return root.IsInteger || random.Uniform() < 0.4 ? drawn
            : transform.IsIdentity ? (double.IsNaN(drawn) ? 1e3 : drawn) * Math.Exp(-DecadesReach * Math.Abs(unit))
            : transform.FromFree(transform.ToFree(value) + (DecadesReach * unit));
    });

    /// <summary>Changes a few by steps of one size, which is anything from a hundredth to a few units.</summary>
    private double[] Near(double[] from, RandomStream random)
    {
        double size = 0.01 * Math.Pow(300, random.Uniform());
        return ChangeSome(from, random, (root, value) =>
        {
            var transform = UnconstrainingTransform.Of(root);
            return root.IsInteger ? Draw(root, random)
                : transform.IsIdentity ? value + (size * random.Normal() * (random.Uniform() < 0.5 ? Math.Abs(value) : 1))
                : transform.FromFree(transform.ToFree(value) + (size * random.Normal()));
        });
    }

    private double[] ChangeSome(double[] from, RandomStream random, Func<Unknown, double, double> change)
    {
        double[] changed = [.. from];
        for (int count = 1 + random.Below(3); count > 0; count--)
        {
            int i = random.Below(roots.Length);
            double value = change(roots[i], from[i]);
            changed[i] = (roots[i].IsInteger ? !double.IsNaN(value) : UnconstrainingTransform.Of(roots[i]).Contains(value))
                ? value : from[i];
        }

        return changed;
    }

    private double Draw(Unknown root, RandomStream random)
    {
        var node = graph.Nodes.Nodes[root.Node];
        return node.Law!.Draw(random, Array.ConvertAll(node.Arguments, argument => argument.Value));
    }

    private sealed record Point(double[] Values, double Score);
}
