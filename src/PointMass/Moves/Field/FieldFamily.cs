using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>Jointly normal states with data of any law, in the coordinates of a sparse normal approximation.</summary>
internal sealed class FieldFamily(ModelStructure structure) : IMoveFamily
{
    // Their metric is only diagonal.
    private const int MostOthers = 40;

    private readonly Lazy<GaussianField?> found = new(() => structure.IsOneSeries ? null : GaussianField.Find(structure.Graph));

    public string Name => "Gaussian field";

    public Mechanism? Mechanism => Switches.Mechanism.GaussianField;

    public string? Obstacle => found.Value is not null ? null
        : structure.IsOneSeries ? "a grid does better on one series"
        : "no states are jointly normal with a sparse precision and data of other laws";

    /// <summary>Whether its move takes every unknown, and most are in the field.</summary>
    public bool TakesAll => structure.Graph.Unknowns.All(unknown => !unknown.IsInteger) && found.Value is { } own
        && Moved(own).Count() == structure.Graph.Unknowns.Count && 2 * own.Slots.Length > structure.Graph.Unknowns.Count;

    public string? MovesOf(UnknownArray array) => found.Value is { } own && Moved(own).Contains(array.Unknowns[0]) ? Name : null;

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) =>
        found.Value is { } own ? [new(new MoveSpec(Name, structure.VariablesOf(Moved(own))))] : [];

    public TunedMove Build(MoveSpec spec, ChainContext context) =>
        new FieldTuner(spec, structure, found.Value!, Walking(found.Value!), Others(found.Value!));

    private IEnumerable<Unknown> Moved(GaussianField own) =>
        own.Slots.Order().Select(slot => structure.Graph.UnknownAt(slot)!).Concat(Walking(own)).Concat(Others(own));

    private Unknown[] Walking(GaussianField own) =>
        [.. structure.JointParameters.Intersect(own.Parameters).Take(ParameterGroups.LargestJointGroup)];

    private Unknown[] Others(GaussianField own)
    {
        HashSet<int> taken = [.. own.Slots, .. own.Parameters.Select(parameter => parameter.Slot)];
        return [.. structure.Graph.Unknowns.Where(unknown => !unknown.IsInteger && !taken.Contains(unknown.Slot))
            .Take(MostOthers)];
    }
}
