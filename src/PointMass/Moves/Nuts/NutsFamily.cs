using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>
/// NUTS on all real unknowns and large counts at once. It is the floor under every model, whatever its structure.
/// </summary>
internal sealed class NutsFamily(ModelStructure structure) : IMoveFamily
{
    // On a longer series the grid nearly always wins, and the try costs too much.
    private const int MostUnknownsOfShortSeries = 60;

    private readonly Lazy<CountRelaxation> relaxation = new(() => new CountRelaxation(structure.Model));

    public string Name => "NUTS";

    public bool IsReversible => true;

    public MoveSpec Spec => new(Name, structure.VariablesOf(structure.Graph.Unknowns.Where(CanMove)));

    public string? MovesOf(UnknownArray array) => CanMove(array.Unknowns[0]) ? Name : null;

    /// <summary>Where a grid or the normal approximation is likely to do better, they get the first try.</summary>
    public IEnumerable<MoveOffer> Candidates(ChainContext context)
    {
        var findings = context.Findings;
        int movable = structure.Graph.Unknowns.Count(CanMove);
        bool isWorthATry =
            !findings.RestsOnNormalApproximation(structure) && (!structure.IsOneSeries || movable <= MostUnknownsOfShortSeries);
        if (movable > 0 && (structure.FavoursGradients || findings.IsSlow || isWorthATry))
        {
            yield return new MoveOffer(Spec)
            {
                LearningRate = structure.FavoursGradients ? 1 : null,
                TakesAllReals = true,
            };
        }
    }

    public TunedMove Build(MoveSpec spec, ChainContext context) =>
        new NutsTuner(spec, structure, new NutsDesigner(structure.Model, structure.Forms, relaxation.Value, structure.Switches));

    private static bool CanMove(Unknown unknown) => !unknown.IsInteger || CountRelaxation.IsCount(unknown);
}
