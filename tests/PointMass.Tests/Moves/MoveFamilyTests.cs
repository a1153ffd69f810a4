using PointMass.Compilation;
using PointMass.Inference;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Tests.FiniteStates;

namespace PointMass.Tests.Moves;

/// <summary>Holds every family in the registry to the invariance test, and to what a checkpoint needs of it.</summary>
public sealed class MoveFamilyTests
{
    private static readonly ParticleGibbsSampler OnGrid = new() { Particles = 3, Proposal = ParticleProposal.Grid, Cells = 4 };

    /// <summary>The models on which each family is tested. A family that is missing here fails.</summary>
    private static readonly Dictionary<string, Case[]> Cases = new()
    {
        ["Gibbs"] = [new("real"), new("counts")],
        ["slice"] = [new("stored"), new("table")],
        ["single-site"] = [new("counts"), new("table")],
        ["path"] = [new("long")],
        ["collapsed"] = [new("long")],
        ["block"] =
            [new("real", new PmpmhSampler()), new("long", new PmpmhSampler { Block = 12, Cells = 24 }),
                new("long counts", new PmpmhSampler())],
        ["drag"] = [new("levels")],
        ["normal approximation"] = [new("long")],
        ["Gaussian field"] = [new("track") { Moves = FittedField }, new("scaled field") { Moves = FittedField }],
        ["scan"] =
            [new("two modes"), new("change point"), new("real") { Moves = ScansOfAll }, new("levels") { Moves = ScansOfAll }],
        ["NUTS"] = [new("table"), new("large counts"), new("flock")],
        ["interweaving"] =
        [
            new("real") { Moves = Interweaving }, new("panel") { Moves = Interweaving }, new("bounded") { Moves = Interweaving },
            new("levels") { Moves = Interweaving }, new("scaled shocks") { Moves = Interweaving },
        ],
        ["independence"] = [new("occupancy"), new("occupancy by year")],
        ["tied rows"] = [new("tied occupancy") { Moves = TieTests.CorrectedMoves }],
        ["particle-marginal"] = [new("counts"), new("panel")],
        ["mode jump"] =
        [
            new("real") { Moves = JumpBy(FilterKind.Gaussian) }, new("stored") { Moves = JumpBy(FilterKind.Gaussian) },
            new("regimes") { Moves = JumpBy(FilterKind.Grid) }, new("counts") { Moves = JumpBy(FilterKind.FewParticles) },
            new("change point") { Moves = JumpBy(FilterKind.None) },
        ],
        ["unguided particles"] = [new("counts")],
        ["symmetry"] = [new("factor") { Moves = Symmetries }, new("mixture") { Moves = Symmetries }],
        ["particles"] =
        [
            new("real", new ParticleGibbsSampler { Particles = 4 }), new("counts", new ParticleGibbsSampler()),
            new("real", OnGrid), new("flock", OnGrid with { AncestorSampling = false }),
            new("real", OnGrid) { Moves = GridsOffCentre },
        ],
    };

    public static TheoryData<string> Families =>
        [.. SamplerPlan.Compile(ExactPosterior.All["real"].Graph, new AutoSampler())
            .Registry.Families.Select(family => family.Name)];

    [Theory]
    [MemberData(nameof(Families))]
    public void Every_registered_family_keeps_the_posterior(string family)
    {
        Assert.True(Cases.ContainsKey(family), $"The family '{family}' has no invariance test. List a model for it.");
        foreach (var tested in Cases[family])
        {
            var rig = new InvarianceRig(tested.Model, tested.Sampler);
            IMove[] moves = [.. tested.Moves?.Invoke(rig) ?? rig.Offered(family)];
            Assert.NotEmpty(moves);
            Array.ForEach(moves, rig.AssertInvariant);
        }
    }

