using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>
/// An exact draw for each real parameter whose full conditional is a standard law, and one for the border of Gaussian states.
/// </summary>
internal sealed class GibbsFamily(ModelStructure structure) : IMoveFamily
{
    private const double LeastBorderRate = 0.5;

    private readonly Lazy<GaussianBorder?> border = new(() => GaussianBorder.Of(structure.Graph));

    public string Name => "Gibbs";

    public Mechanism? Mechanism => Switches.Mechanism.Gibbs;

    public string? Obstacle =>
        structure.Arrays.Any(array => MovesOf(array) is not null) ? null : "no parameter has a normal, gamma or beta conditional";

    public bool IsReversible => true;

    private MoveSpec? BorderSpec => border.Value is { } own
        ? new MoveSpec(Name, structure.VariablesOf(own.Slots.Order().Select(slot => structure.Graph.UnknownAt(slot)!)))
            .With("jointly", true)
        : null;

    public string? MovesOf(UnknownArray array)
    {
        var laws = structure.ParametersOf(array).Select(structure.ConjugacyOf).OfType<Conjugacy>()
            .Select(conjugacy => conjugacy.Law.ToString().ToLowerInvariant()).Distinct().ToList();
        laws.AddRange(border.Value?.Slots.Contains(array.Unknowns[0].Slot) == true ? ["jointly normal"] : []);
        return laws.Count == 0 ? null : $"Gibbs ({string.Join(", ", laws)})";
    }

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) =>
        structure.Switches.IsOn(Switches.Mechanism.Gibbs) ? OfParameters().Concat(OfBorder()) : [];

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        if (spec.Equals(BorderSpec))
        {
            var summary = new MoveSummary(Name, string.Join(", ", spec.Targets), "all at once, with the states summed out");
            return new UntunedMove(spec, new BorderMove(structure.Model, border.Value!), summary);
        }

        int parameter = structure.ParameterNamed(spec.Targets[0]);
        var move = new GibbsMove(structure.Model, structure.Parameters[parameter], structure.ConjugacyOf(parameter)!);
        return new UntunedMove(spec, move, new MoveSummary(Name, spec.Targets[0]));
    }

    private IEnumerable<MoveOffer> OfParameters() =>
        from parameter in structure.Parameters.Index()
        where structure.ConjugacyOf(parameter.Index) is not null
        select new MoveOffer(new MoveSpec(Name, structure.NameOf(parameter.Item)))
        {
            Local = LocalGroup.Parameters,
            Order = parameter.Index,
        };

    private IEnumerable<MoveOffer> OfBorder() =>
        BorderSpec is { } spec ? [new(spec) { LeastRate = LeastBorderRate, LearningRate = 1 }] : [];
}
