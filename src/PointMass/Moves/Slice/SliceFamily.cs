using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>Slice sampling of each real parameter that has no Gibbs move.</summary>
internal sealed class SliceFamily(ModelStructure structure) : IMoveFamily
{
    public string Name => "slice";

    public Mechanism? Mechanism => Switches.Mechanism.Slice;

    public string? Obstacle =>
        structure.Arrays.Any(array => MovesOf(array) is not null) ? null : "there is no real parameter without a Gibbs move";

    public bool IsReversible => true;

    public string? MovesOf(UnknownArray array) => structure.ParametersOf(array).Any(IsSliced) ? Name : null;

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) =>
        from parameter in structure.Parameters.Index()
        where IsSliced(parameter.Index)
        select new MoveOffer(new MoveSpec(Name, structure.NameOf(parameter.Item)))
        {
            Local = LocalGroup.Parameters,
            Order = parameter.Index,
        };

    public TunedMove Build(MoveSpec spec, ChainContext context) =>
        new SliceTuner(spec, new SliceMove(structure.Model, structure.Parameters[structure.ParameterNamed(spec.Targets[0])]));

    private bool IsSliced(int parameter) =>
        structure.ConjugacyOf(parameter) is null || !structure.Switches.IsOn(Switches.Mechanism.Gibbs);
}
