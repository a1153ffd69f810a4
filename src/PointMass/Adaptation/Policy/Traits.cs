using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Adaptation;

/// <summary>What can be read from a model's structure that bears on the choice of moves.</summary>
internal sealed record Traits
{
    private const int MostUnknownsIfSmall = 60, FewestInLargeField = 500;

    /// <inheritdoc cref="ModelStructure.IsOneSeries"/>
    public bool IsOneSeries { get; init; }

    /// <summary>Whether so few unknowns have a gradient that a try of NUTS costs little.</summary>
    public bool IsSmall { get; init; }

    /// <inheritdoc cref="ModelStructure.HasCoupledCounts"/>
    public bool HasCoupledCounts { get; init; }

    public bool HasIntegerStates { get; init; }

    /// <summary>Whether there are real states that the normal approximation can take.</summary>
    public bool HasField { get; init; }

    /// <summary>Whether they are series, and with a few parameters are the whole model.</summary>
    public bool FieldTakesAll { get; init; }

    /// <summary>
    /// Whether the model is a Gaussian field and a few parameters, and the field is too large or too dense for the normal
    /// approximation's proposals to be accepted.
    /// </summary>
    public bool IsLargeField { get; init; }

    /// <summary>Whether the particle-marginal moves can take every unknown of a model that is more than one series.</summary>
    public bool ParticlesTakeAll { get; init; }

    /// <summary>Whether the rows of such a model have parameters of their own.</summary>
    public bool HasRowParameters { get; init; }

    /// <summary>Whether the law of each of its states is normal.</summary>
    public bool HasNormalStates { get; init; }

    /// <summary>
    /// Whether the model is a few parameters and many effects with fixed priors, such as the homes of animals. No scale then ties
    /// the effects to the parameters.
    /// </summary>
    public bool HasFreeEffects { get; init; }

    public static Traits Of(MoveRegistry registry)
    {
        var (structure, graph) = (registry.Structure, registry.Structure.Graph);
        bool hasIntegerStates = structure.States.Any(state => state.IsInteger);
        var filtered = structure.IsOneSeries || graph.Nodes.Ties is not null ? null : registry.Get<MarginalFamily>().Targets;
        return new Traits
        {
            IsOneSeries = structure.IsOneSeries,
            IsSmall = graph.Unknowns.Count(NutsFamily.CanMove) <= MostUnknownsIfSmall,
            HasCoupledCounts = structure.HasCoupledCounts,
            HasIntegerStates = hasIntegerStates,
            HasField = structure.Field is not null,
            FieldTakesAll = structure.Field is { } field && !hasIntegerStates
                && graph.Unknowns.Count - field.Slots.Length <= ParameterGroups.LargestJointGroup
                && structure.Arrays.Any(array => array.Role == Role.Series)
                && structure.Arrays.All(
                    array => array.Role != Role.Effects || UnconstrainingTransform.Of(array.Unknowns[^1]).IsIdentity),
            IsLargeField = !structure.IsOneSeries && MayBeLargeField(structure) && registry.Get<FieldFamily>().TakesAll,
            ParticlesTakeAll = filtered?.TakesAllOf(graph) == true,
            HasRowParameters = filtered?.OfRows.Length > 0,
            HasNormalStates = filtered?.AreAllNormal == true,
            HasFreeEffects = structure.Parameters.Length is > 0 and <= ParameterGroups.LargestJointGroup
                && structure.FreeEffects.Length > MostUnknownsIfSmall && structure.HasOnlyFreeEffects,
        };
    }

    private static bool MayBeLargeField(ModelStructure structure) =>
        structure.Graph.Unknowns.Any(unknown => structure.Graph.Nodes.Nodes[unknown.Node].Law is PrecisionRowLaw)
        || (structure.Field?.RowOfState.CountBy(row => row).Max(row => row.Value) ?? structure.Graph.Unknowns.Count)
            >= FewestInLargeField;
}
