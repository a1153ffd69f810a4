namespace PointMass.Moves;

/// <summary>How the scan moves of one variable have fared in a chain's warm-up.</summary>
internal sealed record ScanHistory(string Variable)
{
    public bool IsUseless { get; set; }

    /// <summary>Whether the modes or tails that its scans showed are probably errors of the approximation.</summary>
    public bool IsDoubtful { get; set; }
}

/// <summary>One element's scan, its visits to each mode, and the sums of its draws and of their squares.</summary>
internal sealed record ScanTuning(
    Profile Profile, double[] Start, double StepsPerPoint, double[] Visits, double Sum, double Squares);

/// <summary>
/// The scan moves of one variable's elements, in turn. It counts the visits to each mode that their profiles showed.
/// </summary>
internal sealed class ScanTuner(MoveSpec spec, ScanHistory history, Scanner[] scanners) : TunedMove<ScanTuning[]>(spec), IMove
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

    public override ScanTuning[] Tuning
    {
        get => [.. moves.Select((move, i) =>
            new ScanTuning(move.Profile, scanners[i].Filter.Start, move.StepsPerPoint, visits[i], sums[i], squares[i]))];
        set
        {
            Take([.. scanners.Zip(
                value, (scanner, own) => new ScanResult(scanner.Target, own.Profile, own.Start, own.StepsPerPoint))]);
            foreach (var (i, own) in value.Index())
            {
                (visits[i], sums[i], squares[i]) = (own.Visits, own.Sum, own.Squares);
            }
        }
    }

    /// <summary>Takes a result for each element.</summary>
    public void Take(ScanResult[] results)
    {
        moves = [.. scanners.Zip(results, (scanner, result) =>
        {
            result.Start.CopyTo(scanner.Filter.Start, 0);
            return new ScanMove(scanner, result.Profile, result.StepsPerPoint);
        })];
        isNeeded = Array.Exists(results, result => result.LeastRate > 0);
        visits = Array.ConvertAll(moves, move => new double[move.Profile.Modes.Length]);
    }

    public AcceptanceCounts Step(ChainState state)
    {
        var counts = default(AcceptanceCounts);
        for (int turn = 0; turn < moves.Length; turn++)
        {
            counts += moves[state.RunsBackwards ? moves.Length - 1 - turn : turn].Step(state);
        }

        return counts;
    }

    public override MoveReport EndWindow(Window window)
    {
        // A doubt from an earlier scan stands until this one has been accepted often, or has draws of its own to judge by.
        bool canJudge = draws[0].Count >= FewestStepsToMiss;
        history.IsDoubtful =
            Counts.Rate < AcceptanceIfFaithful && (canJudge ? Array.TrueForAll(draws, LookNormal) : history.IsDoubtful);
        history.IsUseless |= IsUseless;
        return new() { SawRareRegions = !IsUseless && isNeeded && !history.IsDoubtful };
    }

    public override void StartSampling()
    {
        base.StartSampling();
        Array.ForEach([.. visits, sums, squares], Array.Clear);
    }

    public override MoveSummary Describe() =>
        new(Spec.Family, history.Variable, Invariant($"{moves.Max(move => move.Profile.Points.Length)} cells"));

    public override IEnumerable<Concern> Concerns() =>
        from i in Enumerable.Range(0, moves.Length)
        where visits[i].Sum() >= FewestStepsToMiss
        from mode in moves[i].Profile.Modes.Where((mode, m) => mode.Weight >= LeastWeightToMiss && visits[i][m] == 0)
            .Where(mode => !IsRipple(i, mode.Peak)).Take(1)
        let value = scanners[i].Transform.FromFree(mode.Peak)
        select new Concern(
            Concern.UnvisitedMode,
            history.Variable,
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
