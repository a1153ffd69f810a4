using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>A log density on unconstrained coordinates, with its gradient.</summary>
internal interface ISmoothDensity
{
    /// <summary>Returns a finite number or -infinity.</summary>
    double Evaluate(double[] point, double[] gradient);
}

/// <summary>The log ratio of the density to sample to the smooth one that steers the trajectory.</summary>
internal interface ICorrection
{
    /// <summary>Every point this many steps from the start may be drawn, and no other.</summary>
    int Stride { get; }

    /// <summary>Returns a finite number or -infinity. It is relative to the start.</summary>
    double At(double[] point);
}

/// <summary>
/// The No-U-Turn sampler (Hoffman and Gelman 2014), with multinomial sampling along the trajectory (Betancourt 2017). Every
/// point of a trajectory would build the same one, and a point is drawn by its exact weight, so a step is reversible whatever
/// the metric, the step size and the gradients are.
/// </summary>
internal sealed class NoUTurnSampler
{
    public const int DeepestTree = 9;

    private const double MostCooling = 0.5;

    private readonly Metric metric;
    private readonly Integrator integrator;
    private readonly Edge forwards, backwards;
    private readonly Point[] pool;
    private RandomStream random = new(0);
    private ICorrection? correction;
    private int judged;
    private double firstEnergy, acceptanceSum;

    public NoUTurnSampler(ISmoothDensity density, Metric metric, Bounds[] walls)
    {
        int dimension = metric.Sds.Length;
        (this.metric, integrator) = (metric, new Integrator(density, metric, walls));
        (forwards, backwards) = (new Edge(new(dimension)), new Edge(new(dimension)));

        // Each open subtree holds its two ends and its proposal.
        pool = [.. Enumerable.Range(0, 3 * (DeepestTree + 2)).Select(_ => new Point(dimension))];
    }

    /// <summary>The gradients that the last trajectory took, beyond that at its start.</summary>
    public int Leapfrogs => integrator.Evaluations - 1;

    /// <summary>
    /// The mean chance that a point of the last trajectory would have been accepted from its start, with 0 for one whose
    /// step was split. A last step that leaves the support does not count, since shorter steps would leave it too.
    /// </summary>
    public double Acceptance => judged == 0 ? 0 : acceptanceSum / judged;

    /// <summary>Whether the last trajectory ended where the density is zero.</summary>
    public bool LeftSupport { get; private set; }

    /// <summary>
    /// Whether the density is nearly the normal law of the metric. On that law, steps of size h conserve an energy exactly: the
    /// one with momenta whose variance is smaller by h²/4. With it, steps need not shrink as the dimension grows.
    /// </summary>
    public bool IsNearlyNormal { get; init; }

    /// <summary>Replaces the position by the next one, and says whether that is another.</summary>
    public bool Step(double[] position, double stepSize, int deepest, RandomStream generator, ICorrection? weights = null)
    {
        (correction, forwards.Steps, backwards.Steps) = (weights, 0, 0);
        (random, integrator.Evaluations, judged, acceptanceSum) = (generator, 0, 0, 0);
        integrator.Temperature = IsNearlyNormal ? 1 - Math.Min(stepSize * stepSize / 4, MostCooling) : 1;
        if (!TryStart(position))
        {
            return false;
        }

        // The trajectory's First is its end backwards in time. One more hold on the start lets it be recognised later.
        var start = Leaf(forwards, 0);
        (backwards.Last = start.First).Holds++;
        var whole = start;
        for (int depth = 0; depth < deepest; depth++)
        {
            bool isForwards = random.Uniform() < 0.5;
            if (Build(depth, isForwards ? forwards : backwards, isForwards ? stepSize : -stepSize) is not { } added)
            {
                break;
            }

            // Favouring the new half moves further, and is still reversible.
            bool takesAdded = random.Accepts(added.LogWeight - whole.LogWeight);
            bool isTurning = Join(isForwards ? whole : whole.Reversed, added, takesAdded, isForwards ? 1 : -1, out whole);
            whole = isForwards ? whole : whole.Reversed;
            if (isTurning)
            {
                break;
            }
        }

        whole.Proposal.Position.CopyTo(position, 0);
        return whole.Proposal != start.First;
    }

