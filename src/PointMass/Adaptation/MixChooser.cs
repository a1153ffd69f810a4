using System.Runtime.CompilerServices;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Adaptation;

/// <summary>
/// Chooses how often to run each move, for the most effective draws of the slowest unknown per unit of counted work. A
/// move is modelled as cutting an unknown's autocorrelation by a factor that follows from its mean squared jump.
/// </summary>
internal sealed class MixChooser
{
    // A move that holds the states is of use this often while their autocorrelation falls by a factor of e.
    private const double UsesPerDecay = 2;

    // The uses an iteration that the mix may give a move.
    private static readonly double[] Ladder = [0, 0.125, 0.25, 0.5, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64];

    private readonly List<Candidate> candidates;
    private readonly double[][] decays;
    private readonly double[]?[,] seldom;

    // For each candidate, the last before it that differs only in size, or -1. Two sizes of a move would look better than one
    // only because the noise in their jumps cancels, so the mix takes one.
    private readonly int[] sizeBefore;
    private readonly double[] works, weights, totals;
    private readonly double overhead;
    private readonly int firstState;

    // For each candidate, whether it moves parameters only, given states that stand still.
    private readonly bool[] holdsStates;

    /// <param name="candidates">The moves on trial.</param>
    /// <param name="jumps">Their jumps.</param>
    /// <param name="record">The draws of the tracked unknowns.</param>
    /// <param name="overhead">The work of keeping one draw.</param>
    /// <param name="settings">The constants.</param>
    public MixChooser(List<Candidate> candidates, SquaredJumps jumps, DrawRecord record, double overhead, WarmupSettings settings)
    {
        var tracked = record.Tracked;
        (this.candidates, this.overhead, works) =
            (candidates, overhead, [.. candidates.Select(candidate => candidate.Unit * candidate.Work)]);
        double[] variances = [.. Enumerable.Range(0, tracked.Count).Select(i => record.Centred(i, out _))
            .Select(series => Spans.Dot(series, series) / series.Length)];
        int[] telling = [.. Enumerable.Range(0, tracked.Count).Where(i => tracked.IsTelling(i, variances[i]))];

        double stateWeight = Math.Min(1, settings.WeightOfStates / (tracked.Count - tracked.ParameterCount));
        weights = Array.ConvertAll(telling, i => i < tracked.ParameterCount ? 1 : stateWeight);
        firstState = telling.Count(i => i < tracked.ParameterCount);
        decays = [.. candidates.Select(candidate =>
        {
            var sums = new double[telling.Length];
            foreach (var move in candidate.Moves)
            {
                double[] sizes = Array.ConvertAll(telling, i => jumps.MeanSquaredJump(move, i) / (2 * variances[i]));
                Smooth(sizes.AsSpan(firstState), jumps.UsesOf(move));
                Spans.AddScaled(sums, candidate.Unit, Array.ConvertAll(sizes, Decay));
            }

            return sums;
        })];
        holdsStates =
            Array.ConvertAll(decays, decay => decay.Length > firstState && !decay.AsSpan(firstState).ContainsAnyExcept(0));
        (totals, seldom) = (new double[telling.Length], new double[]?[candidates.Count, Ladder.Length]);
        string[] kinds = [.. candidates.Select(candidate => candidate.Moves[0].Spec.WithoutSizes)];
        sizeBefore = [.. kinds.Select((kind, i) => kinds.AsSpan(0, i).LastIndexOf(kind))];

        foreach (double[] decay in decays.Where(decay => decay.Length > firstState))
        {
            double least =
                settings.LeastShareOfTypicalDecay * decay[firstState..].Order().ElementAt((decay.Length - firstState) / 2);
            for (int i = firstState; i < decay.Length; i++)
            {
                decay[i] = Math.Max(decay[i], least);
            }
        }
    }

    /// <summary>
    /// The best mix that a search up and down a ladder of rates finds, from the least rates and from every move once.
    /// </summary>
    public Schedule Choose()
    {
        int[] floors = [.. candidates.Select(candidate => Array.FindIndex(Ladder, rate => rate >= candidate.LeastRate))];
        int once = Array.IndexOf(Ladder, 1);
        int[][] starts = [floors, Array.ConvertAll(floors, _ => once)];
        int[] best = starts.Select(start => Improve(start, floors)).MinBy(Loss)!;
        return new(candidates.SelectMany((candidate, i) =>
            candidate.Moves.Select(move => new Turn(move, candidate.Unit * Ladder[best[i]]))));
    }

    /// <summary>
    /// Minus the log of the autocorrelation after one use. A short jump counts for less than its length, because short jumps
    /// tend to go back and forth within one slow mode.
    /// </summary>
    private static double Decay(double jump) => -Math.Log(1 - Math.Min(jump, 0.95)) * Math.Min(1, Math.Sqrt(jump / 0.6));

