using PointMass.Grids;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;

namespace PointMass.Tests.Moves;

public sealed class LatticeMoveTests
{
    public static TheoryData<string> Models => [.. ExactPosterior.All.Keys];

    [Theory]
    [MemberData(nameof(Models))]
    public void Path_moves_keep_the_posterior_with_states_outside_their_cells(string model)
    {
        var rig = new InvarianceRig(model).Mislead();
        for (int layer = 0; layer < rig.Plan.Layers.Length; layer++)
        {
            int categories = rig.Plan.Layers[layer].Categories;
            MoveKind[] kinds = categories > 0 ? [MoveKind.Path] : [MoveKind.Path, MoveKind.Window, MoveKind.Fine, MoveKind.Wide];
            foreach (var kind in kinds)
            {
                rig.AssertInvariant(rig.Factory.Get(new MoveChoice(kind, layer, Size: categories > 0 ? categories : 6)).Move);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_collapsed_move_keeps_the_posterior_however_wrong_its_proposals(string model)
    {
        var rig = new InvarianceRig(model).Mislead();
        for (int layer = 0; layer < rig.Plan.Layers.Length; layer++)
        {
            int block = Array.FindLastIndex(rig.Plan.Blocks, block => block.Touches.Contains(rig.Plan.Layers[layer].Array));
            var move = (CollapsedMove)rig.Factory.Get(
                new MoveChoice(MoveKind.Collapsed, layer, block, Math.Max(6, rig.Plan.Layers[layer].Categories))).Move;
            foreach (var (freshShare, proposals) in new[] { (1.0, 1), (0.5, 3) })
            {
                (move.Walk.IndependenceShare, move.Walk.Proposals) = (freshShare, proposals);
                rig.AssertInvariant(move);
            }
        }
    }

    [Theory]
    [InlineData("real")]
    [InlineData("counts")]
    public void A_coarse_table_lowers_acceptance_and_leaves_the_posterior(string model)
    {
        var rig = new InvarianceRig(model);
        var (layer, cells) = (rig.Plan.Layers[0].Layer, new Coarsened(rig.Factory.Proposals.Cells(0, dragged: true)));
        var path = new PathMove(rig.Plan.Model, layer, cells, 5, Precision.Single);
        var counts = default(AcceptanceCounts);
        Assert.InRange(rig.Score(state => counts += path.Step(state)).Score, 0, InvarianceRig.Limit);
        Assert.InRange(counts.Rate, 0.05, 0.9);
        rig.AssertInvariant(new CollapsedMove(
            rig.Plan.Model, rig.Factory.Proposals.Block(0), rig.Factory.Proposals.Drag(0, 0),
            new(layer, cells, 5, Precision.Single), threads: 1));
    }

    [Theory]
    [InlineData("real", 128)]
    [InlineData("real", 256)]
    [InlineData("counts", 128)]
    [InlineData("counts", 256)]
    public void Narrower_vectors_keep_the_posterior(string model, int bits)
    {
        var rig = new InvarianceRig(model, width: (VectorWidth)bits);
        rig.AssertInvariant(rig.Factory.Get(new MoveChoice(MoveKind.Collapsed, Size: 10)).Move);
        rig.AssertInvariant(rig.Factory.Get(new MoveChoice(MoveKind.Sweep)).Move);
    }

    [Fact]
    public void The_rig_catches_windows_that_are_centred_on_the_state()
    {
        var rig = new InvarianceRig("real");
        var search = new PathSearch(rig.Plan.Model, rig.Plan.Layers[0], cells: 4, Precision.Single);
        Assert.True(rig.Score(state =>
        {
            search.Step(state, width: 2);
            return default;
        }).Score > InvarianceRig.Limit);
    }

    /// <summary>No cell weighs less than a fifth of the heaviest.</summary>
    private sealed class Coarsened(ILatticePlacement inner) : ILatticePlacement
    {
        public void Place(Lattice lattice, double[] values, double[]? offsets, double latticeScale, RandomStream random)
        {
            inner.Place(lattice, values, offsets, latticeScale, random);
            lattice.Floor = 0.2;
        }
    }
}