    /// <summary>Whether either end of a piece of trajectory has begun to move back towards the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Turns(Point from, Point to, double direction)
    {
        ReadOnlySpan<double> start = from.Position, end = to.Position, first = from.Momentum, last = to.Momentum;
        Vector256<double> atFirst = default, atLast = default;
        int i = 0;
        for (; i + 4 <= start.Length; i += 4)
        {
            var span = Vector256.Create(end[i..]) - Vector256.Create(start[i..]);
            (atFirst, atLast) = (atFirst + (span * Vector256.Create(first[i..])), atLast + (span * Vector256.Create(last[i..])));
        }

        double alongFirst = atFirst[0] + atFirst[1] + atFirst[2] + atFirst[3];
        double alongLast = atLast[0] + atLast[1] + atLast[2] + atLast[3];
        for (; i < start.Length; i++)
        {
            (alongFirst, alongLast) =
                (alongFirst + ((end[i] - start[i]) * first[i]), alongLast + ((end[i] - start[i]) * last[i]));
        }

        return direction * alongFirst < 0 || direction * alongLast < 0;
    }

    /// <summary>Joins two trees of one size, and says whether the whole, or either with one point of the other, turns.</summary>
    private static bool Join(Tree earlier, Tree later, bool takesLater, double direction, out Tree joined)
    {
        bool isTurning = Turns(earlier.First, later.Last, direction)
            || (earlier.First != earlier.Last
                && (Turns(earlier.First, later.First, direction) || Turns(earlier.Last, later.Last, direction)));
        earlier.Last.Holds--;
        later.First.Holds--;
        (takesLater ? earlier : later).Proposal.Holds--;
        double logWeight = Arithmetic.LogAddExp(earlier.LogWeight, later.LogWeight);
        joined = new Tree(earlier.First, later.Last, (takesLater ? later : earlier).Proposal, logWeight);
        return isTurning;
    }

    private bool TryStart(double[] position)
    {
        foreach (var point in pool)
        {
            point.Holds = 0;
        }

        position.CopyTo(forwards.Moving.Position, 0);
        metric.DrawMomentum(random, forwards.Moving.Momentum);
        Spans.AddScaled(forwards.Moving.Momentum, Math.Sqrt(integrator.Temperature) - 1, forwards.Moving.Momentum);
        integrator.Complete(forwards.Moving);
        forwards.Moving.CopyTo(backwards.Moving);
        return double.IsFinite(firstEnergy = forwards.Moving.Energy);
    }

    /// <summary>Extends an edge by 2^depth steps. Null if one fails, or they turn among themselves.</summary>
    private Tree? Build(int depth, Edge edge, double step)
    {
        if (depth == 0)
        {
            var outcome = integrator.Step(edge.Moving, step, edge.Last!.Position, edge.Last.Momentum);
            double logWeight = firstEnergy - edge.Moving.Energy;
            LeftSupport = outcome == Integrator.Outcome.LeftSupport;
            if (judged == 0 || !LeftSupport)
            {
                judged++;
                acceptanceSum += outcome == Integrator.Outcome.Whole ? Math.Exp(Math.Min(0, logWeight)) : 0;
            }

            return LeftSupport || outcome == Integrator.Outcome.GivenUp ? null : Leaf(edge, logWeight + CorrectionAt(edge));
        }

        if (Build(depth - 1, edge, step) is not { } earlier || Build(depth - 1, edge, step) is not { } later)
        {
            return null;
        }

        bool takesLater = random.Uniform() * (1 + Math.Exp(earlier.LogWeight - later.LogWeight)) < 1;
        return Join(earlier, later, takesLater, Math.Sign(step), out var joined) ? null : joined;
    }

    private double CorrectionAt(Edge edge) =>
        correction is null ? 0
        : ++edge.Steps % correction.Stride == 0 ? correction.At(edge.Moving.Position)
        : double.NegativeInfinity;

    private Tree Leaf(Edge edge, double logWeight)
    {
        int free = 0;
        while (pool[free].Holds > 0)
        {
            free++;
        }

        var point = edge.Last = pool[free];
        edge.Moving.Position.CopyTo(point.Position, 0);
        edge.Moving.Momentum.CopyTo(point.Momentum, 0);
        point.Holds = 3;
        return new Tree(point, point, point, logWeight);
    }

    /// <summary>A piece of trajectory, with its ends in the order in which they were reached.</summary>
    private readonly record struct Tree(Point First, Point Last, Point Proposal, double LogWeight)
    {
        public Tree Reversed => new(Last, First, Proposal, LogWeight);
    }

    private sealed class Point(int dimension)
    {
        public double[] Position { get; } = new double[dimension];

        public double[] Momentum { get; } = new double[dimension];

        /// <summary>How many ends and proposals it is; free for reuse at 0.</summary>
        public int Holds { get; set; }
    }

    /// <summary>Where the trajectory grows.</summary>
    private sealed class Edge(PhasePoint moving)
    {
        public PhasePoint Moving => moving;

        /// <summary>From the start.</summary>
        public int Steps { get; set; }

        /// <summary>Its last point, which is held as the end of a tree.</summary>
        public Point? Last { get; set; }
    }
}
