using System.Globalization;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;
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
    private const int Points = 3, MostReported = 3;

    private readonly RoutineCache routines = new(Hardware.Width);
    private readonly Dictionary<string, int> met = [];

    [Fact]
    public void Rewriting_keeps_the_density()
    {
        int[] range = Array.ConvertAll(
            (Environment.GetEnvironmentVariable("POINTMASS_MODELS") ?? "1-300").Split('-'),
            end => int.Parse(end, CultureInfo.InvariantCulture));
        var failures = Enumerable.Range(range[0], range[1] - range[0] + 1).Select(seed => new Choices(seed))
            .Where(choices => FaultOf(choices) is not null).Take(MostReported)
            .Select(choices => choices.Shrink(simpler => FaultOf(simpler) is not null))
            .Select(choices => $"Seed {choices.Seed}: {FaultOf(choices)}\n{new GeneratedModel(choices)}").ToList();
        output.WriteLine(string.Join(", ", met));
        Assert.True(failures.Count == 0, string.Join("\n\n", failures));

        // Models that are refused, impossible or at a wall show nothing, so they must stay few.
        Assert.InRange(met.GetValueOrDefault("compared"), range[1] - range[0], int.MaxValue);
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

    private static bool AreClose(double a, double b, double size) => a == b || Math.Abs(a - b) < 1e-6 + (1e-10 * size);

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
        var (plain, longer) = (new PlainSum(written, IsSummed, 45, levels), new PlainSum(written, IsSummed, 110, levels));
        (double Ours, double Plain, double[] Values)? first = null;
        for (int point = 0; point < Points; point++)
        {
            double[] values = model.At(written, point), slots = SlotsAt(factors, values);
            compiled.Settle(slots);
            double ours = density.Total(slots), exact = plain.At(values);
            if (IsAtWall(compiled, slots) || (double.IsNegativeInfinity(ours) && double.IsNegativeInfinity(exact)))
            {
                Note(double.IsFinite(exact) ? "at a wall" : "impossible");
                continue;
            }

            var origin = first ??= (ours, exact, values);
            double size = Math.Abs(exact) + Math.Abs(origin.Plain);
            if (!AreClose(ours - origin.Ours, exact - origin.Plain, size)
                && !AreClose(ours - origin.Ours, longer.At(values) - longer.At(origin.Values), size))
            {
                string parameters = string.Join(' ', "fgpabsmk".Select(name => $"{name}={values[written.Node($"{name}")]}"));
                return $"from {origin.Ours} to {ours}, but the plain sum goes from {origin.Plain} to {exact}, at {parameters}";
            }

            Note(origin.Values == values ? "first points" : "compared");
        }

        return null;
    }

    /// <summary>A sum over counts may fall short if it says so, since a chain then gives it up.</summary>
    private bool IsAtWall(CompiledGraph compiled, double[] slots) =>
        compiled.Graph.Stored.All.Select(compiled.Graph.Stored.BulkAt).OfType<TreeBlock>().Any(block =>
        {
            var filter = new TreeFilter(block, routines);
            filter.Value(slots);
            return Array.Exists(filter.Rows, row => row.Omitted > TreePass.Tolerance);
        });

    private void Note(string outcome) => met[outcome] = met.GetValueOrDefault(outcome) + 1;
}
