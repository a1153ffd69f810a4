using PointMass.Distributions;
using PointMass.Inference;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>The peaks of a jump's proposal, and the chain's visits to each.</summary>
internal sealed record JumpTuning(Peak[] Peaks, double[] Visits);

/// <summary>Adapts nothing. It counts the visits to each mode, so that the verdict hears of one that was missed.</summary>
internal sealed class JumpTuner(MoveSpec spec, ModelStructure structure, SummedDensity density) : TunedMove<JumpTuning>(spec)
{
    // A mode of this weight would have been visited in this many steps, if the chain could reach it.
    private const double LeastWeightToMiss = 0.05, FewestStepsToMiss = 200;

    private JumpMove move = null!;

    public override IMove Move => move;

    public override JumpTuning Tuning
    {
        get;
        set => (field, move) = (value, new JumpMove(structure.Graph, density, new ModeMixture(value.Peaks)));
    } = null!;

    public override MoveReport EndWindow(Window window) => new() { SawRareRegions = ModeMap.ModesAmong(Tuning.Peaks) > 1 };

    public override void StartSampling()
    {
        base.StartSampling();
        Array.Clear(Tuning.Visits);
    }

    public override MoveSummary Describe() => new(
        Spec.Family, string.Join(", ", Spec.Targets),
        Tuning.Peaks is [_] ? "drawn from a t distribution" : Invariant($"drawn from {Tuning.Peaks.Length} t distributions"));

    public override IEnumerable<Concern> Concerns()
    {
        var (peaks, visits) = Tuning;
        var home = peaks[Weights.Heaviest(visits)];
        foreach (var mode in Enumerable.Range(0, peaks.Length).GroupBy(k => peaks[k].Mode))
        {
            double weight = mode.Sum(k => peaks[k].Weight);
            if (weight >= LeastWeightToMiss && Spans.Sum(visits) >= FewestStepsToMiss && mode.All(k => visits[k] == 0))
            {
                var missed = peaks[mode.MaxBy(k => peaks[k].Weight)];
                int furthest = Enumerable.Range(0, density.Size)
                    .MaxBy(i => Math.Abs(missed.Mean[i] - home.Mean[i]) / home.Root[i * (density.Size + 1)]);
                var (parameter, value) = (density.Parameters[furthest], density.ValueOf(furthest, missed.Mean[furthest]));
                yield return new Concern(
                    Concern.UnvisitedMode,
                    structure.VariablesOf([parameter])[0],
                    Invariant($"A mode with {structure.NameOf(parameter)} near {value:G3} ")
                    + Invariant($"has about {100 * weight:F0}% of the posterior, and a chain never visited it."));
            }
        }
    }

    protected override void Observe(ChainState state) => Tuning.Visits[move.LastPeak]++;
}
