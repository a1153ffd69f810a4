using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>
/// Point mass proposals over a parameter's whole range. They are the only moves between distant modes of the parameters, they
/// enter the shelves and funnels of a variance, and in a panel they move each row with its own parameters.
/// </summary>
internal sealed class ScanFamily(ModelStructure structure) : IMoveFamily
{
    // The work of scanning all parameters once, in processor cycles, and how far a large model may exceed it.
    private const double WorkOfScans = 5e7, MostOverrun = 4;

    // Following a ridge takes about this many times the work of the least scan.
    private const double RidgeOverScan = 12;

    // What a scan showed is still tried now and then, even if it is probably not there.
    private const double RateIfDoubtful = 0.125;

    private readonly Lazy<ScanTarget[]> targets = new(() => ScanTargets.Find(structure));

    public string Name => "scan";

    /// <summary>It depends on what the scans find, so only a discrete parameter is sure of it.</summary>
    public string? MovesOf(UnknownArray array) => array is { Role: Role.Parameter, IsInteger: true } ? Name : null;

    /// <summary>A chain's scanners, as many as it can afford, and the work that each may take.</summary>
    public (Scanner[] Scanners, double WorkEach) ScannersOf(ChainContext context)
    {
        var scanners = context.Shared("scanners", () =>
        {
            double spent = 0;
            bool IsAffordable(Scanner scanner, int number) =>
                (spent += LeastWork(scanner)) < MostOverrun * WorkOfScans || number == 0 || scanner.Target.Parameter.IsInteger;
            return targets.Value.Select(target => new Scanner(structure.Model, target)).TakeWhile(IsAffordable).ToArray();
        });
        return (scanners, WorkOfScans / scanners.Length);
    }

    /// <summary>One move for each variable, of those of its elements that need it.</summary>
    public IEnumerable<MoveOffer> Candidates(ChainContext context)
    {
        var findings = context.Findings;
        bool triesAll = findings.IsSlow
            || (!structure.IsOneSeries && findings.IsNearlyNormal != true && !findings.RestsOnGradients(structure));
        var needed = (findings.WindowsDone < 2 ? [] : ResultsOf(context))
            .Where(result => result.LeastRate > 0 || (triesAll && result.Target.CarriesStates));
        foreach (var variable in needed.GroupBy(result => structure.Graph.Nodes.VariableOf(result.Target.Parameter.Slot).Name))
        {
            var spec = new MoveSpec(Name, variable.Select(result => structure.NameOf(result.Target.Parameter)));
            if (!findings.Retired.Contains($"{Name} {variable.Key}"))
            {
                yield return new MoveOffer(spec.With("trial", findings.IsTrial))
                {
                    LeastRate = Math.Min(
                        variable.Max(result => result.LeastRate),
                        findings.DoubtfulScans.Contains(variable.Key) ? RateIfDoubtful : 1),
                    LearningRate = 1,
                };
            }
        }
    }

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var scanners = Array.ConvertAll(spec.Targets, name =>
            new Scanner(structure.Model, targets.Value.First(target => structure.NameOf(target.Parameter) == name)));
        var tuner = new ScanTuner(spec, structure.VariablesOf([scanners[0].Target.Parameter])[0], scanners);
        if (context.Findings.Position is not null)
        {
            tuner.Take(Array.ConvertAll(scanners, own => ResultsOf(context).First(result => result.Target == own.Target)));
        }

        return tuner;
    }

    private static double LeastWork(Scanner scanner) => Scanner.FewestPoints * scanner.StepsPerPoint * scanner.Mode.WorkPerStep;

    private ScanResult? Scan(Scanner scanner, ChainState position, double work)
    {
        if (scanner.Scan(position, work) is not { } profile)
        {
            return null;
        }

        var result = new ScanResult(scanner.Target, profile, [.. scanner.Mode.Start], scanner.StepsPerPoint);
        bool mayMatter = profile.HasShelf || (result.LeastRate > 0 && RidgeOverScan * LeastWork(scanner) < MostOverrun * work);
        return mayMatter && scanner.Target.Partners.Length > 0 && structure.Switches.Uses(Mechanism.RidgeTracing)
            ? result with { Profile = new RidgeTracer(scanner, position.Values).Trace(profile) }
            : result;
    }

    /// <summary>
    /// The scans are made once the chain has settled. Those that came near to being needed are made again for the trial.
    /// </summary>
    private ScanResult[] ResultsOf(ChainContext context)
    {
        var ((scanners, work), position) = (ScannersOf(context), context.Findings.Position!);
        var first = context.Shared("scans", () => Array.ConvertAll(scanners, scanner => Scan(scanner, position, work)));
        var latest = !context.Findings.IsTrial ? first : context.Shared("scans for the trial", () => first
            .Select((result, i) => result is { IsPlain: false } ? Scan(scanners[i], position, work) ?? result : result)
            .ToArray());
        return [.. latest.OfType<ScanResult>()];
    }
}
