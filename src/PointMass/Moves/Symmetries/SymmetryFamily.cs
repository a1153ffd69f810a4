using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>
/// Flips a sign or swaps two labels where the image may have some mass. It serves models with too many parameters for a search,
/// and images that differ only in their states, which a search cannot tell apart.
/// </summary>
internal sealed class SymmetryFamily(ModelStructure structure) : IMoveFamily
{
    public string Name => "symmetry";

    public Mechanism? Mechanism => Switches.Mechanism.Symmetry;

    public string? Obstacle => null;

    /// <summary>It depends on where the chain settles.</summary>
    public string? MovesOf(UnknownArray array) => null;

    /// <summary>
    /// A chain can drift against a bound that blocks a flip, so with no search every image has a try until the trial.
    /// </summary>
    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) =>
        from image in structure.Symmetries.At(context.Position!.Values)
        where context.Search?.Map is null ? !image.IsExact && (image.IsNear || !request.IsTrial) : image.IsNear
        let moved = structure.VariablesOf(image.Symmetry.Slots.Select(slot => structure.Graph.UnknownAt(slot)!))
        select new MoveOffer(new MoveSpec(Name, moved).With("number", image.Number)) { LeastRate = 1, LearningRate = 1 };

    public TunedMove Build(MoveSpec spec, ChainContext context) =>
        new Tuner(spec, structure.Model, structure.Symmetries[spec.Number("number")]);

    /// <summary>
    /// If it keeps being accepted, it pauses until sampling begins, so that the other moves are fitted to one image and not to
    /// the gap between two. Its tuning is whether it has.
    /// </summary>
    private sealed class Tuner(MoveSpec spec, CompiledGraph model, Symmetry symmetry) : TunedMove<bool>(spec), IMove
    {
        private const int RecentSteps = 20;

        private readonly SymmetryMove move = new(model, symmetry);
        private int stepsSinceAccepted = RecentSteps;

        public override IMove Move => Tuning ? this : move;

        public override bool Tuning { get; set; }

        public double Work => move.Work;

        public AcceptanceCounts Step(ChainState state) => default;

        public override MoveReport EndWindow(Window window)
        {
            Tuning |= !window.WasEarly && stepsSinceAccepted < RecentSteps;
            return new();
        }

        public override void StartSampling()
        {
            base.StartSampling();
            Tuning = false;
        }

        public override MoveSummary Describe() =>
            new(Spec.Family, string.Join(", ", Spec.Targets), symmetry.SwapsLabels ? "swaps two labels" : "flips their signs");

        protected override void Adapt(ChainState state, AcceptanceCounts last, double gain) =>
            stepsSinceAccepted = last.Accepted > 0 ? 0 : stepsSinceAccepted + 1;
    }
}
