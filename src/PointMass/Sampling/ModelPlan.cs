using PointMass.Compilation;
using PointMass.Graph;

namespace PointMass.Sampling;

/// <summary>A layer that can take grid moves.</summary>
internal sealed record GridLayer(UnknownArray Array, Layer Layer, Unknown[] Sites)
{
    public const int MostCategories = 32;

    /// <summary>The number of values of a state that has few enough for a node each; else 0.</summary>
    public int Categories { get; } =
        Array.IsInteger && Sites.Max(site => site.Upper - site.Lower) + 1 is <= MostCategories and var count
            ? Math.Max(2, (int)count)
            : 0;
}

/// <summary>Consecutive <see cref="ModelPlan.JointParameters"/> that are proposed together.</summary>
/// <param name="First">The first of them.</param>
/// <param name="Size">How many.</param>
/// <param name="Touches">The latent arrays that they act on.</param>
/// <param name="Drags">Whether all states follow them, or only a layer that is summed out.</param>
internal sealed record BlockPlan(int First, int Size, IReadOnlyList<UnknownArray> Touches, bool Drags);

internal enum SweepKind
{
    /// <summary>Every unknown but the real parameters.</summary>
    All,

    /// <summary>Pairs of counts that are tied by a sum.</summary>
    Ties,

    /// <summary>What is left when the sampler that the user chose has taken its series.</summary>
    Rest,
}

/// <summary>What the chains of one model share: its structure, and which unknowns can take which moves. Thread-safe.</summary>
internal sealed class ModelPlan
{
    private const int MostJointParameters = 40, LargestBlock = 8, LargestJointBlock = 12;

    private readonly Lazy<SweepPlan>[] sweeps;
    private readonly Lazy<Conjugacy?[]> conjugacies;
    private readonly Lazy<LatentField?> latentField;

    /// <param name="model">The posterior.</param>
    /// <param name="isTakenBySampler">Which arrays a sampler other than the default moves by itself.</param>
    public ModelPlan(CompiledGraph model, Func<UnknownArray, bool> isTakenBySampler)
    {
        (Model, Arrays) = (model, SeriesFinder.Find(model.Graph));
        Layers = [.. Arrays.SelectMany(array => array.Layers, (array, layer) =>
            new GridLayer(array, layer, Array.ConvertAll(layer.Slots, slot => Graph.UnknownAt(slot)!)))];
        Parameters = [.. Arrays.Where(array => array.Role == Role.Parameter).SelectMany(array => array.Unknowns)
            .Where(unknown => !unknown.IsInteger)];
        conjugacies = new(() => Array.ConvertAll(Parameters, parameter => Conjugacy.Find(Graph, parameter)));
        latentField = new(FindField);
        sweeps =
        [
            new(() => SingleSites(Arrays)),
            new(() => new SweepPlan(Graph, SweepPlan.TiedCounts(Graph))),
            new(() => SingleSites(Arrays.Where(array => !isTakenBySampler(array)))),
        ];
        (JointParameters, Blocks) = GroupParameters();
    }

    public CompiledGraph Model { get; }

    public FactorGraph Graph => Model.Graph;

    public IReadOnlyList<UnknownArray> Arrays { get; }

    public GridLayer[] Layers { get; }

    /// <summary>The real parameters. Each has a Gibbs or a slice move of its own.</summary>
    public Unknown[] Parameters { get; }

    /// <summary>The parameters whose joint law warm-up approximates, block after block.</summary>
    public Unknown[] JointParameters { get; }

    public BlockPlan[] Blocks { get; }

    /// <summary>The states and effects that a parameter may drag along: all but categories, whose cells cannot shift.</summary>
    public IEnumerable<Unknown> Followers => Arrays.Where(array => array.Role != Role.Parameter)
        .SelectMany(array => array.Unknowns)
        .Where(unknown => !unknown.IsInteger || unknown.Upper - unknown.Lower >= GridLayer.MostCategories);

    /// <summary>The unknowns that a Hamiltonian move can take.</summary>
    public Unknown[] Smooth => [.. Graph.Unknowns.Where(unknown => !unknown.IsInteger && !Graph.Stored.DependOn(unknown.Slot))];

