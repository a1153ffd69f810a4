using PointMass.Graph;
using PointMass.Inference;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Initialisation;

/// <summary>
/// The search for modes and starts that comes before a fit's chains. It anneals a population of the parameters, with the first
/// filter that sums the states out well enough. It depends on the model and the seed alone.
/// </summary>
internal sealed class ModeSearch
{
    // Processor cycles: for the first population, and for the whole search.
    private const double UsualWork = 8e7, MostWork = 4e9;

    // Mixtures and regimes often have modes that are easy to lose, so they get a larger population.
    private const double WorkForMixtures = 8e8;

    private const int PriorDraws = 48, Scouts = 4, Stream = 1;

    private readonly MoveRegistry registry;
    private readonly ModelStructure structure;
    private readonly FirstGuess guess;
    private readonly RandomStream random;
    private readonly CancellationToken cancellation;
    private readonly double[] values;
    private double spent;

    private ModeSearch(MoveRegistry registry, long seed, CancellationToken cancellation)
    {
        (this.registry, structure, this.cancellation, random) = (registry, registry.Structure, cancellation, new(seed, Stream));
        (guess, values) = (new FirstGuess(structure, given: null), structure.Graph.NewValues());
    }

    private NodeGraph Nodes => structure.Graph.Nodes;

    public static SearchResult Run(MoveRegistry registry, long seed, CancellationToken cancellation) =>
        !registry.Structure.Switches.Uses(Mechanism.Annealing) ? SearchResult.None("it is switched off")
        : registry.Structure.Graph.Nodes.Ties is not null ? SearchResult.None("the model's rows are tied by their totals")
        : new ModeSearch(registry, seed, cancellation).Run();

    private SearchResult Run()
    {
        string obstacle = structure.Field?.Slots.Length == structure.Graph.Unknowns.Count
            ? "the model has no parameters beside its states"
            : $"over {SummedForm.MostParameters} unknowns are left once the states are summed out";
        Lazy<double[]?[]> scouts = new(() => [.. Enumerable.Range(1, Scouts).Select(Scout)]);
        bool CanAfford(double work)
        {
            bool can = spent + work <= MostWork / 2;
            obstacle = can || scouts.IsValueCreated ? obstacle : "it would take too long on a model of this size";
            return can;
        }

        var forms = SummedForm.KindsFor(structure)
            .Where(own => CanAfford(ModeFinder.LeastWorkOf(own.Parameters, SummedForm.LeastWorkOf(structure, own.Kind))))
            .Select(own => SummedForm.Of(structure, own.Kind));
        foreach (var form in forms.OfType<SummedForm>())
        {
            var density = form.Density;
            guess.Chosen.Clear();
            var annealer = new Annealer(density, References(density), values, random, cancellation);
            var mapper = new PeakMapper(density, annealer, SymmetriesAt, values, random);
            var finder = new ModeFinder(density, annealer, mapper, point => Skeleton(density, point), values, random);
            if (!CanAfford(finder.LeastWork))
            {
                continue;
            }

            var map = finder.Find([.. scouts.Value.OfType<double[]>()], UsualWorkOf(form), MostWork - spent);
            spent += density.Work;
            if (map is not null && !IsCutOff(form, map))
            {
                return new(map, form.Kind) { Work = spent };
            }

            obstacle = "no filter sums its states out well enough";
        }

        return SearchResult.None(obstacle) with { Work = spent, Starts = scouts.IsValueCreated ? scouts.Value : [] };
    }

    /// <summary>
    /// A sum over counts costs far more than is counted where the prior's counts are large, so it gets the fewest members.
    /// </summary>
    private double UsualWorkOf(SummedForm form) => structure.Graph.Rewriting.States?.Counts.Count > 0 ? 0
        : form.Kind == FilterKind.Grid || structure.MixingWeights.Length > 0 ? WorkForMixtures
        : UsualWork;

    /// <summary>Where the chain of a number would start by itself; null if it would find no feasible values.</summary>
    private double[]? Scout(int number)
    {
        using var workers = new WorkerPool(1);
        var state = new ChainState(structure.Graph.NewValues(), random, workers);
        bool hasStarted = ColdStart.TryRun(new MoveFactory(registry, threads: 1), state, null, cancellation, number);
        spent += state.Work;
        return hasStarted ? state.Values : null;
    }

    private IEnumerable<Symmetry> SymmetriesAt(double[] at) => structure.Symmetries.At(at)
        .Where(image => image.IsNear && structure.Switches.Uses(Mechanism.Images)).Select(image => image.Symmetry);

    private bool IsCutOff(SummedForm form, ModeMap map) => form.Kind == FilterKind.Grid && map.Members.Any(members =>
        members.TakeLast(20).Any(member =>
            double.IsFinite(form.Density.Draw(member.Point, member.Hint, values, random)) && form.IsCutOff(values)));

    /// <summary>Every state at the centre of its law given those before it, as a hint.</summary>
    private double[] Skeleton(SummedDensity density, double[] point)
    {
        foreach (var (i, parameter) in density.Parameters.Index())
        {
            guess.Chosen[parameter.Slot] = density.ValueOf(i, point[i]);
        }

        guess.Fill(values, random, scatter: 0);
        return density.HintFrom(values);
    }

    /// <summary>Each is fitted to draws from the parameter's prior, given its parents at their centres.</summary>
    private ReferenceLaw[] References(SummedDensity density)
    {
        guess.Fill(values, random, scatter: 0);
        return Array.ConvertAll(density.Parameters, parameter =>
        {
            var node = Nodes.Nodes[parameter.Node];
            double[] arguments = Array.ConvertAll(node.Arguments, argument => argument.Evaluate(values));
            double Free(double value) => parameter.IsInteger ? value : UnconstrainingTransform.Of(parameter).ToFree(value);
            var draws = new double[parameter.Slot == parameter.Node ? PriorDraws : 0];
            for (int i = 0; i < draws.Length; i++)
            {
                draws[i] = Free(node.Law!.Draw(random, arguments));
            }

            return new ReferenceLaw(parameter, Free(values[parameter.Slot]), draws);
        });
    }
}
