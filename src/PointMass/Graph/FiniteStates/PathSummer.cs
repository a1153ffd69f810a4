using System.Runtime.InteropServices;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Writes out the backward algorithm for a row as operations. Paths that constants rule out cost nothing, and rows that end alike
/// share their operations. Wherever the future no longer depends on the past, as at a recapture, the sum so far becomes a term of
/// its own, which other rows may have too: capture histories reduce to the cells of their m-array.
/// </summary>
/// <remarks>
/// Each vertex has a scale of its own, which is that of the likeliest branch that it can take. One scale for a whole step would
/// be set by a vertex that the earlier data may all but rule out, and the paths that matter would underflow beside it.
/// </remarks>
internal sealed class PathSummer(WeightGraph graph, StepTable table)
{
    private const int MostMemories = 64;

    // The vertices of the trellis, step after step: each is a memory that some path reaches.
    private readonly List<int> memories = [], firstVertices = [];
    private readonly List<Transition[]> transitions = [];
    private readonly List<Branch> branches = [];
    private readonly List<int> terms = [], logParts = [];
    private readonly List<(Transition Transition, Future Future)> open = [];
    private readonly LargestLogs largest = new(graph);
    private Future[] futures = [];

    /// <summary>The transitions of all rows so far.</summary>
    public long Size { get; private set; }

    /// <summary>After a failure: the step that no path gets past, or null if the paths are too many.</summary>
    public (int Step, Obstacle Obstacle)? DeadEnd { get; private set; }

    public PathSum? TrySum(List<int> steps, long largestSize)
    {
        if (!TryReach(steps, largestSize))
        {
            return null;
        }

        branches.Clear();
        terms.Clear();
        futures = futures.Length < memories.Count ? new Future[2 * memories.Count] : futures;
        futures[memories.Count - 1] = new Future(Weight.Certain(graph), MayVanish: false, 0, 0);
        for (int step = steps.Count - 1; step >= 0; step--)
        {
            if (MostFactorsAfter(step) > LawWeights.MostFactors)
            {
                MoveToLogs(FuturesAt(step + 1));
            }

            for (int vertex = firstVertices[step]; vertex < firstVertices[step + 1]; vertex++)
            {
                futures[vertex] = SumBranches(step, vertex);
            }

            SplitIfAlike(FuturesAt(step));
        }

        branches.Add(new Branch(0, graph.One, graph.One, futures[0].First, futures[0].Count));
        return new PathSum([.. terms], [.. branches]);
    }

    /// <summary>Lists the vertices that paths reach.</summary>
    private bool TryReach(List<int> steps, long largestSize)
    {
        memories.Clear();
        transitions.Clear();
        firstVertices.Clear();
        memories.Add(table.EmptyMemory);
        firstVertices.Add(0);
        DeadEnd = null;
        for (int step = 0; step < steps.Count; step++)
        {
            var (end, obstacles) = (memories.Count, Obstacle.None);
            firstVertices.Add(end);
            for (int vertex = firstVertices[step]; vertex < end; vertex++)
            {
                if (table.After(memories[vertex], steps[step]) is not var (found, obstacle))
                {
                    return false;
                }

                transitions.Add(found);
                (obstacles, Size) = (obstacles.With(obstacle), Size + found.Length);
                foreach (var transition in found)
                {
                    if (memories.IndexOf(transition.Next, end) < 0)
                    {
                        memories.Add(transition.Next);
                    }
                }
            }

            DeadEnd = memories.Count == end ? (step, obstacles) : null;
            if (DeadEnd is not null || memories.Count - end > MostMemories || Size > largestSize)
            {
                return false;
            }
        }

        return true;
    }

    private Span<Future> FuturesAt(int step) =>
        futures.AsSpan(firstVertices[step]..(step + 1 < firstVertices.Count ? firstVertices[step + 1] : memories.Count));

    private Future FutureOf(int step, in Transition transition) =>
        futures[memories.IndexOf(transition.Next, firstVertices[step + 1])];

    /// <summary>The most probabilities in one product, if a step's are multiplied into the futures as they stand.</summary>
    private int MostFactorsAfter(int step)
    {
        int most = 0;
        for (int vertex = firstVertices[step]; vertex < firstVertices[step + 1]; vertex++)
        {
            foreach (var transition in transitions[vertex])
            {
                most = Math.Max(most, transition.Weight.Factors + FutureOf(step, transition).Sum.Factors);
            }
        }

        return most;
    }

    private void MoveToLogs(Span<Future> sums)
    {
        foreach (ref var future in sums)
        {
            future = IsPossible(future) ? future with { Sum = future.Sum.OnLogs(graph), MayVanish = false } : future;
        }
    }

