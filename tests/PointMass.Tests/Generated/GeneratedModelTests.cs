using System.Globalization;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Switches;
using PointMass.Symbolic;
using PointMass.Tests.Graph;
using Xunit.Abstractions;

namespace PointMass.Tests.Generated;

/// <summary>
/// After all rewriting, a generated model's density equals a plain sum over the model as written, up to a constant. For a longer
/// run, set POINTMASS_MODELS to a range of seeds, such as 1000-20000.
/// </summary>
public class GeneratedModelTests(ITestOutputHelper output)
{
    private const int Points = 3, Batch = 100;

    // The plain sum over counts is dear, so it goes further only while it disagrees.
    private static readonly int[] LargestCounts = [45, 90, 180];

    private readonly RoutineCache routines = new(Hardware.Width);
    private readonly Dictionary<string, int> met = [];

    /// <summary>In batches, so that a long run reports as it goes.</summary>
    public static TheoryData<int> FirstSeeds
    {
        get
        {
            int[] range = Array.ConvertAll(
                (Environment.GetEnvironmentVariable("POINTMASS_MODELS") ?? "1-300").Split('-'),
                end => int.Parse(end, CultureInfo.InvariantCulture));
            return [.. Enumerable.Range(range[0], range[1] - range[0] + 1).Chunk(Batch).Select(seeds => seeds[0])];
        }
    }

    [Theory]
    [MemberData(nameof(FirstSeeds))]
    public void Rewriting_keeps_the_density(int firstSeed)
    {
        var failed = Enumerable.Range(firstSeed, Batch).Select(seed => new Choices(seed))
            .FirstOrDefault(choices => FaultOf(choices) is not null);
        output.WriteLine(string.Join(", ", met));
        if (failed?.Shrink(simpler => FaultOf(simpler) is not null) is { } shrunk)
        {
            Assert.Fail($"Seed {shrunk.Seed}: {FaultOf(shrunk)}\n{new GeneratedModel(shrunk)}");
        }

        // Models that are refused, impossible or at a wall show nothing, so they must stay few.
        Assert.InRange(met.GetValueOrDefault("compared"), Batch, int.MaxValue);
    }

    [Fact]
    public void A_failure_shrinks_to_the_simplest_choices_that_fail()
    {
        static bool Fails(Choices choices) => choices.Number("noise", 9) >= 0 && choices.Number("rows", 9) >= 2;
        var shrunk =
            Enumerable.Range(1, 50).Select(seed => new Choices(seed)).Where(Fails).Select(failed => failed.Shrink(Fails));
        Assert.Equal([(0, 2)], shrunk.Select(choices => (choices.Number("noise", 9), choices.Number("rows", 9))).Distinct());
    }

    private static double[] SlotsAt(FactorGraph factors, double[] values)
    {
        double[] slots = factors.NewValues();
        foreach (var unknown in factors.Unknowns)
        {
            slots[unknown.Slot] = factors.Nodes.Predictors.TryGetValue(unknown.Slot, out var hidden)
                ? hidden.Sum.Evaluate(values)
                : values[unknown.Slot];
        }

        return slots;
    }

    private static bool AreClose(double a, double b, double size) =>
        double.IsFinite(size) && Math.Abs(a - b) < 1e-6 + (1e-10 * size);

    private string? FaultOf(Choices choices)
    {
        var model = new GeneratedModel(choices);
        var written = TestModel.Unroll(model.Writer.Text, model.Data);
        var switches = new Switchboard();
        FactorGraph factors;
        try
        {
            factors = RewriteList.All.Factorise(new Draft(written, switches));
        }
        catch (InputException refusal)
        {
            Note("refused");
            var whole =
                new PlainSum(written, node => written.Nodes[node] is { Kind: NodeKind.Unknown, Law.IsDiscrete: true }, 60);
            return double.IsFinite(whole.At(model.At(written, 0))) ? $"it is possible, but was refused: {refusal.Message}" : null;
        }

        switches.Used.ToList().ForEach(mechanism => Note(mechanism.ToString()));
        return Compare(model, written, new CompiledGraph(factors, routines));
    }

    private string? Compare(GeneratedModel model, NodeGraph written, CompiledGraph compiled)
    {
        var factors = compiled.Graph;
        var held = factors.Unknowns.Select(unknown => unknown.Node).ToHashSet();
        bool IsSummed(int node) =>
            written.Nodes[node] is { Kind: NodeKind.Unknown, Law.IsDiscrete: true } && !held.Contains(node);
        var density = new LogFullConditional(compiled, [.. factors.Unknowns.Select(unknown => unknown.Slot)]);
        (int, int)[] levels =
            [.. factors.Unknowns.Where(unknown => unknown.Slot != unknown.Node).Select(unknown => (unknown.Slot, unknown.Node))];
        var sums = Array.ConvertAll(LargestCounts, largest => new PlainSum(written, IsSummed, largest, levels));
        (double Ours, double Plain, double[] Values)? first = null;
        for (int point = 0; point < Points; point++)
        {
            double[] values = model.At(written, point), slots = SlotsAt(factors, values);
            compiled.Settle(slots);
            double ours = density.Total(slots), exact = sums[0].At(values);
            if (IsAtWall(compiled, slots) || (double.IsNegativeInfinity(ours) && double.IsNegativeInfinity(exact)))
            {
                Note(double.IsFinite(exact) ? "at a wall" : "impossible");
                continue;
            }

            var origin = first ??= (ours, exact, values);
            double size = Math.Abs(ours) + Math.Abs(origin.Ours);
            double change = exact - origin.Plain;
            for (int i = 1; i < sums.Length && !AreClose(ours - origin.Ours, change, size); i++)
            {
                change = sums[i].At(values) - sums[i].At(origin.Values);
            }

            if (!AreClose(ours - origin.Ours, change, size))
            {
                string parameters = string.Join(' ', "fgpabsmk".Select(name => $"{name}={values[written.Node($"{name}")]}"));
                return $"from {origin.Ours} to {ours}, but the plain sum changes by {change}, at {parameters}";
            }

            Note(origin.Values == values ? "first points" : "compared");
        }

        return null;
    }

    /// <summary>A sum over counts may fall short if it says so, since a chain then gives it up.</summary>
    private static bool IsAtWall(CompiledGraph compiled, double[] slots) =>
        CutOffs.Of(compiled).Any(wall => wall.CreateTest()(slots) > 0);

    private void Note(string outcome) => met[outcome] = met.GetValueOrDefault(outcome) + 1;
}
