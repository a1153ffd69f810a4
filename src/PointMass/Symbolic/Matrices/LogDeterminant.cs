using PointMass.Numerics;

namespace PointMass.Symbolic;

/// <summary>The log determinant of a positive definite matrix. Its derivatives are elements of the inverse.</summary>
internal sealed class LogDeterminant(LowerPattern pattern) : MatrixFunction("logdet", pattern.Count, 1)
{
    private readonly TileLayout layout = pattern.Layout();

    public override double Work => layout.Work + (3.0 * InputCount);

    protected override MatrixRoutine NewRoutine() => new Code(this, pattern, new TileFactor(layout));

    private sealed class Code(LogDeterminant function, LowerPattern pattern, TileFactor factor) : MatrixRoutine(function)
    {
        private readonly int[] places = pattern.PlacesIn(factor.Layout);
        private readonly double[] copies = [.. pattern.Elements.Select(element => element.Row == element.Column ? 1.0 : 2)];

        protected override void Compute()
        {
            factor.Clear();
            Spans.Scatter(Inputs, places, factor.Elements);
            Results[0] = factor.Factorise();
        }

        public override void Reverse()
        {
            Spans.Gather(factor.Invert(), places, InputAdjoints);
            for (int i = 0; i < copies.Length; i++)
            {
                InputAdjoints[i] *= copies[i] * ResultAdjoints[0];
            }
        }
    }
}
