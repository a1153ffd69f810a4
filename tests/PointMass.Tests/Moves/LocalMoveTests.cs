using PointMass.Graph;
using PointMass.Moves;
using PointMass.Sampling;

namespace PointMass.Tests.Moves;

public sealed class LocalMoveTests
{
    public static TheoryData<string> Models => [.. ExactPosterior.All.Keys];

    [Theory]
    [MemberData(nameof(Models))]
    public void Sweeps_and_moves_of_one_parameter_keep_the_posterior(string model)
    {
        var rig = new InvarianceRig(model);
        foreach (var move in rig.Factory.Sweep(SweepKind.All).Concat(rig.Factory.Sweep(SweepKind.Ties)).Concat(rig.Factory.ParameterMoves))
        {
            rig.AssertInvariant(move.Move);
        }
    }

    [Theory]
    [InlineData("real", "x")]
    [InlineData("counts", "S")]
    public void Clusters_keep_the_posterior_along_any_line(string model, string series)
    {
        var rig = new InvarianceRig(model);
        var states = rig.Plan.Arrays.Single(array => array.Variable.Name == series).Unknowns;
        Partner Following(int time, double slope) => new(states[time].Slot, slope, states[time].IsInteger);
        SweepSite[] clusters = [new(states[0], Following(1, 0.7), Following(2, 0.5)), new(states[3], Following(2, -1.4))];
        rig.AssertInvariant(new SweepMove(rig.Plan.Model, new SweepPlan(rig.Plan.Graph, clusters)));
    }

    [Theory]
    [InlineData("real", "Normal Gamma")]
    [InlineData("counts", "Beta Gamma")]
    public void Conjugate_parameters_are_recognised(string model, string laws)
    {
        var plan = Posterior.Compile(ExactPosterior.All[model].Graph, new AutoSampler(), null).Plan;
        var found = plan.Parameters.Select((_, i) => plan.ConjugacyOf(i)?.Law.ToString()).OfType<string>();
        Assert.Equal(laws.Split(' ').Order(), found.Order());
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_drag_keeps_the_posterior_along_a_wrong_line(string model)
    {
        var rig = new InvarianceRig(model).Mislead();
        int dragging = Array.FindLastIndex(rig.Plan.Blocks, block => block.Drags);
        var move = (DragMove)rig.Factory.Get(new MoveChoice(MoveKind.Drag, Block: dragging)).Move;
        (move.Walk.IndependenceShare, move.Walk.Proposals) = (0.5, 3);
        rig.AssertInvariant(move);
    }

    [Theory]
    [InlineData("real")]
    [InlineData("levels")]
    [InlineData("stored")]
    public void The_normal_approximation_keeps_the_posterior_when_it_is_not_normal(string model)
    {
        var rig = new InvarianceRig(model).Mislead();
        var move = (LaplaceMove)rig.Factory.Get(new MoveChoice(MoveKind.Field)).Move;
        foreach (var (noise, proposals) in new[] { (1.0, 1), (0.5, 3) })
        {
            (move.Noise, move.Walk.IndependenceShare, move.Walk.Proposals) = (noise, 0.6, proposals);
            rig.AssertInvariant(move);
        }
    }

    [Theory]
    [InlineData("real")]
    [InlineData("levels")]
    [InlineData("regimes")]
    public void The_Hamiltonian_move_keeps_the_posterior(string model)
    {
        var rig = new InvarianceRig(model);
        var move = (HamiltonianMove)rig.Factory.Get(new MoveChoice(MoveKind.Hamiltonian, Size: 1)).Move;
        move.StepSize = 0.5;
        rig.AssertInvariant(move);
    }
}
