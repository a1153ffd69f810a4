using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>
/// NUTS on all real unknowns and large counts at once. It is the floor under every model, whatever its structure.
/// </summary>
internal sealed class NutsFamily(ModelStructure structure) : IMoveFamily
{
    private readonly Lazy<CountRelaxation> relaxation = new(() => new CountRelaxation(structure.Model));

    public string Name => "NUTS";

    public Mechanism? Mechanism => Switches.Mechanism.Nuts;

    public string? Obstacle => structure.Graph.Unknowns.Any(CanMove) ? null : "there is no real unknown or large count";

    public bool IsReversible => true;

    public MoveSpec Spec => new(Name, structure.VariablesOf(structure.Graph.Unknowns.Where(CanMove)));

    public string? MovesOf(UnknownArray array) => CanMove(array.Unknowns[0]) ? Name : null;

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) => Obstacle is null ? [new(Spec)] : [];

    public TunedMove Build(MoveSpec spec, ChainContext context) =>
        new NutsTuner(spec, structure, new NutsDesigner(structure.Model, structure.Forms, relaxation.Value, structure.Switches));

    public static bool CanMove(Unknown unknown) => !unknown.IsInteger || CountRelaxation.IsCount(unknown);
}
