using PointMass.Graph;

namespace PointMass.Adaptation;

/// <summary>
/// The constants that steer the default sampler's warm-up. Work is in rough processor cycles, counted from the model. What
/// steers one family of moves is named in that family.
/// </summary>
internal sealed record WarmupSettings
{
    /// <summary>With fewer iterations there are too few draws to learn from, and only the local moves run.</summary>
    public int FewestIterationsToLearn { get; init; } = 100;

    /// <summary>The share of warm-up for the moves that need nothing learned, which is enough to size their steps.</summary>
    public double LocalWindowEnd { get; init; } = 0.08;

    /// <summary>If only local moves run in that window, they run this often an iteration, since they mix slowly.</summary>
    public double LocalWindowRate { get; init; } = 2;

    /// <summary>The windows that learn the posterior's shape. Each is longer, and starts from better proposals.</summary>
    public double[] LearningWindowEnds { get; init; } = [0.16, 0.28, 0.45];

    /// <summary>The trial must be long enough for a rarely accepted move to show a jump.</summary>
    public double TrialEnd { get; init; } = 0.65;

    /// <summary>Many more moves run on trial, so each runs less often.</summary>
    public double TrialRate { get; init; } = 0.5;

    /// <summary>The windows that size the chosen mix. The second checks a mix that the first found too small.</summary>
    public double[] SizingWindowEnds { get; init; } = [0.8, 1];

    /// <summary>A mix is resized only if it is off by more than the noise in an autocorrelation time.</summary>
    public (double Least, double Greatest) ToleratedResize { get; init; } = (0.5, 1.5);

    /// <summary>A slow chain underrates its own variance, so its work an iteration grows, by up to this a window.</summary>
    public double MostGrowthPerWindow { get; init; } = 4;

    /// <summary>A chain that mixes faster than learning needs may do this share of the moves an iteration.</summary>
    public double LeastRepeats { get; init; } = 0.5;

    /// <summary>While learning, draws may be this many times as correlated as kept ones.</summary>
    public double LearningSlack { get; init; } = 2;

    /// <summary>
    /// The kept draws to aim at for one effective draw: few enough that 4,000 give a good verdict, and more where an effective
    /// draw is a lot of work.
    /// </summary>
    public (double Least, double Greatest) WantedAutocorrelationTime { get; init; } = (2.5, 5);

    /// <summary>
    /// An effective draw counts as a lot of work from this share of the budget.
    /// </summary>
    public double DearShareOfBudget { get; init; } = 0.3;

    /// <summary>If an effective draw takes more rounds of the learning moves than this, every move is worth a try.</summary>
    public double SlowTime { get; init; } = 10;

    /// <summary>When a lead meets a challenger, and how that is judged.</summary>
    public ChallengeSettings Challenge { get; init; } = new();

    /// <summary>The most work for one kept draw: some milliseconds, or more for a large model or a dear sum.</summary>
    public (double Least, double PerUnknown, double InSumsOfCounts) Budget { get; init; } = (1.2e7, 1.2e4, 25);

    /// <summary>The final mix may take up to this many budgets, if that is enough for a good verdict.</summary>
    public double MostOverrun { get; init; } = 4;

    /// <summary>What a kept draw costs besides its moves: its share of start-up, and writing and summarising it.</summary>
    public (double Fixed, double PerUnknown, double PerNode) Overhead { get; init; } = (1.5e5, 150, 0.4);

    /// <summary>Below this many times the overhead, cutting a mix's work saves the user nothing.</summary>
    public double LeastWorkInOverheads { get; init; } = 4;

    /// <summary>
    /// A cheap mix is enlarged until its draws are all but independent, but not beyond the work at which that stops paying.
    /// </summary>
    public (double AutocorrelationTime, double MostWorkInOverheads) NearlyIndependent { get; init; } = (1.2, 2);

    /// <summary>The kept draws among which the work of warm-up counts as shared.</summary>
    public double UsualDraws { get; init; } = 1000;

    /// <summary>A mix is cheap, whatever warm-up took, only up to this share of the budget.</summary>
    public double CheapShareOfBudget { get; init; } = 0.25;

    /// <summary>
    /// While learning, a move runs at every iteration if it costs at most this many rounds of the local moves. With several
    /// layers there are many more moves to pay for.
    /// </summary>
    public (double OneLayer, double SeveralLayers) AffordableInLocalRounds { get; init; } = (8, 1);

