using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>Hamiltonian Monte Carlo on all real unknowns that feed no stored node.</summary>
internal sealed class HamiltonianFamily(ModelStructure structure) : IMoveFamily
{
    private static readonly int[] TrajectoryLengths = [2, 6];

    public string Name => "Hamiltonian";

    private Unknown[] Smooth => [.. structure.Graph.Unknowns.Where(IsSmooth)];

    /// <summary>The grid does best on one first-order series. Anything more tangled may do better with gradients.</summary>
    private bool Applies => structure.Parameters.Length > 8 || (Smooth.Length > structure.Parameters.Length
        && (structure.Layers.Count(layer => !layer.Array.IsInteger) != 1
            || structure.Groups.Count(group => group.Touches.Count > 0) > 1));

    public string? MovesOf(UnknownArray array) => IsSmooth(array.Unknowns[0]) && Applies ? Name : null;

    public IEnumerable<MoveOffer> Candidates(ChainContext context) =>
        context.Approximation is null || !Applies || context.Findings.RestsOnNormalApproximation(structure)
            ? []
            : TrajectoryLengths.Take(context.Findings.IsTrial ? 2 : 1)
                .Select(length => new MoveOffer(new MoveSpec(Name, structure.VariablesOf(Smooth)).Sized("length", length)));

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var (unknowns, length) = (Smooth, spec.Number("length"));
        return new Tuner(
            spec, context.Shared($"{spec}", () => new HamiltonianMove(structure.Model, unknowns) { Length = length }, Fit));

        void Fit(HamiltonianMove move, PosteriorApproximation learned)
        {
            for (int i = 0; i < unknowns.Length; i++)
            {
                // For a bounded state, the sd of a log-normal with the same mean and variance stands in.
                var scale = UnconstrainingTransform.Of(unknowns[i]);
                int p = Array.IndexOf(structure.JointParameters, unknowns[i]);
                double ratio = learned.Sds[unknowns[i].Slot] / scale.Jacobian(learned.Means[unknowns[i].Slot]);
                move.Sds[i] = p >= 0 ? Math.Sqrt(learned.Covariance[p * (learned.ParameterMeans.Length + 1)])
                    : scale.IsIdentity || ratio < 0.01 ? ratio : Math.Sqrt(Math.Log(1 + (ratio * ratio)));
            }
        }
    }

    private bool IsSmooth(Unknown unknown) => !unknown.IsInteger && !structure.Graph.Stored.DependOn(unknown.Slot);

    private sealed class Tuner(MoveSpec spec, HamiltonianMove move) : TunedMove(spec)
    {
        public override IMove Move => move;

        public override double[] Tuning
        {
            get => [move.StepSize];
            set => move.StepSize = value[0];
        }

        public override void EndWindow(WarmupFindings findings)
        {
            // Hard walls shrink a Hamiltonian move's steps without end.
            if (move.StepSize < 0.004)
            {
                findings.Retired.Add(Spec.Family);
            }
        }

        public override MoveSummary Describe() =>
            new(Spec.Family, string.Join(", ", Spec.Targets), Invariant($"step {move.StepSize:G2}, length {move.Length}"));

        protected override void Adapt(ChainState state, AcceptanceCounts last, double gain) =>
            move.StepSize = Math.Min(1, move.StepSize * Math.Exp(2 * gain * (last.Rate - 0.8)));
    }
}
