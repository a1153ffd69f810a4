namespace PointMass.Moves;

/// <summary>
/// The scan moves of one variable's elements, in turn. It counts the visits to each mode that their profiles showed.
/// </summary>
internal sealed class ScanTuner(MoveSpec spec, string variable, Scanner[] scanners) : TunedMove(spec), IMove
{
    // A mode of this weight would have been visited in this many steps, if the chain could reach it.
    private const double LeastWeightToMiss = 0.1;
    private const int FewestStepsToMiss = 100;

    // Below this rate the Laplace approximation is no guide.
    private const double LeastAcceptance = 0.03, MostStepsIfTrusted = 3;

    // Below this rate, a mode or a tail that the chain has never been to is probably an error of the approximation.
    private const double AcceptanceIfFaithful = 0.5;

    // In standard deviations of the draws.
    private const double RippleReach = 5;

    private readonly double[] sums = new double[scanners.Length], squares = new double[scanners.Length];
    private readonly List<double>[] draws = Array.ConvertAll(scanners, _ => new List<double>());
    private ScanMove[] moves = [];
    private double[][] visits = [];
    private bool isNeeded;

    public override IMove Move => this;

    /// <summary>
    /// Where the approximation is poor, the modes that it shows may be its own errors. Where it is good, a move that is never
    /// accepted stays, so that the verdict hears of any mode that it cannot reach.
    /// </summary>
    public override bool IsUseless =>
        Counts.Rate < LeastAcceptance && !(isNeeded && Array.TrueForAll(moves, move => move.StepsPerPoint < MostStepsIfTrusted));

    public double Work => moves.Sum(move => move.Work);

    /// <summary>
    /// For each element: the number of its points, of the steps that each takes and of those on a ridge; and then the arrays.
    /// </summary>
    public override double[] Tuning
    {
        get => [.. moves.SelectMany((move, i) => (double[])
        [
            move.Profile.Points.Length, move.StepsPerPoint, move.Profile.Ridge.Length,
            .. move.Profile.Points, .. move.Profile.Heights, .. move.Profile.Ridge.SelectMany(partners => partners),
            .. scanners[i].Mode.Start, .. visits[i], sums[i], squares[i],
        ])];
        set
        {
            int next = 0;
            double[] Next(int count) => value[next..(next += count)];
            var (results, counted) = (new List<ScanResult>(), new List<double[]>());
            foreach (var (i, scanner) in scanners.Index())
            {
                double[] head = Next(3);
                var profile = new Profile(Next((int)head[0]), Next((int)head[0]), scanner.Target.Parameter.IsInteger)
                {
                    Ridge = [.. Enumerable.Range(0, (int)head[2]).Select(_ => Next(scanner.Target.Partners.Length))],
                };
                results.Add(new ScanResult(scanner.Target, profile, Next(scanner.Mode.Start.Length), head[1]));
                counted.Add(Next(profile.Modes.Length));
                (sums[i], squares[i]) = (Next(1)[0], Next(1)[0]);
            }

            Take([.. results]);
            visits = [.. counted];
        }
    }

    /// <summary>Takes a result for each element.</summary>
    public void Take(ScanResult[] results)
    {
        moves = [.. scanners.Zip(results, (scanner, result) =>
        {
            result.Start.CopyTo(scanner.Mode.Start, 0);
            return new ScanMove(scanner, result.Profile, result.StepsPerPoint);
        })];
        isNeeded = Array.Exists(results, result => result.LeastRate > 0);
        visits = Array.ConvertAll(moves, move => new double[move.Profile.Modes.Length]);
    }

    public AcceptanceCounts Step(ChainState state)
    {
        var counts = default(AcceptanceCounts);
        foreach (var move in moves)
        {
            counts += move.Step(state);
        }

        return counts;
    }

    public override void EndWindow(WarmupFindings findings)
    {
        if (IsUseless)
        {
            findings.Retired.Add($"{Spec.Family} {variable}");
        }

        // A doubt from an earlier scan stands until this one has been accepted often, or has draws of its own to judge by.
        bool isPoor = Counts.Rate < AcceptanceIfFaithful, canJudge = draws[0].Count >= FewestStepsToMiss;
        if (isPoor && canJudge && Array.TrueForAll(draws, LookNormal))
        {
            findings.DoubtfulScans.Add(variable);
        }
        else if (!isPoor || canJudge)
        {
            findings.DoubtfulScans.Remove(variable);
        }

        findings.HasRareRegions |= !IsUseless && isNeeded && !findings.DoubtfulScans.Contains(variable);
    }

    public override void StartSampling()
    {
        base.StartSampling();
        Array.ForEach([.. visits, sums, squares], Array.Clear);
    }

    public override MoveSummary Describe() =>
        new(Spec.Family, variable, Invariant($"{moves.Max(move => move.Profile.Points.Length)} cells"));

    public override IEnumerable<Concern> Concerns() =>
        from i in Enumerable.Range(0, moves.Length)
        where visits[i].Sum() >= FewestStepsToMiss
        from mode in moves[i].Profile.Modes.Where((mode, m) => mode.Weight >= LeastWeightToMiss && visits[i][m] == 0)
            .Where(mode => !IsRipple(i, mode.Peak)).Take(1)
        let value = scanners[i].Transform.FromFree(mode.Peak)
        select new Concern(
            Concern.UnvisitedMode,
            variable,
            Invariant($"{Spec.Targets[i]} seems to have a mode of real weight near {value:G3}, which a chain never visited."));

    protected override void Observe(ChainState state)
    {
        for (int i = 0; i < moves.Length; i++)
        {
            double point = PointOf(i, state);
            int mode = 0;
            while (mode + 1 < visits[i].Length && point >= moves[i].Profile.Modes[mode].To)
            {
                mode++;
            }

            visits[i][mode]++;
            (sums[i], squares[i]) = (sums[i] + point, squares[i] + (point * point));
        }
    }

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain)
    {
        for (int i = 0; i < draws.Length; i++)
        {
            draws[i].Add(PointOf(i, state));
        }
    }

    /// <summary>Whether the draws' whole range is as many times that of their middle half as it is for a normal law.</summary>
    private static bool LookNormal(List<double> points)
    {
        points.Sort();
        return (points[^1] - points[0]) / (points[3 * points.Count / 4] - points[points.Count / 4]) is > 2.5 and < 6;
    }

    /// <summary>Whether a peak is only a poor approximation's error in the tail of the chain's own draws.</summary>
    private bool IsRipple(int i, double peak)
    {
        double count = visits[i].Sum(), mean = sums[i] / count, variance = (squares[i] / count) - (mean * mean);
        return moves[i].StepsPerPoint >= MostStepsIfTrusted && Counts.Rate < AcceptanceIfFaithful
            && Math.Abs(peak - mean) < RippleReach * Math.Sqrt(variance);
    }

    private double PointOf(int i, ChainState state) =>
        scanners[i].Transform.ToFree(state.Values[scanners[i].Target.Parameter.Slot]);
}
