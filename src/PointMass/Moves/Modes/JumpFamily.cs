using PointMass.Graph;
using PointMass.Inference;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>Jumps between the modes that the search before warm-up found.</summary>
internal sealed class JumpFamily(ModelStructure structure) : IMoveFamily
{
    private const double RateAmongModes = 0.5, RateOtherwise = 0.25;

    public string Name => "mode jump";

    public Mechanism? Mechanism => Switches.Mechanism.ModeJump;

    public string? Obstacle => null;

    /// <summary>It depends on what the search finds.</summary>
    public string? MovesOf(UnknownArray array) => null;

    /// <summary>A filter crosses the modes of counts without seeing them, so one that sums counts always gets its move.</summary>
    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context)
    {
        if (context.Search is { Map: { } map } search)
        {
            bool sumsCounts = search.Filter is not (FilterKind.Gaussian or FilterKind.None)
                && structure.States.Any(state => state.IsInteger) && structure.Layers is not [{ Categories: > 0 }];
            bool isNoisy = search.Filter is >= FilterKind.FewParticles and <= FilterKind.ManyParticles;
            bool isNeeded = map.Modes > 1 || sumsCounts || (map.HeavyPeaks > 1 && !isNoisy);
            if (isNeeded || request.Scope == Scope.Everything)
            {
                var spec = new MoveSpec(Name, structure.VariablesOf(structure.Graph.Unknowns)).With("filter", search.Filter);
                double rate = map.Modes > 1 ? RateAmongModes : RateOtherwise;
                yield return new MoveOffer(spec) { LeastRate = isNeeded ? rate : 0, LearningRate = isNeeded ? rate : null };
            }
        }
    }

    /// <summary>A restored chain has made no search, and gets the peaks from the checkpoint.</summary>
    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var tuner = new JumpTuner(spec, structure, SummedForm.Of(structure, spec.Choice<FilterKind>("filter"))!.Density);
        if (context.Search?.Map is { Peaks: var peaks })
        {
            tuner.Tuning = new(peaks, new double[peaks.Length]);
        }

        return tuner;
    }
}