    /// <summary>A dearer move still runs this often, so that it can be tuned.</summary>
    public double LeastLearningRate { get; init; } = 0.2;

    /// <summary>
    /// While learning, the moves of one family get a share of the leader's work between them, or some work anyway. That can
    /// take them down to a lower rate still.
    /// </summary>
    public (double Share, double WorkAnyway, double LeastRate) DearFamily { get; init; } = (0.5, 3e6, 1 / 16.0);

    /// <summary>The local moves can reach every value, so the mix always has them.</summary>
    public double LeastLocalRate { get; init; } = 0.25;

    /// <summary>While NUTS mixes well, each group of local moves of the same unknowns gets this share of its work.</summary>
    public double SafeguardShare { get; init; } = 0.1;

    /// <summary>However dear they are, they run this often.</summary>
    public double LeastSafeguardRate { get; init; } = 1 / 64.0;

    /// <summary>
    /// A move that guards against a funnel or a tail runs less often than it asks to, where that would be more work than this in
    /// an iteration. It still runs at the lowest rate that the mix has.
    /// </summary>
    public double MostWorkOfGuard { get; init; } = 1e6;

    /// <summary>
    /// Jumps overrate short steps across a narrow ridge. So a move of most unknowns at once, if it is usually accepted, keeps
    /// this share of the work.
    /// </summary>
    public double LeastJointShare { get; init; } = 0.6;

    /// <summary>Beside good independence proposals it has this share instead, and this part of its rate while learning.</summary>
    public double JointShareBesideIndependence { get; init; } = 0.2;

    /// <summary>
    /// Where layers hold each other in place, the local moves do more than their jumps show: they keep this share.
    /// </summary>
    public double LeastLocalShareOfSeveralLayers { get; init; } = 0.3;

    /// <summary>
    /// Two modes of a state are distant if the gap between them is this share of the range of its series. A posterior that is
    /// nearly normal needs stronger evidence.
    /// </summary>
    public (double Usual, double NearlyNormal) DistantGap { get; init; } = (0.15, 0.5);

    /// <summary>The gain of adaptation falls as one over the root of the iteration, but never so far that steps freeze.</summary>
    public (double First, double HalvingIterations, double Least) Gain { get; init; } = (0.5, 9, 0.04);

    /// <summary>Learned cells reach this many standard deviations from the mean, which leaves 1 state in 1,000 outside.</summary>
    public double CellReach { get; init; } = 3.3;

    /// <summary>They also reach this many standard deviations beyond the farthest draw, or beyond a bound.</summary>
    public double CellMargin { get; init; } = 0.3;

    /// <summary>A regression slope under this many standard errors could be chance, and counts as zero.</summary>
    public double LeastSlopeInErrors { get; init; } = 2;

    /// <summary>No parameter may more than double the width of the cells for each of its standard deviations.</summary>
    public double SteepestLatticeScale { get; init; } = 0.7;

    /// <summary>Among hundreds of states some look slow by chance, so together they count as this many parameters.</summary>
    public double WeightOfStates { get; init; } = 4;

    /// <summary>
    /// A state that visits a rare mode once makes all but one move look useless. So a move does for no state less than this
    /// share of what it does for the typical one.
    /// </summary>
    public double LeastShareOfTypicalDecay { get; init; } = 0.03;

    /// <summary>The <see cref="Overhead"/> of a model.</summary>
    public double OverheadOf(FactorGraph graph) =>
        Overhead.Fixed + (Overhead.PerUnknown * graph.Unknowns.Count) + (Overhead.PerNode * graph.Nodes.Nodes.Length);
}

/// <summary>Costs are the work of an effective draw of the slowest unknown.</summary>
/// <param name="DearDraw">A lead is challenged from this cost on, at which a fit takes seconds.</param>
/// <param name="WorkInIterations">The challenger may take the work of this many of the lead's, a twentieth of a fit.</param>
/// <param name="FirstRound">In iterations.</param>
/// <param name="FewestDraws">The effective draws in a round by which to judge it the winner.</param>
/// <param name="WinningCost">The share of the lead's cost below which it wins.</param>
/// <param name="HopelessCost">The share above which it gets no third round.</param>
internal sealed record ChallengeSettings(
    double DearDraw = 3e6, double WorkInIterations = 80, int FirstRound = 32, double FewestDraws = 15, double WinningCost = 0.6,
    double HopelessCost = 2);
