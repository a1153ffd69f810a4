using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>
/// Point mass proposals over a parameter's whole range. They are the only moves between distant modes of the parameters, they
/// enter the shelves and funnels of a variance, and in a panel they move each row with its own parameters.
/// </summary>
internal sealed class ScanFamily(ModelStructure structure) : IMoveFamily
{
    // A parameter needs them if its profile has this much mass in other modes, or this much in long tails.
    private const double LeastMassInOtherModes = 0.002, LeastMassInLongTails = 0.01;

    // The work of scanning all parameters once, in processor cycles, and how far a large model may exceed it.
    private const double WorkOfScans = 5e7, MostOverrun = 4, RidgeOverScan = 12;

    // Jumps in a trial cannot show the worth of a rare visit to another mode.
    private const double LeastRateBetweenModes = 1, LeastRateIntoTails = 0.5;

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
            return targets.Value.Select(target => new Scanner(structure.Model, target))
                .TakeWhile((scanner, i) =>
                    (spent += LeastWork(scanner)) < MostOverrun * WorkOfScans || i == 0 || scanner.Target.Parameter.IsInteger)
                .ToArray();
        });
        return (scanners, WorkOfScans / scanners.Length);
    }

    /// <summary>The profiles are made twice: when the chain has settled, and again for the trial.</summary>
    public IEnumerable<MoveOffer> Candidates(ChainContext context) =>
        from found in context.Findings.WindowsDone < 2 ? [] : ProfilesOf(context)
        group found by structure.Graph.Nodes.VariableOf(found.Scanner.Target.Parameter.Slot) into variable
        let needed = variable.Where(found =>
            LeastRateOf(found.Profile) > 0 || (found.Scanner.Target.CarriesStates && IsWorthATry(context))).ToList()
        where needed.Count > 0
        let spec = new MoveSpec(Name, needed.Select(found => structure.NameOf(found.Scanner.Target.Parameter)))
            .Sized("trial", context.Findings.IsTrial)
        where !context.Findings.Retired.Contains($"{Name} {variable.Key.Name}")
        select new MoveOffer(spec) { LeastRate = needed.Max(found => LeastRateOf(found.Profile)), LearningRate =
            1, InheritsTuning = false };

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var scanners = Array.ConvertAll(spec.Targets, name =>
            new Scanner(structure.Model, targets.Value.First(target => structure.NameOf(target.Parameter) == name)));
        var tuner = new ScanTuner(spec, structure.VariablesOf([scanners[0].Target.Parameter])[0], scanners);
        if (context.Findings.Position is not null)
        {
            tuner.Take([.. scanners.Select(own => ProfilesOf(context).First(found => found.Scanner.Target == own.Target))]);
        }

        return tuner;
    }

    private static double LeastWork(Scanner scanner) => Scanner.FewestPoints * scanner.StepsPerPoint * scanner.Mode.WorkPerStep;

    public static double LeastRateOf(Profile profile) => profile.MassInOtherModes > LeastMassInOtherModes ? LeastRateBetweenModes
        : !profile.IsDiscrete && profile.MassInLongTails > LeastMassInLongTails ? LeastRateIntoTails
        : 0;

    /// <summary>Following the ridge takes several times the scan's work, so it is done only where it may matter.</summary>
    private static ScanResult? Scan(Scanner scanner, ChainState position, double work)
    {
        if (scanner.Scan(position.Values, position.Random, work) is not { } profile)
        {
            return null;
        }

        bool mayMatter =
            profile.HasShelf || (LeastRateOf(profile) > 0 && RidgeOverScan * LeastWork(scanner) < MostOverrun * work);
        profile =
            mayMatter && scanner.Target.Partners.Length > 0 ? new RidgeTracer(scanner, position.Values).Trace(profile) : profile;
        return new ScanResult(scanner, profile, [.. scanner.Mode.Start], scanner.StepsPerPoint);
    }

    private bool IsWorthATry(ChainContext context) =>
        context.Findings.IsSlow || (!structure.IsOneSeries && context.Findings.IsNearlyNormal != true
            && !context.Findings.RestsOnGradients(structure));

    private ScanResult[] ProfilesOf(ChainContext context) => context.Shared($"profiles {context.Findings.IsTrial}", () =>
    {
        var ((scanners, work), position) = (ScannersOf(context), context.Findings.Position!);
        bool isDear = scanners.Sum(LeastWork) > WorkOfScans;
        if (isDear && context.Findings.IsTrial)
        {
            return context.Shared("profiles False", Array.Empty<ScanResult>);
        }

        return [.. scanners.Select(scanner => Scan(scanner, position, work)).OfType<ScanResult>()];
    });
}

/// <summary>What one scan found, and where its Newton steps started.</summary>
internal sealed record ScanResult(Scanner Scanner, Profile Profile, double[] Start, double StepsPerPoint);
