using PointMass.Compilation;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

internal enum SweepKind
{
    /// <summary>The real unknowns that are not parameters.</summary>
    Reals,

    /// <summary>Every discrete unknown.</summary>
    Integers,

    /// <summary>Pairs of counts that are tied by a sum.</summary>
    Ties,

    /// <summary>What is left when the sampler that the user chose has taken its series.</summary>
    Rest,
}

/// <summary>What the chains of one model share: its arrays, layers, groups of parameters and colourings. Thread-safe.</summary>
internal sealed class ModelStructure
{
    private const int MostParametersOfOneSeries = 12, MostColoursOfFreeEffects = 4;

    private readonly Lazy<bool> hasOnlyFreeEffects;
    private readonly ParameterGroups groups;
    private readonly Lazy<Unknown[]> mixingWeights;
    private readonly Lazy<bool>[] canCut;
    private readonly Lazy<SweepPlan>[] sweeps;
    private readonly Lazy<Conjugacy?[]> conjugacies;
    private readonly Lazy<LatentField?> latentField;
    private readonly Lazy<CoordinateForms> forms;
    private readonly Lazy<Dictionary<string, int>> parametersByName;

    /// <param name="model">The posterior.</param>
    /// <param name="isTakenBySampler">Which arrays a sampler other than the default moves by itself.</param>
    /// <param name="switches">Which mechanisms are on.</param>
    public ModelStructure(CompiledGraph model, Func<UnknownArray, bool> isTakenBySampler, Switchboard switches)
    {
        (Model, Arrays, Switches) = (model, SeriesFinder.Find(model.Graph), switches);
        Layers = [.. Arrays.SelectMany(array => array.Layers.Select((layer, number) =>
            new GridLayer(array, number, Array.ConvertAll(layer.Slots, slot => Graph.UnknownAt(slot)!))))];
        Parameters = [.. Arrays.Where(array => array.Role == Role.Parameter).SelectMany(array => array.Unknowns)
            .Where(unknown => !unknown.IsInteger)];
        FreeEffects = [.. Arrays.Where(array => array.Role == Role.Effects).SelectMany(array => array.Unknowns)
            .Where(effect => !effect.IsInteger && Graph.Nodes.Nodes[effect.Node].HasFixedLaw)];
        hasOnlyFreeEffects = new(() =>
            Arrays.All(array => array.Role != Role.Series) && FreeEffects.Length == States.Count(state => !state.IsInteger)
            && (FreeEffects.All(effect => double.IsFinite(effect.Upper - effect.Lower))
                || Sweep(SweepKind.Reals).Colours.Length <= MostColoursOfFreeEffects));
        groups = new ParameterGroups(Graph, Arrays, Parameters);
        conjugacies = new(() => Array.ConvertAll(Parameters, parameter => Conjugacy.Find(Graph, parameter)));
        (latentField, forms) = (new(FindField), new(() => new CoordinateForms(Graph)));

        Symmetries = new NearSymmetries(this);
        mixingWeights = new(() => PointMass.Graph.MixingWeights.Among(Parameters, Graph));
        parametersByName = new(() => Enumerable.Range(0, Parameters.Length).ToDictionary(i => NameOf(Parameters[i])));
        canCut = Array.ConvertAll(Layers, layer => new Lazy<bool>(() => SegmentTrellis.CanTake(Graph, layer.Layer)));
        sweeps =
        [
            new(() => SweepOf(States.Where(state => !state.IsInteger), [])),
            new(() => SweepOf(States.Where(state => state.IsInteger), Parameters)),
            new(() => new SweepPlan(Graph, TiedCounts.Of(Graph).Where(_ => switches.Uses(Mechanism.TiedCounts)))),
            new(() => SingleSites(StatesOf(Arrays.Where(array => !isTakenBySampler(array))))),
        ];
    }

    public CompiledGraph Model { get; }

    public Switchboard Switches { get; }

    public FactorGraph Graph => Model.Graph;

    public IReadOnlyList<UnknownArray> Arrays { get; }

    public GridLayer[] Layers { get; }

    /// <summary>The real parameters. Each has a Gibbs or a slice move of its own.</summary>
    public Unknown[] Parameters { get; }

    /// <summary>The parameters whose joint law warm-up approximates, group after group.</summary>
    public Unknown[] JointParameters => groups.Parameters;

    /// <summary>The parameters that weigh the components of a mixture whose labels are summed out.</summary>
    public Unknown[] MixingWeights => mixingWeights.Value;

    public NearSymmetries Symmetries { get; }

    public ParameterGroup[] Groups => groups.All;

