using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Writes out the backward algorithm for a row as operations. Paths that constants rule out cost nothing, and rows that end alike
/// share their operations. Wherever the future no longer depends on the past, as at a recapture, the sum so far becomes a term of
/// its own, which other rows may have too: capture histories reduce to the cells of their m-array.
/// </summary>
internal sealed class PathSummer(WeightGraph graph, StepTable table)
{
    private const int MostMemories = 64;

    // An exponential can be far smaller than a probability usually is, so it brings the next rescaling nearer.
    private const int FactorsInExponential = 7;

    // The vertices of the trellis, step after step: each is a memory that some path reaches.
    private readonly List<int> memories = [], firstVertices = [];
    private readonly List<Transition[]> transitions = [];
    private readonly List<Branch> branches = [];
    private readonly List<int> terms = [], distinct = [];

    // By vertex: the slot of the scaled sum over its futures, and its branches.
    private (int Sum, int First, int Count)[] futures = [];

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
        futures = futures.Length < memories.Count ? new (int, int, int)[2 * memories.Count] : futures;
        futures[memories.Count - 1] = (graph.One, 0, 0);
        int logScale = graph.Zero, factors = 0;
        for (int step = steps.Count - 1; step >= 0; step--)
        {
            int shift = LargestLogPart(step);
            logScale = graph.Plus(logScale, shift);
            factors += SumStep(step, shift);
            if (distinct.Count == 1)
            {
                AddTerms(logScale, Rescale(step));
                (logScale, factors) = (graph.Zero, 0);
            }
            else if (factors > LawWeights.MostFactors)
            {
                (logScale, factors) = (graph.Plus(logScale, graph.Apply(Op.Log, Rescale(step))), 0);
            }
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

    private (int Sum, int First, int Count) FutureOf(int step, in Transition transition) =>
        futures[memories.IndexOf(transition.Next, firstVertices[step + 1])];

    /// <summary>What is taken off the log parts of a step's weights, so that their exponentials stay in range.</summary>
    private int LargestLogPart(int step)
    {
        distinct.Clear();
        int largest = -1;
        for (int vertex = firstVertices[step]; vertex < firstVertices[step + 1]; vertex++)
        {
            foreach (var transition in transitions[vertex])
            {
                int logPart = transition.Weight.LogPart;
                if (FutureOf(step, transition).Sum != graph.Zero && !distinct.Contains(logPart))
                {
                    distinct.Add(logPart);
                    largest = largest < 0 ? logPart : graph.Apply(Op.Max, largest, logPart);
                }
            }
        }

        return largest < 0 ? graph.Zero : largest;
    }

    /// <summary>Leaves the distinct sums in their list, and returns the most probabilities that the step multiplies in.</summary>
    private int SumStep(int step, int shift)
    {
        distinct.Clear();
        int factors = 0;
        for (int vertex = firstVertices[step]; vertex < firstVertices[step + 1]; vertex++)
        {
            int sum = graph.Zero, first = branches.Count;
            foreach (var transition in transitions[vertex])
            {
                var future = FutureOf(step, transition);
                if (future.Sum == graph.Zero)
                {
                    continue;
                }

                var (weight, logPart, count) = transition.Weight;
                count += logPart == shift ? 0 : FactorsInExponential;
                weight = logPart == shift
                    ? weight : graph.Times(weight, graph.Apply(Op.Exp, graph.Apply(Op.Subtract, logPart, shift)));
                int total = graph.Times(transition.Chance, graph.Times(weight, future.Sum));
                branches.Add(new Branch(transition.Value, weight, total, future.First, future.Count));
                (sum, factors) = (graph.Plus(sum, total), Math.Max(factors, count));
            }

            futures[vertex] = (sum, first, branches.Count - first);
            if (sum != graph.Zero && !distinct.Contains(sum))
            {
                distinct.Add(sum);
            }
        }

        return factors;
    }

    /// <summary>Divides a step's sums by the total of the distinct ones, and returns that.</summary>
    private int Rescale(int step)
    {
        int total = distinct.Aggregate(graph.Zero, graph.Plus);
        for (int vertex = firstVertices[step]; vertex < firstVertices[step + 1]; vertex++)
        {
            ref int sum = ref futures[vertex].Sum;
            sum = sum == graph.Zero ? sum : sum == total ? graph.One : graph.Apply(Op.Divide, sum, total);
        }

        return total;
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
}
