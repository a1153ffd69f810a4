using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>An exact draw for each real parameter whose full conditional is a standard law.</summary>
internal sealed class GibbsFamily(ModelStructure structure) : IMoveFamily
{
    public string Name => "Gibbs";

    public Mechanism? Mechanism => Switches.Mechanism.Gibbs;

    public string? Obstacle =>
        structure.Arrays.Any(array => MovesOf(array) is not null) ? null : "no parameter has a normal, gamma or beta conditional";

    public bool IsReversible => true;

    public string? MovesOf(UnknownArray array)
    {
        var laws = structure.ParametersOf(array).Select(structure.ConjugacyOf).OfType<Conjugacy>()
            .Select(conjugacy => conjugacy.Law.ToString().ToLowerInvariant()).Distinct().ToList();
        return laws.Count == 0 ? null : $"Gibbs ({string.Join(", ", laws)})";
    }

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) =>
        from parameter in structure.Parameters.Index()
        where structure.ConjugacyOf(parameter.Index) is not null && structure.Switches.IsOn(Switches.Mechanism.Gibbs)
        select new MoveOffer(new MoveSpec(Name, structure.NameOf(parameter.Item)))
        {
            Local = LocalGroup.Parameters,
            Order = parameter.Index,
        };

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        int parameter = structure.ParameterNamed(spec.Targets[0]);
        var move = new GibbsMove(structure.Model, structure.Parameters[parameter], structure.ConjugacyOf(parameter)!);
        return new UntunedMove(spec, move, new MoveSummary(Name, spec.Targets[0]));
    }
}