    [Theory]
    [InlineData("long")]
    [InlineData("long counts")]
    public void The_long_models_cross_a_block_of_tables_at_any_number_of_cells(string model)
    {
        var layer = SamplerPlan.Compile(ExactPosterior.All[model].Graph, new AutoSampler()).Structure.Layers.Single();
        Assert.True(layer.Layer.Length > new TableBlock(cells: 2, Precision.Single, nodesPerCell: 1).Sites);
    }

    [Fact]
    public void A_spec_comes_back_from_a_checkpoint_as_it_was()
    {
        var spec = new MoveSpec("collapsed", "S", "R", "beta[2]").With("drags", true).Sized("cells", 12);
        using var bytes = new MemoryStream();
        new BinaryWriter(bytes).WriteRecord(spec);
        bytes.Position = 0;
        var read = new BinaryReader(bytes).ReadRecord<MoveSpec>();
        Assert.Equal(spec, read);
        Assert.Equal(
            (12, true, "collapsed(S R beta[2]; drags=True)"), (read.Number("cells"), read.Flag("drags"), read.WithoutSizes));
    }

    /// <summary>Grids that cover only the upper half of their states' ranges.</summary>
    private static IEnumerable<IMove> GridsOffCentre(InvarianceRig rig) =>
        rig.Offered("particles").Cast<ParticleMove>().Select(move =>
    {
        move.Guide!.Lows.Zip(move.Guide.Highs, (low, high) => (low + high) / 2).ToArray().CopyTo(move.Guide.Lows, 0);
        return move;
    });

    /// <summary>From two peaks that lie on either side of the chain, and whose hints differ.</summary>
    private static Func<InvarianceRig, IMove[]> JumpBy(FilterKind filter) => rig =>
    {
        var (density, at) = (SummedForm.Of(rig.Structure, filter)!.Density, rig.Factory.Context.Approximation!.Means);
        var point = new double[density.Size];
        density.Read(at, point, new RandomStream(1));
        double[] root = [.. Enumerable.Range(0, point.Length * point.Length).Select(i => i % (point.Length + 1) == 0 ? 0.7 : 0)];
        double[] hint = density.HintFrom(at);
        Peak Shifted(double by, double weight) =>
            new([.. point.Select(own => own + by)], root, [.. hint.Select(own => own + (2 * by))]) { Weight = weight };
        return [new JumpMove(rig.Structure.Graph, density, new ModeMixture([Shifted(-0.4, 0.8), Shifted(0.3, 0.2)]))];
    };

    private static IEnumerable<IMove> Symmetries(InvarianceRig rig) =>
        rig.Structure.Symmetries.At(rig.Factory.Context.Position!.Values)
            .Select(image => new SymmetryMove(rig.Structure.Model, image.Symmetry));

    /// <summary>Its parabola is that of a few draws, and so is far from right.</summary>
    private static IMove[] FittedField(InvarianceRig rig)
    {
        var tuner = rig.Factory.Get(rig.Factory.AllOffers(rig.Family<FieldFamily>()).Single().Spec);
        for (int step = 0; step < 8; step++)
        {
            tuner.Step(rig.Factory.Context.Position!, gain: 0.3);
        }

        return [tuner.Move];
    }

    private static IMove[] Interweaving(InvarianceRig rig) =>
        [rig.Factory.Get(rig.Family<InterweavingFamily>().SpecOf(false)).Move];

    private static IEnumerable<IMove> ScansOfAll(InvarianceRig rig) =>
        from scanner in rig.Family<ScanFamily>().Scanners.Each
        let position = rig.Factory.Context.Position!
        let profile = scanner.Scan(position, work: 0)!
        select new ScanMove(scanner, new RidgeTracer(scanner, position.Values).Trace(profile), stepsPerPoint: 1);

    /// <summary>A model, and the moves to test on it if not all that the family offers.</summary>
    private sealed record Case(string Model, SamplerOptions? Sampler = null)
    {
        public Func<InvarianceRig, IEnumerable<IMove>>? Moves { get; init; }
    }
}
