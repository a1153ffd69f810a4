using PointMass.Compilation;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Initialisation;
using PointMass.Language;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Symbolic;

namespace PointMass.Tests.Compilation;

public sealed class GradientTests
{
    private const int MostChecked = 40;

    public static TheoryData<string> Examples => [.. Directory.GetDirectories(Repository.PathOf("examples"))
        .Where(folder => File.Exists(Path.Combine(folder, "reference.csv"))).Select(folder => Path.GetFileName(folder))];

    /// <summary>
    /// The reverse sweep, through the stored operations and the change of variables, against central differences of the density
    /// that the other moves use.
    /// </summary>
    [Theory]
    [MemberData(nameof(Examples))]
    public void The_gradient_agrees_with_finite_differences(string example)
    {
        string folder = Repository.PathOf("examples", example);
        var syntax = Parser.Parse(File.ReadAllText(Path.Combine(folder, "model.bug")), "model.bug");
        var plan = SamplerPlan.Compile(
            Unroller.Unroll(syntax, DataCatalog.Read(Directory.GetFiles(folder, "data.*"))), new AutoSampler());
        using var workers = new WorkerPool(1);
        var state = new ChainState(plan.Graph.NewValues(), new RandomStream(1), workers);
        Assert.True(ColdStart.TryRun(new MoveFactory(plan.Registry, threads: 1), state, null, CancellationToken.None));
        var forms = new CoordinateForms(plan.Graph);
        int[] reals = [.. Enumerable.Range(0, forms.Unknowns.Length).Where(i => !forms.Unknowns[i].IsInteger)];
        double[] centres = [.. reals.Select(i => forms.SubjectOf(i).Evaluate(state.Values))];
        foreach (var centring in new[] { Centring.Centred, Centring.Partial })
        {
            var coordinates =
                new Coordinates(reals, [.. reals.Select(_ => reals.Length < 300 ? centring : Centring.Centred)], centres)
                {
                    Likelihoods = [.. reals.Select(_ => new Parabola(0.1, 0.2, 0.5))],
                };
            var target = new SmoothTarget(forms, coordinates, plan.Model);
            var (values, point, gradient) = (state.Values.ToArray(), new double[reals.Length], new double[reals.Length]);
            var exact = new LogFullConditional(plan.Model, target.Slots);
            target.Enter(values, point);
            double logDensity = target.Evaluate(point, gradient);
            Assert.Equal(At(0, 0), logDensity, 1e-9 * (1 + Math.Abs(logDensity)));
            for (int i = 0; i < reals.Length; i += i < MostChecked / 2 ? 1 : 1 + (2 * reals.Length / MostChecked))
            {
                // The error of a central difference is of the order of the step squared, plus rounding over the step.
                double step = 1e-6 * Math.Max(1, Math.Abs(point[i])), difference = (At(i, step) - At(i, -step)) / (2 * step);
                Assert.Equal(
                    difference, gradient[i], (1e-4 * Math.Abs(difference)) + (1e-13 * (1e3 + Math.Abs(logDensity)) / step));
            }

            double At(int coordinate, double offset)
            {
                double[] moved = [.. point];
                moved[coordinate] += offset;
                return target.MoveTo(moved) + exact.Total(values);
            }
        }
    }
}
