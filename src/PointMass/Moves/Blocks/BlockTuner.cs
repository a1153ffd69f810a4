using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>A block move of the paper's sampler, with the span of its cells at each slot.</summary>
internal sealed class BlockTuner(MoveSpec spec, PaperGrid grid, Layer layer, double[] spans) : TunedMove<double[]>(spec)
{
    public override IMove Move { get; } = grid.Build(layer, spans);

    public override double[] Tuning
    {
        get => spans;
        set => value.CopyTo(spans, 0);
    }

    public void ChooseSpans(double[] conditionalSds, double[] values) => grid.ChooseSpans(layer, conditionalSds, values, spans);

    public override MoveSummary Describe() => new(Spec.Family, Spec.Targets[0], grid.Settings);
}
