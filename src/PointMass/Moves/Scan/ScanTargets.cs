using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>A parameter to scan, and the real unknowns that are summed out with it.</summary>
/// <param name="Parameter">A real parameter, or a discrete one with not too many values.</param>
/// <param name="Carried">Null if there are none.</param>
/// <param name="CarriesStates">Whether any of them is a state or an effect.</param>
internal sealed record ScanTarget(Unknown Parameter, LatentField? Carried, bool CarriesStates)
{
    /// <summary>
    /// The few other real parameters of the same states, which may have to move with it, as one variance does with another.
    /// </summary>
    public Unknown[] Partners { get; init; } = [];

    /// <summary>Whether it has a fixed prior on the whole line, and carries no states.</summary>
    public bool IsCoefficient { get; init; }

    /// <summary>
    /// Whether the model can do without a coefficient's term, and its prior reaches far into where it does. That is how a vague
    /// prior on the log of a rate allows for a rate of 0.
    /// </summary>
    public bool HasPlateauIn(Profile profile) => IsCoefficient && profile.HasPlateau;
}

/// <summary>
/// Finds the parameters whose posterior may have distant modes or a long shelf, and for each the unknowns about it that are
/// close to normal given it: real states, linear coefficients, and parameters that only observations depend on.
/// </summary>
internal sealed class ScanTargets
{
    private const int MostValues = 1000, MostTargets = 120, MostPartners = 3;

    private readonly FactorGraph graph;
    private readonly HashSet<int> parameters, nearlyNormal;
    private readonly Dictionary<string, LatentField?> fields = [];
    private readonly List<int> touched = [];

    private ScanTargets(ModelStructure structure)
    {
        graph = structure.Graph;
        parameters = [.. structure.Arrays.Where(array => array.Role == Role.Parameter).SelectMany(array => array.Unknowns)
            .Select(unknown => unknown.Slot)];
        nearlyNormal =
            [.. structure.Field?.Slots ?? [], .. structure.Parameters.Where(OnlyMeetsData).Select(parameter => parameter.Slot)];
    }

    /// <summary>
    /// Discrete parameters first, and then scalars. A linear coefficient of the states has one mode given the rest.
    /// </summary>
    public static ScanTarget[] Find(ModelStructure structure)
    {
        var finder = new ScanTargets(structure);
        var linear = structure.Field?.Slots.ToHashSet() ?? [];
        ScanTarget[] targets =
            [.. finder.parameters.Where(slot => !linear.Contains(slot)).Select(slot => structure.Graph.UnknownAt(slot)!)
            .Where(parameter => !parameter.IsInteger || parameter.Upper - parameter.Lower is > 0 and < MostValues)
            .OrderBy(parameter => parameter.IsInteger ? 0 : structure.Graph.Nodes.VariableOf(parameter.Slot).Length)
            .Take(MostTargets).Select(finder.TargetOf)];

        // So has a conjugate parameter with nothing to carry. A normal one may still be multiplied by another, as a loading is.
        var conjugate =
            structure.Parameters.Where((_, i) => structure.ConjugacyOf(i) is { Law: not ConjugateLaw.Normal }).ToHashSet();
        targets = Array.FindAll(targets, target => target.CarriesStates || !conjugate.Contains(target.Parameter));
        return Array.ConvertAll(targets, target => target with { Partners = PartnersOf(target) });

        Unknown[] PartnersOf(ScanTarget target) => targets
            .Where(other =>
                other != target && target.CarriesStates && other.Carried == target.Carried && !other.Parameter.IsInteger)
            .Select(other => other.Parameter).ToArray() is { Length: <= MostPartners } few ? few : [];
    }

    /// <summary>The joint mode of a variance and what it governs would lie in the neck of their funnel.</summary>
    private bool OnlyMeetsData(Unknown parameter) => !graph.Stored.DependOn(parameter.Slot)
        && Array.TrueForAll(graph.FactorsOf(parameter.Slot).ToArray(), factor =>
        {
            graph.SlotsOf(factor, touched);
            int node = graph.NodeOf(factor);
            return node == parameter.Node || (graph.Nodes.Nodes[node].Kind == NodeKind.Observed
                && touched.TrueForAll(slot => parameters.Contains(slot) || graph.UnknownAt(slot) is null or { IsInteger: true }));
        });

    /// <summary>
    /// Takes all that can be reached from the parameter through shared factors, so in a panel only its own row.
    /// </summary>
    private ScanTarget TargetOf(Unknown parameter)
    {
        var (reached, seenFactors) = (new HashSet<int>(), new HashSet<int>());
        var open = new Stack<int>(nearlyNormal.Count == 0 ? [] : [parameter.Slot, .. graph.Stored.Downstream([parameter.Slot])]);
        while (open.TryPop(out int slot))
        {
            foreach (int factor in graph.FactorsOf(slot))
            {
                if (seenFactors.Add(factor))
                {
                    graph.SlotsOf(factor, touched);
                    touched.FindAll(other => other != parameter.Slot && nearlyNormal.Contains(other) && reached.Add(other))
                        .ForEach(open.Push);
                }
            }
        }

        int[] states = [.. reached.Where(slot => !parameters.Contains(slot)).Order()];
        int[] joined = [.. reached.Where(parameters.Contains).Order()];
        string key = $"{states.Length} {states.FirstOrDefault()} {string.Join(',', joined)}";
        if (!fields.TryGetValue(key, out var field))
        {
            fields[key] = field = reached.Count == 0 ? null : LatentField.Over(graph, states, joined);
        }

        bool carriesStates = field is not null && states.Length > 0;
        return new ScanTarget(parameter, field, carriesStates)
        {
            IsCoefficient = !carriesStates && UnconstrainingTransform.Of(parameter).IsIdentity
                && graph.Nodes.Nodes[parameter.Node].HasFixedLaw,
        };
    }
}