    private bool IsPossible(in Future future) => future.Sum.Probability != graph.Zero;

    private Future SumBranches(int step, int vertex)
    {
        open.Clear();
        bool mayVanish = false;
        foreach (var transition in transitions[vertex])
        {
            if (FutureOf(step, transition) is var future && IsPossible(future))
            {
                open.Add((transition, future));
                mayVanish |=
                    future.MayVanish || graph.MayJump(transition.Chance) || graph.MayJump(transition.Weight.Probability);
            }
        }

        // A branch whose probability is zero must not set the scale, so such probabilities go into the logs that are compared.
        int common = TakeLogParts(), first = branches.Count, sum = graph.Zero, factors = 0;
        bool isOnLogs = mayVanish && CollectionsMarshal.AsSpan(logParts).ContainsAnyExcept(logParts[0]);
        for (int k = 0; k < open.Count && isOnLogs; k++)
        {
            logParts[k] = graph.Plus(logParts[k], graph.Apply(Op.Log, ProbabilityOf(k, graph.One)));
        }

        int shift = largest.Of(logParts);
        for (int k = 0; k < open.Count; k++)
        {
            var ((value, _, weight, _), future) = open[k];
            int share = logParts[k] == shift ? graph.One : graph.Apply(Op.Exp, graph.Apply(Op.Subtract, logParts[k], shift));
            int total = isOnLogs ? share : ProbabilityOf(k, share);
            int isAllowed = graph.Apply(Op.Less, graph.Constant(double.NegativeInfinity), weight.LogPart);
            branches.Add(new Branch(value, graph.Times(weight.Probability, isAllowed), total, future.First, future.Count));
            (sum, factors) = (graph.Plus(sum, total), isOnLogs ? 0 : Math.Max(factors, weight.Factors + future.Sum.Factors));
        }

        return new Future(new Weight(sum, graph.Plus(common, shift), factors), mayVanish && !isOnLogs, first, open.Count);
    }

    /// <summary>Lists the log part of each open branch, less a part that they have in common, which it returns.</summary>
    private int TakeLogParts()
    {
        int common = open.Count == 0 ? graph.Zero : open[0].Future.Sum.LogPart;
        bool isCommon = true;
        foreach (var (_, future) in open)
        {
            isCommon &= future.Sum.LogPart == common;
        }

        logParts.Clear();
        foreach (var (transition, future) in open)
        {
            logParts.Add(graph.Plus(transition.Weight.LogPart, isCommon ? graph.Zero : future.Sum.LogPart));
        }

        return isCommon ? common : graph.Zero;
    }

    /// <summary>The chance comes last, since the rest is often the same from every vertex.</summary>
    private int ProbabilityOf(int branch, int share)
    {
        var (transition, future) = open[branch];
        int rest = graph.Times(graph.Times(transition.Weight.Probability, share), future.Sum.Probability);
        return graph.Times(transition.Chance, rest);
    }

    /// <summary>Where all the vertices that have a future have the same one, it becomes a term of its own.</summary>
    private void SplitIfAlike(Span<Future> sums)
    {
        (int Probability, int LogPart)? only = null;
        foreach (ref readonly var future in sums)
        {
            var own = (future.Sum.Probability, future.Sum.LogPart);
            if (IsPossible(future) && (only ??= own) != own)
            {
                return;
            }
        }

        AddTerms(only!.Value.LogPart, only.Value.Probability);
        foreach (ref var future in sums)
        {
            future = IsPossible(future) ? future with { Sum = Weight.Certain(graph), MayVanish = false } : future;
        }
    }

    /// <summary>The log of a product is split up, since other rows are more likely to share its parts than the whole.</summary>
    private void AddTerms(int logScale, int sum)
    {
        if (logScale == graph.Zero && sum >= graph.Operations.FirstSlot && graph.Operations[sum] is (Op.Multiply, int a, int b, _)
            && graph.RangeOf(a).Least >= 0 && graph.RangeOf(b).Least >= 0)
        {
            AddTerms(logScale, a);
            AddTerms(logScale, b);
        }
        else if (logScale != graph.Zero || sum != graph.One)
        {
            terms.Add(graph.Plus(logScale, graph.Apply(Op.Log, sum)));
        }
    }

    /// <summary>The sum over all that follows a vertex.</summary>
    /// <param name="Sum">Its value.</param>
    /// <param name="MayVanish">Whether its probability can be exactly zero where its log part is not small.</param>
    /// <param name="First">Where the vertex's branches start.</param>
    /// <param name="Count">How many there are.</param>
    private readonly record struct Future(Weight Sum, bool MayVanish, int First, int Count);
}