    /// <summary>The states and effects that a parameter may drag along: all but categories, whose cells cannot shift.</summary>
    public IEnumerable<Unknown> Followers => Arrays.Where(array => array.Role != Role.Parameter)
        .SelectMany(array => array.Unknowns)
        .Where(unknown => !unknown.IsInteger || unknown.Upper - unknown.Lower >= GridLayer.MostCategories);

    /// <summary>The real effects whose priors are fixed, such as the homes of animals.</summary>
    public Unknown[] FreeEffects { get; }

    /// <summary>
    /// Whether there are no series and no other real effects, and these can move side by side or are places in a region.
    /// Coefficients and loadings share their terms, and need joint moves.
    /// </summary>
    public bool HasOnlyFreeEffects => hasOnlyFreeEffects.Value;

    /// <summary>The real states, if a normal approximation to them all is cheap enough to try.</summary>
    public LatentField? Field => latentField.Value;

    /// <summary>The changes of variables that the unknowns allow.</summary>
    public CoordinateForms Forms => forms.Value;

    /// <summary>Every unknown but the real parameters.</summary>
    public IEnumerable<Unknown> States => StatesOf(Arrays);

    /// <summary>Whether the model is one first-order series and a few parameters, which is where the grid does best.</summary>
    public bool IsOneSeries => Layers is [{ Array.Role: Role.Series } layer]
        && Graph.Unknowns.Count - layer.Sites.Length <= MostParametersOfOneSeries;

    /// <summary>Whether several series are tied to each other, of which some are counts.</summary>
    public bool HasCoupledCounts => !IsOneSeries && Arrays.Any(array => array is { Role: Role.Series, IsInteger: true });

    public SweepPlan Sweep(SweepKind kind) => sweeps[(int)kind].Value;

    /// <summary>Whether a layer can be filtered in segments.</summary>
    public bool CanCut(GridLayer layer) => canCut[Array.IndexOf(Layers, layer)].Value;

    public Conjugacy? ConjugacyOf(int parameter) => conjugacies.Value[parameter];

    /// <summary>Such as <c>beta[2]</c>.</summary>
    public string NameOf(Unknown unknown) => Graph.Nodes.NameOf(unknown.Slot);

    /// <summary>The names of the variables that some unknowns belong to.</summary>
    public string[] VariablesOf(IEnumerable<Unknown> unknowns) =>
        [.. unknowns.Select(unknown => Graph.Nodes.VariableOf(unknown.Slot).Name).Distinct()];

    /// <summary>A parameter's place among <see cref="Parameters"/>.</summary>
    public int ParameterNamed(string name) => parametersByName.Value[name];

    /// <summary>The places among <see cref="Parameters"/> of an array's elements.</summary>
    public IEnumerable<int> ParametersOf(UnknownArray array) =>
        array.Unknowns.Where(unknown => array.Role == Role.Parameter && !unknown.IsInteger).Select(NameOf).Select(ParameterNamed);

    public Unknown[] MembersOf(ParameterGroup group) => JointParameters[group.First..(group.First + group.Size)];

    /// <summary>The first group that holds an array's first element, if any does.</summary>
    public ParameterGroup? GroupOf(UnknownArray array) =>
        Array.Find(Groups, group => MembersOf(group).Contains(array.Unknowns[0]));

    public ParameterGroup GroupNamed(string[] members, bool drags) =>
        Groups.First(group => group.Drags == drags && MembersOf(group).Select(NameOf).SequenceEqual(members));

    private static IEnumerable<Unknown> StatesOf(IEnumerable<UnknownArray> arrays) =>
        arrays.SelectMany(array => array.Unknowns.Where(unknown => array.Role != Role.Parameter || unknown.IsInteger));

    private LatentField? FindField() => LatentField.Find(
        Graph,
        [.. Followers.Where(state => !state.IsInteger && !Graph.Stored.DependOn(state.Slot)).Select(state => state.Slot)],
        Enumerable.Range(0, Parameters.Length).Where(i => ConjugacyOf(i) is { Law: ConjugateLaw.Normal })
            .ToDictionary(i => Parameters[i].Slot, i => ConjugacyOf(i)!));

    private SweepPlan SweepOf(IEnumerable<Unknown> states, Unknown[] parameters) =>
        Graph.Rewriting.Totals is { } totals && states.Any(state => totals.UnitOf(state.Slot) >= 0)
            ? SweepPlan.Through(Graph, totals, states, parameters)
            : SingleSites(states);

    private SweepPlan SingleSites(IEnumerable<Unknown> states) => new(Graph, states.Select(state => new SweepSite(state)));
}
