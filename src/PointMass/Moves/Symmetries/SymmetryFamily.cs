using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>
/// Flips a sign or swaps two labels where the image may have some mass, but not the same. It is for models with too many
/// parameters for a search.
/// </summary>
internal sealed class SymmetryFamily(ModelStructure structure) : IMoveFamily
{
    public string Name => "symmetry";

    public Mechanism? Mechanism => Switches.Mechanism.Symmetry;

    public string? Obstacle => null;

    /// <summary>It depends on where the chain settles.</summary>
    public string? MovesOf(UnknownArray array) => null;

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) =>
        from image in request.IsTrial && context.Search?.Map is null ? structure.Symmetries.At(context.Position!.Values) : []
        where image is { IsNear: true, IsExact: false }
        let moved = structure.VariablesOf(image.Symmetry.Slots.Select(slot => structure.Graph.UnknownAt(slot)!))
        select new MoveOffer(new MoveSpec(Name, moved).With("number", image.Number)) { LeastRate = 1, LearningRate = 1 };

    public TunedMove Build(MoveSpec spec, ChainContext context) =>
        new Tuner(spec, structure.Model, structure.Symmetries[spec.Number("number")]);

    /// <summary>It waits until sampling begins, so that the other moves are fitted to one image and not to the gap between two.</summary>
    private sealed class Tuner(MoveSpec spec, Compilation.CompiledGraph model, Symmetry symmetry) : TunedMove<bool>(spec), IMove
    {
        private readonly SymmetryMove move = new(model, symmetry);

        public override IMove Move => Tuning ? move : this;

        /// <summary>Whether sampling has begun.</summary>
        public override bool Tuning { get; set; }

        public double Work => move.Work;

        public AcceptanceCounts Step(ChainState state) => default;

        public override void StartSampling()
        {
            base.StartSampling();
            Tuning = true;
        }

        public override MoveSummary Describe() =>
            new(Spec.Family, string.Join(", ", Spec.Targets), symmetry.SwapsLabels ? "swaps two labels" : "flips their signs");
    }
}