    /// <summary>
    /// Among hundreds of states, some jump little by chance, and would make a second move look useful. So a jump below the
    /// typical one is raised by up to two standard errors.
    /// </summary>
    private static void Smooth(Span<double> jumps, int uses)
    {
        double[] sorted = [.. jumps];
        Array.Sort(sorted);
        double margin = 1 + (2 * Math.Sqrt(3.0 / Math.Max(uses, 12)));
        foreach (ref double jump in jumps)
        {
            jump = Math.Max(jump, Math.Min(margin * jump, sorted[sorted.Length / 2]));
        }
    }

    private int[] Improve(int[] rungs, int[] floors)
    {
        while (Neighbours(rungs, floors).MinBy(Loss) is { } next && Loss(next) < Loss(rungs) * 0.999)
        {
            rungs = next;
        }

        return rungs;
    }

    /// <summary>One rate up or down, one move in place of another, or all rates up or down together.</summary>
    private static IEnumerable<int[]> Neighbours(int[] rungs, int[] floors)
    {
        int[] With(Func<int, int> rung) => [.. floors.Select((floor, i) => Math.Clamp(rung(i), floor, Ladder.Length - 1))];
        foreach (int step in new[] { -1, 1 })
        {
            yield return With(i => rungs[i] > floors[i] ? rungs[i] + step : rungs[i]);
        }

        for (int changed = 0; changed < rungs.Length; changed++)
        {
            foreach (int step in new[] { -Ladder.Length, -1, 1, 3 })
            {
                yield return With(i => i == changed ? rungs[i] + step : rungs[i]);
            }

            for (int other = 0; other < rungs.Length && rungs[changed] > 0; other++)
            {
                if (rungs[other] == 0)
                {
                    yield return With(i => i == changed ? 0 : i == other ? rungs[changed] : rungs[i]);
                }
            }
        }
    }

    /// <summary>Work per effective draw, with the slowest unknown softened to the eighth-power mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Loss(int[] rungs)
    {
        double work = overhead, slowness = 1e-9, doubled = 0;
        Array.Fill(totals, 1e-6);
        for (int i = 0; i < rungs.Length; i++)
        {
            if (rungs[i] > 0)
            {
                work += Ladder[rungs[i]] * works[i];
                doubled += sizeBefore[i] is >= 0 and int other && IsChosen(other, rungs) ? 1 : 0;
                if (!holdsStates[i])
                {
                    Spans.AddScaled(totals, Math.Max(1, Ladder[rungs[i]]), DecaysAt(i, rungs[i]));
                }
            }
        }

        AddMovesGivenStates(rungs);
        for (int i = 0; i < totals.Length; i++)
        {
            // With autocorrelation exp(-d), a draw is worth tanh(d / 2); this is near the square of its inverse.
            double squaredTime = 1 + (4 / (totals[i] * totals[i]));
            slowness += weights[i] * (squaredTime * squaredTime) * (squaredTime * squaredTime);
        }

        double shortfall = 0;
        for (int i = 0; i < rungs.Length; i++)
        {
            shortfall += Math.Max(0, candidates[i].LeastShare - (Ladder[rungs[i]] * works[i] / (work - overhead)));
        }

        return work * Math.Pow(slowness, 0.125) * (1 + (10 * shortfall) + doubled);
    }

    /// <summary>
    /// A parameter's jump given the states is as long on every use, but goes nowhere new until they have moved. So such a move
    /// counts only a few times in the states' mean autocorrelation time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMovesGivenStates(int[] rungs)
    {
        double sumOfTimes = 0;
        for (int i = firstState; i < totals.Length; i++)
        {
            sumOfTimes += 1 / totals[i];
        }

        for (int i = 0; i < rungs.Length; i++)
        {
            if (holdsStates[i] && rungs[i] > 0)
            {
                double rate = Ladder[rungs[i]], useful = UsesPerDecay * (totals.Length - firstState) / sumOfTimes;
                double share = Math.Min(1, useful / (rate * candidates[i].Unit));
                Spans.AddScaled(totals, share * Math.Max(1, rate), DecaysAt(i, rungs[i]));
            }
        }
    }

    /// <summary>Whether a candidate runs, or an earlier one that differs from it only in size.</summary>
    private bool IsChosen(int candidate, int[] rungs) =>
        rungs[candidate] > 0 || (sizeBefore[candidate] >= 0 && IsChosen(sizeBefore[candidate], rungs));

    /// <summary>
    /// For one use, or for one iteration at a rate below 1. An iteration that skips the move leaves the autocorrelation at 1, so
    /// half the uses of a strong move do less than half its work.
    /// </summary>
    private double[] DecaysAt(int candidate, int rung) => Ladder[rung] >= 1 ? decays[candidate] : seldom[candidate, rung] ??=
        Array.ConvertAll(decays[candidate], decay => -Math.Log(1 - (Ladder[rung] * (1 - Math.Exp(-decay)))));
}
