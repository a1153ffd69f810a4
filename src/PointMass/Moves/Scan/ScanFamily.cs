using PointMass.Graph;
using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Point mass proposals over a parameter's whole range. They are the only moves between distant modes of the parameters, they
/// enter the shelves and funnels of a variance, and in a panel they move each row with its own parameters.
/// </summary>
internal sealed class ScanFamily(ModelStructure structure, Lazy<ScanTarget[]> targets) : IMoveFamily
{
    // The work of scanning all parameters once, in processor cycles, and how far a large model may exceed it.
    private const double WorkOfScans = 5e7, MostOverrun = 4;

    // Following a ridge takes about this many times the work of the least scan.
    private const double RidgeOverScan = 12;

    // What a scan showed is still tried now and then, even if it is probably not there.
    private const double RateIfDoubtful = 0.125;

    // In a tied model, a mode that seems lighter than this is not worth weighing again.
    private const double NegligibleMode = 1e-12;

    private readonly Dictionary<string, ScanHistory> histories = [];
    private Scanner[]? scanners;
    private ScanResult?[]? results;
    private bool hasScannedForTrial;

    public ScanFamily(ModelStructure structure)
        : this(structure, new(() => ScanTargets.Find(structure)))
    {
    }

    public string Name => "scan";

    public Mechanism? Mechanism => Switches.Mechanism.Scan;

    public bool IsReversible => true;

    public string? Obstacle => targets.Value is [] ? "no parameter can have several modes given the rest" : null;

    /// <summary>As many as the chain can afford, and the work that each may take.</summary>
    public (Scanner[] Each, double Work) Scanners => (scanners ??= Affordable(), WorkOfScans / scanners.Length);

    /// <summary>It depends on what the scans find, so only a discrete parameter is sure of it.</summary>
    public string? MovesOf(UnknownArray array) => array is { Role: Role.Parameter, IsInteger: true } ? Name : null;

    public IMoveFamily ForOneChain() => new ScanFamily(structure, targets);

    /// <summary>One move for each variable, of those of its elements that need it, or of all that carry states.</summary>
    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) =>
        from result in ScanAll(context.Position!, request.IsTrial)
        where result.LeastRate > 0 || (request.Scope == Scope.Everything && result.Target.CarriesStates)
        group result by VariableOf(result.Target) into variable
        let history = HistoryOf(variable.Key)
        where !history.IsUseless
        let spec = new MoveSpec(Name, variable.Select(result => structure.NameOf(result.Target.Parameter)))
        select new MoveOffer(spec.With("trial", request.IsTrial))
        {
            LeastRate = Math.Min(variable.Max(result => result.LeastRate), history.IsDoubtful ? RateIfDoubtful : 1),
            LearningRate = 1,
        };

    /// <summary>A restored chain has made no scans, and gets their results from the checkpoint.</summary>
    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var own = Array.ConvertAll(spec.Targets, name =>
            new Scanner(structure.Model, targets.Value.First(target => structure.NameOf(target.Parameter) == name)));
        var tuner = new ScanTuner(spec, HistoryOf(VariableOf(own[0].Target)), own);
        if (results is not null)
        {
            tuner.Take(Array.ConvertAll(own, scanner => results.First(result => result?.Target == scanner.Target)!));
        }

        return tuner;
    }

    private static double LeastWork(Scanner scanner) => Scanner.FewestPoints * scanner.StepsPerPoint * scanner.WorkPerStep;

    private ScanResult? Scan(Scanner scanner, ChainState position, double work)
    {
        if (scanner.Scan(position, work) is not { } profile)
        {
            return null;
        }

        bool isTied = structure.Graph.Nodes.Ties is not null;
        profile = isTied && profile.Modes.Length > 1 ? WithTies(profile, scanner, position.Values) : profile;
        var result = new ScanResult(scanner.Target, profile, [.. scanner.Filter.Start], scanner.StepsPerPoint);
        bool mayMatter = profile.HasShelf || (result.LeastRate > 0 && RidgeOverScan * LeastWork(scanner) < MostOverrun * work);
        return mayMatter && scanner.Target.Partners.Length > 0 && structure.Switches.Uses(Switches.Mechanism.RidgeTracing)
            ? result with { Profile = new RidgeTracer(scanner, position.Values).Trace(profile) }
            : result;
    }

    /// <summary>
    /// The forecasts of an untied model hold only near the chain, so each mode is weighed with forecasts of its own.
    /// </summary>
    private Profile WithTies(Profile profile, Scanner scanner, double[] values)
    {
        var (saddle, heights) = (new SaddlePoint(structure.Model), profile.Heights.ToArray());
        foreach (var mode in profile.Modes.Where(mode => mode.Weight > NegligibleMode))
        {
            double[] atPeak = [.. values];
            scanner.Put(mode.Peak, atPeak);
            scanner.LogMarginal(atPeak);
            double correction = Arithmetic.Possible(saddle.CorrectionAt(atPeak));
            for (int i = 0; i < heights.Length; i++)
            {
                heights[i] += profile.Points[i] >= mode.From && profile.Points[i] < mode.To ? correction : 0;
            }
        }

        return Array.Exists(heights, double.IsFinite) ? new Profile(profile.Points, heights, profile.IsDiscrete) : profile;
    }

    /// <summary>The scans are made once. Those that came near to being needed are made again for the trial.</summary>
    private IEnumerable<ScanResult> ScanAll(ChainState position, bool isTrial)
    {
        var (each, work) = Scanners;
        results ??= Array.ConvertAll(each, scanner => Scan(scanner, position, work));
        for (int i = 0; i < results.Length && isTrial && !hasScannedForTrial; i++)
        {
            results[i] = results[i] is { IsPlain: false } ? Scan(each[i], position, work) ?? results[i] : results[i];
        }

        hasScannedForTrial |= isTrial;
        return results.OfType<ScanResult>();
    }

    private Scanner[] Affordable()
    {
        double spent = 0;
        bool IsAffordable(Scanner scanner, int number) =>
            (spent += LeastWork(scanner)) < MostOverrun * WorkOfScans || number == 0 || scanner.Target.Parameter.IsInteger;
        return [.. targets.Value.Select(target => new Scanner(structure.Model, target)).TakeWhile(IsAffordable)];
    }

    private string VariableOf(ScanTarget target) => structure.Graph.Nodes.VariableOf(target.Parameter.Slot).Name;

    private ScanHistory HistoryOf(string variable) =>
        histories.GetValueOrDefault(variable) ?? (histories[variable] = new(variable));
}
