using PointMass.Grids;
using PointMass.Initialisation;
using PointMass.Language;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Tests.Moves;

public sealed class LatticeMoveTests
{
    public static TheoryData<string> Models => [.. ExactPosterior.All.Keys];

    [Theory]
    [MemberData(nameof(Models))]
    public void Path_moves_keep_the_posterior_with_states_outside_their_cells(string model)
    {
        var rig = new InvarianceRig(model).Mislead();
        foreach (var layer in rig.Structure.Layers)
        {
            var grid = new GridOptions(layer, layer.Categories > 0 ? layer.Categories : 6, Precision.Single);
            foreach (var lattice in layer.Categories > 0 ? [LatticeKind.Learned] : Enum.GetValues<LatticeKind>())
            {
                rig.AssertInvariant(rig.Factory.Get(rig.Family<PathFamily>().SpecOf(grid, lattice)).Move);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_collapsed_move_keeps_the_posterior_however_wrong_its_proposals(string model)
    {
        var rig = new InvarianceRig(model).Mislead();
        foreach (var layer in rig.Structure.Layers)
        {
            var group = rig.Structure.Groups.Last(group => group.Touches.Contains(layer.Array));
            var grid = new GridOptions(layer, Math.Max(6, layer.Categories), Precision.Single);
            var move = (CollapsedMove)rig.Factory.Get(rig.Family<CollapsedFamily>().SpecOf(grid, group)).Move;
            var block = move.Walk.Close!.Block;
            move.Walk.Close.Fit = block.Alone.Length > 0 ? block.Fits[^1] : null;
            foreach (var (independenceShare, proposals) in new[] { (1.0, 1), (0.5, 3) })
            {
                (move.Walk.IndependenceShare, move.Walk.Proposals) = (independenceShare, proposals);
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
        var (learned, first, group) = (rig.Factory.Context.Approximation!, rig.Structure.Layers[0], rig.Structure.Groups[0]);
        var (placement, fit) = LatticePlacements.Learned(first, dragged: true);
        var block = new ParameterBlock(rig.Structure.JointParameters, group.First, group.Size);
        var (layer, cells, drag) = (first.Layer, new Coarsened(placement), Drag.Of(rig.Structure, group, first));
        fit(learned);
        block.Fit(learned, rig.Structure);
        drag.Fit(learned, scalesCells: true);
        var path = new PathMove(rig.Structure.Model, new(layer, cells, 5, Precision.Single));
        var counts = default(AcceptanceCounts);
        Assert.InRange(rig.Score(state => counts += path.Step(state)).Score, 0, InvarianceRig.Limit);
        Assert.InRange(counts.Rate, 0.05, 0.9);
        rig.AssertInvariant(
            new CollapsedMove(rig.Structure.Model, block, drag, new(layer, cells, 5, Precision.Single), threads: 1));
    }

    [Theory]
    [InlineData("real", 128)]
    [InlineData("real", 256)]
    [InlineData("counts", 128)]
    [InlineData("counts", 256)]
    public void Narrower_vectors_keep_the_posterior(string model, int bits)
    {
        var rig = new InvarianceRig(model, width: (VectorWidth)bits);
        var grid = new GridOptions(rig.Structure.Layers[0], 10, Precision.Single);
        rig.AssertInvariant(rig.Factory.Get(rig.Family<CollapsedFamily>().SpecOf(grid, rig.Structure.Groups[0])).Move);
        rig.AssertInvariant(rig.Factory.Sweep(model == "real" ? SweepKind.Reals : SweepKind.Integers).Single().Move);
    }

    [Theory]
    [InlineData("real")]
    [InlineData("counts")]
    public void Moves_in_segments_keep_the_posterior(string model)
    {
        var rig = new InvarianceRig(model).Mislead();
        var layer = rig.Structure.Layers.First(rig.Structure.CanCut);
        var group = rig.Structure.Groups.Last(group => group.Touches.Contains(layer.Array));
        var grid = new GridOptions(layer, 4, Precision.Single, Segments: 2);
        rig.AssertInvariant(rig.Factory.Get(rig.Family<PathFamily>().SpecOf(grid, LatticeKind.Learned)).Move);
        rig.AssertInvariant(rig.Factory.Get(rig.Family<CollapsedFamily>().SpecOf(grid, group)).Move);
    }

    [Fact]
    public void The_rig_catches_windows_that_are_centred_on_the_state()
    {
        var rig = new InvarianceRig("real");
        var search = new PathSearch(rig.Structure.Model, rig.Structure.Layers[0], cells: 4, Precision.Single);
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
