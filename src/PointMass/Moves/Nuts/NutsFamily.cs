using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>
/// NUTS on all real unknowns and large counts at once. It is the floor under every model, whatever its structure.
/// </summary>
internal sealed class NutsFamily(ModelStructure structure) : IMoveFamily
{
    private readonly Lazy<CountRelaxation> relaxation = new(() => new CountRelaxation(structure.Model));

    private readonly Lazy<HashSet<int>> behindJumps = new(() =>
        Jumps.Behind(structure.Graph) is { Count: > 0 } slots && structure.Switches.Uses(Switches.Mechanism.HeldJumps)
            ? slots
            : []);

    public string Name => "NUTS";

    public Mechanism? Mechanism => Switches.Mechanism.Nuts;

    public string? Obstacle => structure.Graph.Unknowns.Any(Moves) ? null
        : behindJumps.Value.Count > 0 ? "the real unknowns act only through jumps, which have no gradient"
        : "there is no real unknown or large count";

    public bool IsReversible => true;

    public MoveSpec Spec => new(Name, structure.VariablesOf(structure.Graph.Unknowns.Where(Moves)));

    public string? MovesOf(UnknownArray array) => Moves(array.Unknowns[0]) ? Name : null;

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) => Obstacle is null ? [new(Spec)] : [];

    public TunedMove Build(MoveSpec spec, ChainContext context) =>
        new NutsTuner(spec, structure, new NutsDesigner(structure.Model, structure.Forms, relaxation.Value, structure.Switches)
        {
            LeftOut = behindJumps.Value,
        });

    public static bool CanMove(Unknown unknown) => !unknown.IsInteger || CountRelaxation.IsCount(unknown);

    private bool Moves(Unknown unknown) => CanMove(unknown) && !behindJumps.Value.Contains(unknown.Slot);
}