    /// <summary>The real states, if a normal approximation to them all is cheap enough to try.</summary>
    public LatentField? Field => latentField.Value;

    /// <summary>The parameters that walk with the field: those that act on it and are no part of it.</summary>
    public Unknown[] FieldParameters
    {
        get
        {
            bool[] factors = MarkFactors(Field!.Slots);
            var outside = JointParameters.Where(parameter => Array.IndexOf(Field.Slots, parameter.Slot) < 0);
            return [.. outside.Where(parameter => ActsOn(parameter, factors)).Take(LargestJointBlock)];
        }
    }

    public SweepPlan Sweep(SweepKind kind) => sweeps[(int)kind].Value;

    public Conjugacy? ConjugacyOf(int parameter) => conjugacies.Value[parameter];

    private LatentField? FindField() => LatentField.Find(
        Graph,
        [.. Followers.Where(state => !state.IsInteger && !Graph.Stored.DependOn(state.Slot)).Select(state => state.Slot)],
        Enumerable.Range(0, Parameters.Length).Where(i => ConjugacyOf(i) is { Law: ConjugateLaw.Normal })
            .ToDictionary(i => Parameters[i].Slot, i => ConjugacyOf(i)!));

    private SweepPlan SingleSites(IEnumerable<UnknownArray> arrays) => new(
        Graph,
        arrays.SelectMany(array => array.Unknowns.Where(unknown => array.Role != Role.Parameter || unknown.IsInteger))
            .Select(unknown => new SweepSite(unknown)));

    /// <summary>Groups the parameters by the latent arrays that they act on.</summary>
    private (Unknown[], BlockPlan[]) GroupParameters()
    {
        var latent = Arrays.Where(array => array.Role != Role.Parameter)
            .Select(array => new { Array = array, Factors = MarkFactors(Array.ConvertAll(array.Unknowns, state => state.Slot)) })
            .ToList();
        var (ordered, blocks) = (new List<Unknown>(), new List<BlockPlan>());
        var chosen = Parameters.OrderBy(parameter => Graph.Nodes.VariableOf(parameter.Slot).Length).Take(MostJointParameters);
        var groups = chosen.GroupBy(parameter => string.Join(' ', Touched(parameter).Select(array => array.Variable.First)));
        foreach (var group in groups.OrderBy(group => group.Key == ""))
        {
            int count = group.Count(), pieces = (count + LargestBlock - 1) / LargestBlock;
            foreach (var block in group.Chunk((count + pieces - 1) / pieces))
            {
                blocks.Add(new BlockPlan(ordered.Count, block.Length, Touched(block[0]), Drags: group.Key != ""));
                ordered.AddRange(block);
            }
        }

        // With several arrays there is no telling which works: all parameters at once with every state dragged along, or
        // each group with the other arrays left alone. Warm-up gets both.
        var acting = blocks.FindAll(block => block.Drags);
        if (latent.Count + Layers.Length > 2 && acting.Sum(block => block.Size) is > 0 and <= LargestJointBlock and int size)
        {
            var joint = new BlockPlan(0, size, [.. acting.SelectMany(block => block.Touches).Distinct()], Drags: true);
            blocks = [.. blocks.Select(block => block with { Drags = false }), joint];
        }

        return ([.. ordered], [.. blocks]);

        List<UnknownArray> Touched(Unknown parameter) =>
            [.. latent.Where(array => ActsOn(parameter, array.Factors)).Select(array => array.Array)];
    }

    private bool ActsOn(Unknown parameter, bool[] factors)
    {
        foreach (int slot in Graph.Stored.Downstream([parameter.Slot]).Select(formula => formula.Slot).Prepend(parameter.Slot))
        {
            foreach (int factor in Graph.FactorsOf(slot))
            {
                if (factors[factor])
                {
                    return true;
                }
            }
        }

        return false;
    }

    private bool[] MarkFactors(int[] slots)
    {
        var marked = new bool[Graph.FactorCount];
        foreach (int slot in slots)
        {
            foreach (int factor in Graph.FactorsOf(slot))
            {
                marked[factor] = true;
            }
        }

        return marked;
    }
}
